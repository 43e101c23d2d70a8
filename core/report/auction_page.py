"""The report on an auction, or on all of a day's, on one page where that can be done."""

from collections.abc import Callable, Iterator
from functools import partial

from core.display.desk.auction_report import AuctionReport
from core.display.desk.day_report import DayReport, YearSoFar
from core.display.desk.demand import DemandPicture
from core.report.blocks import Block, Figure, KeyNumbers, SideBySide, Text, table
from core.report.document import document_bytes, fits
from core.report.figures import Drawing

# In millimetres. The plot takes the most that leaves the rest on the page.
_PLOT_HEIGHTS = 88, 80, 72, 64, 56, 48, 40
_SMALLER = 56, 50, 44


def auction_page(report: AuctionReport, issuance: YearSoFar | None, suffix: str) -> bytes:
    """`suffix` is ".pdf" or ".docx"."""
    blocks = _fullest(partial(_blocks, report), issuance, _PLOT_HEIGHTS)
    return document_bytes(blocks, f"Auction report: {report.title}", suffix)


def day_page(report: DayReport, issuance: YearSoFar | None, suffix: str) -> bytes:
    blocks = _fullest(partial(_day_blocks, report), issuance, _SMALLER)
    return document_bytes(blocks, report.title, suffix)


def _fullest(
    blocks: Callable[[float], Iterator[Block]], issuance: YearSoFar | None, heights: tuple[int, ...]
) -> list[Block]:
    """For want of room the year's issuance shrinks to a sentence, and then the plots go."""
    extra = [table(issuance.title, issuance.table)] if issuance else []
    brief = [Text(issuance.sentence, "small")] if issuance else []
    roomy = ([*blocks(height), *extra] for height in heights[:4] if extra)
    plain = ([*blocks(height), *brief] for height in (*heights, 0))
    pages = (page for own in (roomy, plain) for page in own if fits(page, 1))
    return next(pages, None) or [*blocks(0), *extra]


def _blocks(report: AuctionReport, height: float) -> Iterator[Block]:
    yield Text(report.title, "title")
    yield Text(report.dateline, "dateline")
    yield Text(report.sentence, "answer")
    yield KeyNumbers(report.key_numbers)
    if said := " ".join([report.expectation, *report.market]).strip():
        yield Text(said)
    yield table("", report.figures, " ".join(report.notes))
    if height and (demand := report.demand):
        caption = "The bids, against those of its peers" if demand.demand.peers else "The bids"
        yield _figure(caption, demand, height)
    if why := report.explanation:
        yield Text(why.question, "subsection")
        yield Text(why.answer)
        if why.caveat:
            yield Text(why.caveat, "small")


def _day_blocks(report: DayReport, height: float) -> Iterator[Block]:
    yield Text(report.title, "title")
    yield from [Text(report.dateline, "dateline")] if report.dateline else ()
    yield Text(report.sentence, "answer")
    for name, each in report.auctions.items():
        said = f"{name}:", each.sentence, each.expectation, *each.market
        yield Text(" ".join(filter(None, said)), "item")
    for rows in report.tables:
        yield table("", rows, " ".join(report.notes) * (rows is report.tables[-1]))
    figures = [
        _figure(f"{name}: the bids", each.demand, height, has_key=False)
        for name, each in report.auctions.items()
        if each.demand and height
    ]
    for first in range(0, len(figures), 2):
        pair = figures[first : first + 2]
        yield SideBySide(*pair) if pair[1:] else pair[0]
    if figures:
        yield Text(
            _key_in_words([each.demand for each in report.auctions.values() if each.demand]),
            "small",
        )


def _key_in_words(drawn: list[DemandPicture]) -> str:
    """A key under each of two plots would leave them no room."""
    labels = [shape.label for each in drawn for shape in each.scene.shapes]
    meanings = {
        "This auction": "Black: the bids",
        "Supply": "Dashes: the supply",
        "Peers' median": "Blue: the peers' median and their band",
        "Announced": "Shaded: the announced range",
        "Reference": "Dashes and dots: the reference",
        "Close": "Dots: the close",
    }
    return " ".join(
        f"{text}." for name, text in meanings.items() if any(e.startswith(name) for e in labels)
    )


def _figure(caption: str, demand: DemandPicture, height: float, *, has_key: bool = True) -> Figure:
    return Figure(caption, Drawing(demand.scene, height, has_key))
