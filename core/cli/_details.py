"""All of a study as text for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence

from core.auction.book import BidBook
from core.auction.formats import format_named
from core.cli._terminal import WIDTH, aligned, filled, printable
from core.display.auctions import auction_table
from core.display.benchmarks import (
    answer,
    ex_ante_spread,
    notes_by_text,
    sensitivity_reading,
    standing,
)
from core.display.checks import worst_first
from core.display.equilibria import (
    EQUILIBRIUM_CAVEAT,
    equilibrium_answer,
    equilibrium_doubts,
    equilibrium_table,
)
from core.display.fit import backtests_table
from core.display.forecast import (
    BENCHMARKS_PREFACE,
    LEAVES_OUT,
    VICKREY_NOTE,
    answers_table,
    fitted_markets,
    forecast_answer,
    formats_table,
    groups_table,
    true_answer,
)
from core.display.incidence import bidders_table, overview_table
from core.display.levers import lever_table
from core.display.overview import overview_reading
from core.display.policies import POLICY_LEAVES_OUT, by_policy, formats_under, policy_answer
from core.display.trials import trials_table
from core.display.wording import has_figures, market_name
from core.project.subject import Subject
from core.results.forecast import Forecast
from core.results.headline import headline_benchmark
from core.results.quantity import GROUP
from core.results.study import NOTHING_ESTIMATED
from core.results.tables.overview import OVERVIEW_AUCTIONS
from core.study import Study


def details_text(subject: Subject) -> str:
    study, blocks = subject.study, list[str]()
    if study.forecast:
        blocks += _forecast(study.forecast, study.book, subject.checksums)
        blocks += _policies(study.forecast, study.book)
    blocks += _benchmarks(study)
    return printable("\n\n".join(blocks)) + "\n"


def _forecast(forecast: Forecast, book: BidBook, checksums: Sequence[str]) -> Iterator[str]:
    said = forecast_answer(forecast, book)
    yield filled(said.headline, said.grounds, said.figures)
    if not has_figures(forecast.whole):
        return
    yield filled(*(f"{each.mark} {each.text}" for each in worst_first(said.checks)), indent="  ")
    yield filled(f"{LEAVES_OUT} {true_answer(forecast, book, checksums)}")
    yield aligned(answers_table(forecast, book))
    if forecast.levers:
        yield aligned(lever_table(forecast, book))
    for market in fitted_markets(forecast):
        yield f"{market_name(market, forecast)}:\n{aligned(formats_table(market, book))}"
        if len(market.groups) > 1:
            yield aligned(groups_table(market, book))
    yield filled(VICKREY_NOTE)
    if forecast.backtests:
        yield aligned(backtests_table(forecast, book))


def _policies(forecast: Forecast, book: BidBook) -> Iterator[str]:
    for effects in by_policy(forecast):
        said = policy_answer(effects[0], book)
        yield filled(said.headline, said.figures, *(f"{c.mark} {c.text}" for c in said.checks))
        if (contents := formats_under(effects, book))[1]:
            yield aligned(contents)
    if forecast.policies:
        yield filled(POLICY_LEAVES_OUT)


def asked_for_text(study: Study) -> Iterator[str]:
    """Gives the sensitivity trials and the equilibria, which are computed only on request."""
    if trials := study.sensitivity:
        yield filled(sensitivity_reading(trials))
        yield aligned(trials_table(trials, headline_benchmark(study)))
    for found in study.equilibria:
        auction = study.book[found.auction]
        yield filled(f"Auction {auction.name}. {equilibrium_answer(found, auction)}")
        yield aligned(equilibrium_table(found, auction))
        yield filled(" ".join([*equilibrium_doubts(found), EQUILIBRIUM_CAVEAT]))


def _benchmarks(study: Study) -> Iterator[str]:
    yield filled(f"The papers' benchmarks. {BENCHMARKS_PREFACE}")
    if (said := answer(study)) and study.summary:
        yield filled(f"{said.headline} {said.figures}")
        yield filled(said.caveat)
        yield filled(f"{said.efficiency} {ex_ante_spread(study.summary.comparison)}")
        yield filled(standing(study.summary))
    else:
        yield NOTHING_ESTIMATED
    for format, summary in study.by_format.items():
        title = f"All {format_named(format).adjective} auctions:"
        yield f"{title}\n{aligned(overview_table(summary.comparison, study.book.quoting))}"
    yield aligned(auction_table(study.results, [True] * len(study), brief=True))
    if study.group_totals:
        yield aligned(bidders_table(study.group_totals, GROUP, study.book.auctions[0]))
    yield from asked_for_text(study)
    yield filled(overview_reading(OVERVIEW_AUCTIONS.records(study)))
    for each in study.diagnostics:
        remedy = each.remedy if each.outcome == "fails" else ""
        yield filled(f"{each.title} [{each.outcome}]: {each.reading} {remedy}", indent="  ")
    for note, names in notes_by_text(study).items():
        text = f"Note on {', '.join(names)}: {note}"
        yield textwrap.fill(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False)
