"""All of a study as text for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence

from core.auction.book import BidBook
from core.auction.formats import format_named
from core.cli._terminal import aligned, printable
from core.display.answer import (
    answer,
    ex_ante_spread,
    notes_by_text,
    sensitivity_reading,
    standing,
)
from core.display.auctions import auction_table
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
from core.results.tables.overview import OVERVIEW_AUCTIONS
from core.study import Study

_WIDTH = 100


def details_text(subject: Subject) -> str:
    study = subject.study
    opening = (
        list(_forecast(study.forecast, study.book, subject.checksums)) if study.forecast else []
    )
    opening += _policies(study.forecast, study.book) if study.forecast else ()
    preface = textwrap.fill(f"The papers' benchmarks. {BENCHMARKS_PREFACE}", _WIDTH)
    return printable("\n\n".join([*opening, preface, *_benchmarks(study)])) + "\n"


def _forecast(forecast: Forecast, book: BidBook, checksums: Sequence[str]) -> Iterator[str]:
    said = forecast_answer(forecast, book)
    opening = filter(None, (said.headline, said.grounds, said.figures))
    yield "\n".join(textwrap.fill(text, _WIDTH) for text in opening)
    if not has_figures(forecast.whole):
        return
    checks = (f"{each.mark} {each.text}" for each in worst_first(said.checks))
    yield "\n".join(textwrap.fill(text, _WIDTH, subsequent_indent="  ") for text in checks)
    yield textwrap.fill(f"{LEAVES_OUT} {true_answer(forecast, book, checksums)}", _WIDTH)
    yield aligned(answers_table(forecast, book))
    yield from ["\n".join(lines[1:])] if (lines := levers_text(forecast, book)) else ()
    for market in fitted_markets(forecast):
        tables = [
            formats_table(market, book),
            *([groups_table(market, book)] if market.groups[1:] else []),
        ]
        shown = "\n\n".join(aligned(each) for each in tables)
        yield f"{market_name(market, forecast)}:\n{shown}"
    yield textwrap.fill(VICKREY_NOTE, _WIDTH)
    if forecast.backtests:
        yield aligned(backtests_table(forecast, book))


def levers_text(forecast: Forecast, book: BidBook) -> list[str]:
    """Its lines, after an empty one; none unless they were asked for."""
    if not forecast.levers:
        return []
    return ["", *aligned(lever_table(forecast, book)).split("\n")]


def _policies(forecast: Forecast, book: BidBook) -> Iterator[str]:
    for effects in by_policy(forecast):
        said = policy_answer(effects[0], book)
        lines = [said.headline, said.figures, *(f"{c.mark} {c.text}" for c in said.checks)]
        yield "\n".join(textwrap.fill(text, _WIDTH) for text in lines if text)
        if (contents := formats_under(effects, book))[1]:
            yield aligned(contents)
    if forecast.policies:
        yield textwrap.fill(POLICY_LEAVES_OUT, _WIDTH)


def asked_for_text(study: Study) -> Iterator[str]:
    """The trials of other settings and the equilibria, which are computed only on request."""
    if trials := study.sensitivity:
        yield textwrap.fill(sensitivity_reading(trials), _WIDTH)
        yield aligned(trials_table(trials, headline_benchmark(study)))
    for found in study.equilibria:
        auction = study.book[found.auction]
        yield textwrap.fill(f"Auction {auction.name}. {equilibrium_answer(found, auction)}", _WIDTH)
        yield aligned(equilibrium_table(found, auction))
        yield textwrap.fill(" ".join([*equilibrium_doubts(found), EQUILIBRIUM_CAVEAT]), _WIDTH)


def _benchmarks(study: Study) -> list[str]:
    texts, quoting = ["No auction could be estimated."], study.book.quoting
    if (said := answer(study)) and study.summary:
        texts = [f"{said.headline} {said.figures}", said.caveat]
        texts.append(f"{said.efficiency} {ex_ante_spread(study.summary.comparison)}")
        texts.append(standing(study.summary))
    blocks = [textwrap.fill(text, _WIDTH) for text in texts]
    for format, summary in study.by_format.items():
        title = f"All {format_named(format).adjective} auctions:"
        blocks.append(f"{title}\n{aligned(overview_table(summary.comparison, quoting))}")
    blocks.append(aligned(auction_table(study.results, [True] * len(study), brief=True)))
    if study.group_totals:
        blocks.append(aligned(bidders_table(study.group_totals, GROUP, study.book.auctions[0])))
    blocks += asked_for_text(study)
    blocks.append(textwrap.fill(overview_reading(OVERVIEW_AUCTIONS.records(study)), _WIDTH))
    for each in study.diagnostics:
        remedy = each.remedy if each.outcome == "fails" else ""
        text = f"{each.title} [{each.outcome}]: {each.reading} {remedy}"
        blocks.append(textwrap.fill(text, _WIDTH, subsequent_indent="  "))

    for note, names in notes_by_text(study).items():
        text = f"Note on {', '.join(names)}: {note}"
        blocks.append(textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False))
    return blocks
