"""The report on an auction, or on all of a day's, on one page where that can be done."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from core.display.desk.auction_report import AuctionReport
from core.display.desk.day_report import DayReport, YearSoFar
from core.display.desk.demand import SUPPLY_AT, DemandPicture
from core.drawing import colours
from core.drawing.bidder_plot import draw_market
from core.report.blocks import Block, Figure, KeyNumbers, SideBySide, Text, table
from core.report.document import document_bytes, fits
from core.report.drawing import Drawing, Spell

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
        caption = "The bids, against those of its peers" if demand.band_label else "The bids"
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
    marks = {colour for each in drawn for _, colour, _ in each.marks}
    meanings = {
        "Black: the bids": True,
        "Dashes: the supply": True,
        "Blue: the peers' median and their band": any(each.band_label for each in drawn),
        "Shaded: the announced range": any(each.announced for each in drawn),
        "Dashes and dots: the reference": colours.OF_MARKET["Reference"] in marks,
        "Dots: the close": colours.OF_MARKET["Close"] in marks,
    }
    return " ".join(f"{text}." for text, is_drawn in meanings.items() if is_drawn)


def _figure(caption: str, demand: DemandPicture, height: float, *, has_key: bool = True) -> Figure:
    return Figure(caption, Drawing(partial(_draw, demand, has_key), (), height))


def _draw(demand: DemandPicture, has_key: bool, axes: Any, _: Spell) -> list[Any]:
    key = axes.plot(*demand.own, color="black", lw=1.6, label="This auction", zorder=3)
    if demand.band_label:
        key += axes.plot(*demand.median, color=colours.BLUE, lw=1, label="Peers' median")
        key += axes.fill(*demand.band, color=colours.SKY, alpha=0.35, lw=0, label=demand.band_label)
    key.append(axes.axvline(SUPPLY_AT, color="black", lw=0.7, ls="--", label="Supply"))
    if demand.announced:
        shade = {"color": colours.ORANGE, "alpha": 0.15, "lw": 0}
        key.append(axes.axvspan(*demand.announced, label="Announced", **shade))
    key += draw_market(axes, demand.marks)
    axes.axhline(0, color=colours.GREY, lw=0.5, zorder=1)
    limits = demand.y_range[::-1] if demand.is_inverted else demand.y_range
    axes.set(xlim=demand.x_range, ylim=limits, xlabel=demand.x_label, ylabel=demand.y_label)
    return list(key) * has_key
