"""A report's section on the papers' benchmarks."""

from collections.abc import Iterator
from dataclasses import replace

from core.auction.formats import format_named
from core.display.auctions import auction_table, gain_ranges
from core.display.benchmarks import answer, ex_ante_spread, sensitivity_reading, standing
from core.display.brief import BENCHMARK_IS_NO_FORECAST
from core.display.equilibria import (
    EQUILIBRIUM_CAVEAT,
    equilibrium_answer,
    equilibrium_doubts,
    equilibrium_table,
)
from core.display.incidence import bidders_table, incidence_ranges, largest, overview_table
from core.display.timeline import auction_title, has_dates, ranges_over_dates
from core.display.trials import trial_ranges, trials_table
from core.report import figures
from core.report._auctions import results_by_date
from core.report.blocks import Block, Figure, Table, Text, picked, table
from core.results.benchmarks import EFFICIENCY_LOSS
from core.results.headline import headline_benchmark
from core.results.quantity import BIDDER, GROUP
from core.results.study import NOTHING_ESTIMATED
from core.results.tables.sensitivity import SENSITIVITY
from core.study import Equilibria, Study

_MOST_ROWS = 12
_ENDS = "Each figure runs from one end of the value bands to the other."
_GAINS = "Gains from truthful bids at a uniform price"


def benchmark_blocks(study: Study) -> Iterator[Block]:
    yield Text("The papers' benchmarks", "section")
    yield Text(BENCHMARK_IS_NO_FORECAST)
    if not ((said := answer(study)) and study.summary):
        yield Text(NOTHING_ESTIMATED)
        return
    yield Text(f"{said.headline} {said.figures}")
    yield Text(said.caveat)
    yield Text(f"{said.efficiency} {ex_ante_spread(study.summary.comparison)}".strip())
    yield from _overviews(study)
    yield Text("Auction by auction", "subsection")
    yield replace(figure := gain_figure(study), note=f"{figure.note} {standing(study.summary)}")
    yield _auctions(study, _MOST_ROWS)
    if bidders := study.bidder_totals:
        yield Text("Which bidders would gain", "subsection")
        ranges = incidence_ranges(largest(bidders, _MOST_ROWS), study.book.quoting)
        who = f"the {_MOST_ROWS} largest winners" if bidders.names[_MOST_ROWS:] else "each bidder"
        yield Figure(f"What {who} would gain from truthful bids", figures.ranges_figure(ranges))
        yield from _bidders(study, _MOST_ROWS)
    if trials := study.sensitivity:
        yield Text("The benchmark under other settings", "subsection")
        yield Text(sensitivity_reading(trials))
        ranges = trial_ranges(trials, headline_benchmark(study))
        yield Figure("Each setting that was tried", figures.ranges_figure(ranges))
        yield from _trials(study)
    for found in study.equilibria:
        auction = study.book[found.auction]
        yield Text(f"The formats in equilibrium: {auction_title(auction)}", "subsection")
        yield Text(equilibrium_answer(found, auction))
        yield _equilibria(study, found)
        yield from (Text(each, "doubt") for each in equilibrium_doubts(found))


def benchmark_tables(study: Study) -> Iterator[Table]:
    """Gives the section's tables in full, with every auction and every bidder."""
    yield from _overviews(study)
    yield from _trials(study)
    yield _auctions(study, None)
    yield from _bidders(study, None)
    yield from (_equilibria(study, found) for found in study.equilibria)


def gain_figure(study: Study) -> Figure:
    results = results_by_date(study)
    ranges = gain_ranges(results, [True] * len(results))
    if has_dates(study.book.auctions) and len(results) > _MOST_ROWS:
        drawing = figures.picture_figure(ranges_over_dates(ranges, study.book.auctions))
    else:
        drawing = figures.ranges_figure(ranges, "Auction")
    return Figure("The auctioneer's gain from truthful bids at a uniform price", drawing, _ENDS)


def _overviews(study: Study) -> Iterator[Table]:
    for format, summary in study.by_format.items():
        caption = f"The benchmarks for all {format_named(format).adjective} auctions"
        yield table(caption, overview_table(summary.comparison, study.book.quoting), _ENDS)


def _auctions(study: Study, most: int | None) -> Table:
    shown = results_by_date(study)[-most if most else 0 :]
    contents = auction_table(shown, [True] * len(shown), brief=True)
    # With the efficiency loss too, it would be too wide for the page.
    kept = [i for i, c in enumerate(contents[0]) if not c.title.startswith(EFFICIENCY_LOSS.label)]
    contents = picked(contents, kept) if most else contents
    if len(shown) == len(study):
        return table("Each auction", contents, _ENDS)
    return table(f"The last {most} auctions", contents, f"The workbook has all {len(study):,}.")


def _bidders(study: Study, most: int | None) -> Iterator[Table]:
    for own, kind in ((study.group_totals, GROUP), (study.bidder_totals, BIDDER)):
        if own:
            shown = largest(own, most) if most else own
            contents = bidders_table(shown, kind, study.book.auctions[0], brief=True)
            is_cut = len(shown.names) < len(own.names)
            note = f"These won most. The workbook has all {len(own.names):,}." * is_cut
            yield table(f"{_GAINS}, by {kind.name}", contents, note)


def _trials(study: Study) -> Iterator[Table]:
    if trials := study.sensitivity:
        yield table(SENSITIVITY.title, trials_table(trials, headline_benchmark(study)), _ENDS)


def _equilibria(study: Study, found: Equilibria) -> Table:
    contents = equilibrium_table(found, study.book[found.auction])
    return table(f"Each format in auction {found.auction}", contents, EQUILIBRIUM_CAVEAT)
