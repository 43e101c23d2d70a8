"""The desk's papers, each on one page if it can be: reports, decision sheets, plans, statements.

Each public function returns a file's contents, and takes a `suffix` of ".pdf" or ".docx".
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from core.desk.ladder import Decision, Ladder
from core.desk.planning.plan import TenorPlan
from core.display.desk import ladder as day
from core.display.desk import plan as next_one
from core.display.desk.auction_report import AuctionReport
from core.display.desk.cut_off import cut_off_picture
from core.display.desk.day_report import DayReport, YearSoFar
from core.display.desk.demand import DemandPicture
from core.display.desk.statement import DealerStatement
from core.report._fonts import cut_to
from core.report.blocks import Block, Figure, KeyNumbers, Text, in_pairs, paragraphs, table
from core.report.document import document_bytes, first_to_fit, fits
from core.report.figures import Drawing, picture_figure
from core.settings.base import BaseSettings

# In millimetres. A plot gets the greatest of these heights that leaves the rest on the page.
_AUCTION_HEIGHTS = 88, 80, 72, 64, 56, 48, 40
_DAY_HEIGHTS = 56, 50, 44
# The rungs shown on each side of the stop-out, and the plot's height in millimetres.
_DECISION_SIZES = (5, 62), (4, 56), (3, 52), (2, 46), (1, 40), (1, 0)
_PLAN_HEIGHTS = 52, 46, 40
_LONGEST_NAME = 80


def auction_page(report: AuctionReport, issuance: YearSoFar | None, suffix: str) -> bytes:
    blocks = _fullest(partial(_auction_blocks, report), issuance, _AUCTION_HEIGHTS)
    return document_bytes(blocks, f"Auction report: {report.title}", suffix)


def day_page(report: DayReport, issuance: YearSoFar | None, suffix: str) -> bytes:
    blocks = _fullest(partial(_day_blocks, report), issuance, _DAY_HEIGHTS)
    return document_bytes(blocks, report.title, suffix)


def _fullest(
    blocks: Callable[[float], Iterator[Block]], issuance: YearSoFar | None, heights: tuple[int, ...]
) -> list[Block]:
    """Fits a report on a page. The year's issuance shrinks to a sentence, and then the plots go."""
    in_full: list[Block] = [table(issuance.title, issuance.table)] if issuance else []
    in_brief: list[Block] = [Text(issuance.sentence, "small")] if issuance else []
    tries = [(each, in_full) for each in heights[:4] if issuance]
    tries += [(each, in_brief) for each in (*heights, 0)]
    # If nothing fits on one page, the second has room for the table.
    tries.append((0, in_full))
    return first_to_fit(([*blocks(height), *ending] for height, ending in tries), 1)


def _auction_blocks(report: AuctionReport, height: float) -> Iterator[Block]:
    yield Text(report.title, "title")
    yield Text(report.dateline, "dateline")
    yield Text(report.sentence, "answer")
    yield KeyNumbers(report.key_numbers)
    yield from paragraphs(" ".join([report.expectation, *report.market]).strip())
    yield table("", report.figures, " ".join(report.notes))
    if height and (demand := report.demand):
        caption = "The bids, against those of its peers" if demand.demand.peers else "The bids"
        yield _demand_figure(caption, demand, height)
    if why := report.explanation:
        yield Text(why.question, "subsection")
        yield Text(why.answer)
        yield from paragraphs(why.caveat, style="small")


def _day_blocks(report: DayReport, height: float) -> Iterator[Block]:
    yield Text(report.title, "title")
    yield from paragraphs(report.dateline, style="dateline")
    yield Text(report.sentence, "answer")
    for name, each in report.auctions.items():
        said = f"{name}:", each.sentence, each.expectation, *each.market
        yield Text(" ".join(filter(None, said)), "item")
    for rows in report.tables:
        yield table("", rows, " ".join(report.notes) * (rows is report.tables[-1]))
    figures = [
        _demand_figure(f"{name}: the bids", each.demand, height, has_key=False)
        for name, each in report.auctions.items()
        if each.demand and height
    ]
    yield from in_pairs(figures)
    if figures:
        drawn = [each.demand for each in report.auctions.values() if each.demand]
        yield Text(_key_in_words(drawn), "small")


def _key_in_words(drawn: list[DemandPicture]) -> str:
    """Gives the plots' key as text, since a key under each of two would leave them no room."""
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


def _demand_figure(
    caption: str, demand: DemandPicture, height: float, *, has_key: bool = True
) -> Figure:
    return Figure(caption, Drawing(demand.scene, height, has_key))


def decision_sheet(
    ladder: Ladder, decisions: Sequence[Decision], settings: BaseSettings, suffix: str
) -> bytes:
    """Reports on the first decision, beside the others and the range. It names no bidder."""
    amounts = sorted({*(each.amount for each in decisions), *ladder.amounts_in_question})
    compared = list(map(ladder.at, amounts))
    verdict = day.verdict_on(ladder, decisions[0], settings)
    blocks_for = partial(_decision_blocks, ladder, decisions[0], verdict, compared)
    blocks = first_to_fit((list(blocks_for(*each)) for each in _DECISION_SIZES), 1)
    return document_bytes(blocks, f"Decision sheet: {day.day_title(ladder)}", suffix)


def plan_pages(asked: Sequence[tuple[TenorPlan, float]], suffix: str) -> bytes:
    """Makes a page for each tenor's plan, at the size that was asked about."""
    blocks: list[Block] = []
    for plan, size in asked:
        title = Text(next_one.plan_report(plan, size).title, "title")
        drafts = ([title, *_plan_blocks(plan, size, height)] for height in _PLAN_HEIGHTS)
        blocks += [replace(title, opens_page=bool(blocks)), *first_to_fit(drafts, 1)[1:]]
    return document_bytes(blocks, "The next auction", suffix)


def _decision_blocks(
    ladder: Ladder,
    decision: Decision,
    verdict: day.Verdict,
    compared: Sequence[Decision],
    rungs: int,
    height: float,
) -> Iterator[Block]:
    yield Text(f"Decision sheet: {day.day_title(ladder)}", "title")
    yield Text(day.day_dateline(ladder), "dateline")
    yield Text(verdict.headline, "answer")
    if verdict.key_numbers:
        yield KeyNumbers(verdict.key_numbers)
    yield from paragraphs(verdict.last_part)
    yield from (Text(each, "doubt") for each in verdict.cautions)
    if len(compared) > 1:
        yield table("The amounts in question", day.amounts_table(ladder, compared))
    if picture := cut_off_picture(ladder, decision.amount):
        if height:
            yield Figure("", Drawing(picture.scene_at(decision.amount), height))
        (columns, rows), place = day.ladder_table(ladder), ladder.rung_of(decision.amount)
        near = rows[max(place - rungs, 0) : place + rungs + 1]
        yield table("The ladder near the stop-out", (columns, near), day.rules_note(ladder))
    if len(verdict.among_peers[0]) > 2:
        yield table("Among its peers", verdict.among_peers)


def _plan_blocks(plan: TenorPlan, size: float, height: float) -> Iterator[Block]:
    report = next_one.plan_report(plan, size)
    if not report.dateline:
        yield Text(report.headline)
        return
    yield Text(report.dateline, "dateline")
    yield Text(report.headline, "answer")
    yield table("", report.figures, next_one.record_sentence(plan))
    yield Text(f"{report.uncovered} {report.size}")
    yield from (Text(each, "doubt") for each in report.cautions)
    figures = [
        Figure(f"{title}, against size", picture_figure(picture), height=height)
        for title, picture in next_one.size_pictures(plan, size).items()
    ]
    yield from in_pairs(figures)
    if picture := next_one.record_picture(plan, plan.measures[-1]):
        yield Figure("Past auctions, as foretold", picture_figure(picture), height=height)
    yield Text(next_one.LEAVES_OUT, "small")


def statement_page(statement: DealerStatement, suffix: str) -> bytes:
    blocks = list(_statement_blocks(statement))
    if statement.shares:
        figure = Figure("Your share of what was sold", picture_figure(statement.shares))
        if fits([*blocks, figure], 1):
            blocks.append(figure)
    return document_bytes(blocks, f"Statement: {statement.dealer}", suffix)


def _statement_blocks(statement: DealerStatement) -> Iterator[Block]:
    yield Text(cut_to(statement.dealer, _LONGEST_NAME), "title")
    yield Text(statement.dateline, "dateline")
    yield Text(statement.sentence, "answer")
    yield KeyNumbers(statement.key_numbers)
    yield from paragraphs(statement.market)
    yield table("Your bids and awards", statement.by_tenor, statement.note)
    if statement.obligations[1]:
        yield table("Your obligations", statement.obligations)
