"""One page for each of an office's decisions: the amount to sell, and the size to announce."""

from collections.abc import Iterator, Sequence

from core.desk.ladder import Decision, Ladder
from core.desk.planning.plan import TenorPlan
from core.display.desk import ladder as day
from core.display.desk import plan as next_one
from core.display.desk.cut_off import cut_off_picture
from core.report.blocks import Block, Figure, KeyNumbers, SideBySide, Text, table
from core.report.document import document_bytes, fits
from core.report.figures import Drawing, picture_figure
from core.settings.base import BaseSettings

# The rungs shown on each side of the stop-out, and the plot's height in millimetres.
_ROOM = (5, 62), (4, 56), (3, 52), (2, 46), (1, 40), (1, 0)
_PLAN_HEIGHTS = 52, 46, 40


def decision_sheet(
    ladder: Ladder, decisions: Sequence[Decision], settings: BaseSettings, suffix: str
) -> bytes:
    """On the first of the `decisions`, beside the others and the range. It names no bidder."""
    amounts = sorted({*(each.amount for each in decisions), *ladder.amounts_in_question})
    compared = list(map(ladder.at, amounts))
    verdict = day.verdict_on(ladder, decisions[0], settings)
    pages = (list(_day_blocks(ladder, decisions[0], verdict, compared, *each)) for each in _ROOM)
    for blocks in pages:
        if fits(blocks, 1):
            break
    return document_bytes(blocks, f"Decision sheet: {day.day_title(ladder)}", suffix)


def plan_pages(asked: Sequence[tuple[TenorPlan, float]], suffix: str) -> bytes:
    """A page for each tenor."""
    blocks: list[Block] = []
    for plan, size in asked:
        for height in _PLAN_HEIGHTS:
            if fits(page := list(_plan_blocks(plan, size, height)), 1):
                break
        title = next_one.plan_report(plan, size).title
        blocks += [Text(title, "title", opens_page=bool(blocks)), *page[1:]]
    return document_bytes(blocks, "The next auction", suffix)


def _day_blocks(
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
    yield from [KeyNumbers(verdict.key_numbers)] if verdict.key_numbers else ()
    yield from [Text(verdict.last_part)] if verdict.last_part else ()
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
    yield Text(report.title, "title")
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
    yield from map(SideBySide, figures[::2], figures[1::2])
    if picture := next_one.record_picture(plan, plan.measures[-1]):
        yield Figure("Past auctions, as foretold", picture_figure(picture), height=height)
    yield Text(next_one.LEAVES_OUT, "small")
