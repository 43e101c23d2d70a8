"""A report's section on the auctions as they were, and on what was bid in the latest."""

from collections.abc import Iterator
from functools import partial

from core.auction.book import in_order_of_time
from core.desk.record import Record, record_of
from core.desk.scorecard import periods_of
from core.display.bidder import bidder_sentence
from core.display.desk.issuance import (
    AFTERWARDS,
    MAIN,
    issuance_measures,
    issuance_note,
    issuance_sentences,
    issuance_table,
    whole_book,
)
from core.display.overview import overview_reading
from core.display.timeline import auction_title, has_dates, over_dates
from core.drawing.axis import PriceAxis
from core.drawing.bidder import competitive_award
from core.drawing.framing import decisive_prices, steps_beyond
from core.report import figures
from core.report.blocks import Block, Figure, SideBySide, Table, Text, table
from core.results.table import Row
from core.results.tables.desk import ISSUANCE
from core.results.tables.overview import OVERVIEW_AUCTIONS
from core.study import AuctionResult, Study
from core.text.words import counted, shortened

_LONGEST_NAME = 60
_MOST_YEARS = 5


def auction_blocks(study: Study) -> Iterator[Block]:
    records = list(OVERVIEW_AUCTIONS.records(study))
    yield Text("The auctions and the bids", "section")
    yield Text(overview_reading(records))
    if has_dates(study.book.auctions) and any(each.clearing for each in study.results):
        yield _history(study, records)
    yield from _issuance(record_of(study.book))
    if estimated := [each for each in results_by_date(study) if each.values]:
        yield from _latest(estimated[-1])


def _issuance_tables(record: Record) -> Iterator[Table]:
    """Tabulates issuance for each of the last years, and for the whole book if it has several."""
    years = periods_of(record, "year")[-_MOST_YEARS:]
    periods = [*years, *[whole_book(record)] * (len(years) > 1)]
    if (main := issuance_table(record, periods, MAIN))[1]:
        yield table(ISSUANCE.title, main, issuance_note(record, whole_book(record)))
    if issuance_measures(record, AFTERWARDS):
        yield table("After the auctions", issuance_table(record, periods, AFTERWARDS))


def _issuance(record: Record) -> Iterator[Block]:
    if len(record.auctions) > 1 and (tables := list(_issuance_tables(record))):
        yield Text("Issuance, and the market", "subsection")
        yield Text(" ".join(issuance_sentences(record, whole_book(record))).strip())
        yield from tables


def results_by_date(study: Study) -> list[AuctionResult]:
    return in_order_of_time(study.results, lambda result: result.auction.terms.date)


def axis_of(result: AuctionResult) -> PriceAxis:
    return PriceAxis(result.auction, as_yield=result.auction.scale.is_read_in_yield)


def _history(study: Study, records: list[Row]) -> SideBySide:
    auctions, cover = study.book.auctions, OVERVIEW_AUCTIONS["cover"]
    stop_outs = {
        each.auction.name: [axis_of(each).of(each.clearing.stop_out)]
        for each in study.results
        if each.clearing
    }
    covers = {row["auction"]: [row[cover.name]] for row in records}
    left = over_dates(auctions, stop_outs, axis_of(study.results[0]).title)
    right = over_dates(auctions, covers, "Bids over supply")
    return SideBySide(
        Figure("The stop-out", figures.picture_figure(left)),
        Figure("The cover", figures.picture_figure(right)),
    )


def _latest(result: AuctionResult) -> Iterator[Block]:
    auction, axis = result.auction, axis_of(result)
    winner = max(range(len(auction.bidders)), key=partial(competitive_award, result))
    worth = "were worth to it" if auction.scale.quoting.side == "sale" else "cost it"
    note = (
        f"The staircase is its bid. The band is what those units {worth}, as far as the bids tell. "
        "The gap between the two is its shading."
    )
    if beyond := steps_beyond(result, winner, decisive_prices(result, winner)):
        note += f" It leaves out {counted(beyond, 'step')} far from the stop-out."
    name = shortened(auction.bidders[winner], _LONGEST_NAME)
    name = f"bidder {name}" if name.isdigit() else name
    which = f"The latest auction: {auction_title(auction)}"
    yield Text(which if auction.terms.date else f"The last auction: {auction.name}", "subsection")
    yield Text(f"The largest winner was {name}. {bidder_sentence(result, winner, axis)}")
    yield Figure(f"The bid of {name}", figures.bidder_figure(result, winner, axis), note)
    yield Figure(
        "All bidders together, near the stop-out",
        figures.market_figure(result, axis),
        "The auction clears where the bids meet the supply.",
    )
