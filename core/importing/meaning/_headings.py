"""Lone lines among the bids, such as "182-day bill", that start another auction."""

from bisect import bisect_left

from core.importing.findings import Log, quoted
from core.importing.layout.blocks import Fact
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.parts import Parts
from core.importing.words.hints import names_security, says
from core.importing.words.vocabulary import concepts


def headings_of(cells: BidCells) -> list[Fact | None]:
    """Return each bid's heading: the last above it, preferring one that names a security."""
    last: dict[int, Fact] = {}
    for heading in cells.body.headings:
        index = bisect_left(cells.rows, heading.row)
        if index not in last or names_security(heading.cell) >= names_security(last[index].cell):
            last[index] = heading
    current: Fact | None = None
    return [current := last.get(index, current) for index in range(len(cells.rows))]


def split_at_headings(cells: BidCells, log: Log, *, is_one_of_several: bool) -> None:
    """Let headings start new auctions. `is_one_of_several` says that the sheet has more tables."""
    choice, body = cells.recipe.headings, cells.body
    headings = headings_of(cells) if body.headings and choice != "notes" else []
    if choice is None:
        headings = _telling(cells, headings)
    texts = [heading.cell if heading else None for heading in headings]
    if not any(texts):
        return
    named = [str(text) for text in dict.fromkeys(texts) if text]
    are_securities, parts = all(map(names_security, named)), Parts(cells, texts)
    if not (parts or (is_one_of_several and (are_securities or choice))):
        return
    last = next(heading for heading in reversed(headings) if heading)
    place = cells.table.sheet.place(last.row, last.column)
    if not (choice or are_securities):
        if parts.contested > 0.5 and (parts.returning >= 0.3 or parts.are_apart):
            message = f"The headings {quoted(named)} may each start another auction."
            log.add("question", message, place, option="headings")
        return
    if parts:
        message = f"The headings {quoted(named)} each start another auction."
        log.add("note", message, place, option="headings")
    is_stated = "security" in cells.table.columns or any("security" in own for own in body.facts)
    role = "security" if are_securities and all(texts) and not is_stated else "split"
    of_row = dict(zip(cells.rows, headings, strict=True))
    sections: dict[tuple[int, Fact], dict[str, Fact]] = {}
    for index, row in enumerate(body.rows):
        if heading := of_row.get(row):
            facts = body.facts[index]
            own = facts | {role: heading._replace(role=role)}
            body.facts[index] = sections.setdefault((id(facts), heading), own)


def _telling(cells: BidCells, headings: list[Fact | None]) -> list[Fact | None]:
    """Pass over remarks, page marks and bidders' names, which leave the heading above in force."""
    columns = cells.table.columns
    names = cells.column(columns["bidder"][0]) if "bidder" in columns else []
    has_securities = any(each and names_security(each.cell) for each in set(headings))
    found: list[Fact | None] = []
    current = seen = None
    for index, heading in enumerate(headings):
        if heading and heading is not seen:
            seen, text = heading, str(heading.cell)
            is_bidder = bool(names) and names[index] is None
            is_remark = says(text, "outcome", "dead", "continued") or text[0] in "*("
            is_remark |= bool({"awarded", "total"} & set(concepts(text))) or len(text) > 60
            is_note = says(text, "comment") and ":" in text
            if not is_note and (names_security(text) or not (is_bidder or is_remark)):
                is_title = has_securities and not names_security(text) and index == 0
                current = None if is_title else heading
        found.append(current)
    return found
