"""Rows that the file itself marks as no longer bids: by a word, a flag, a heading or a line."""

import re
from collections.abc import Sequence

from core.importing.findings import Log, quoted
from core.importing.meaning._headings import headings_of
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.filters import chosen_columns
from core.importing.sheet import Cell, cell_text, is_blank
from core.importing.words.dates import is_date
from core.importing.words.hints import says, says_only
from core.importing.words.vocabulary import concepts, is_no, is_yes

STRUCK, MARKS_DEAD_ROWS = "struck through", "Marks void rows"
_FLAG_WORDS = re.compile(r"(?i)^is_?|(?<![a-z])(is|still|flag|ind|indicator)(?![a-z])|\(.*\)")
_MOST_STATES = 12
_SERIAL = re.compile(r"\S{0,4} ?\d\S*")


def dead_rows(cells: BidCells, log: Log) -> dict[int, str]:
    """Return the reason to drop each row that is struck through, cancelled or otherwise void."""
    reasons = _struck_rows(cells, log) | _under_headings(cells, log)
    table = cells.table
    for column in table.columns_of("bidder"):
        names = dict.fromkeys(cells.column(column))
        marked = [name for name in names if says(name, "dead") and re.search("[-(*]", str(name))]
        _report_marked(cells, column, marked, log)
    for column in table.open_columns() + table.columns_of("group"):
        if column in chosen_columns(table, cells.recipe.keep):
            continue
        values = cells.column(column)
        marks = _marks(cells, column, list(dict.fromkeys(values)), log)
        dead = [index for index, cell in enumerate(values) if cell in marks] if marks else []
        if not dead:
            continue
        header, place = table.headers[column], cells.place(column, dead[0])
        said = f"{quoted(values[index] for index in dead)} under '{header}'"
        if len(dead) == len(values) or _have_won(cells, dead):
            why = "All rows" if len(dead) == len(values) else "Rows that won something"
            log.add("question", f"{why} are marked {said}. Do they count?", place, option="keep")
            continue
        table.heeded[column] = MARKS_DEAD_ROWS
        message = f"Rows marked {said} are left out: {len(dead):,} in all."
        log.add("warning", message, place, option="keep", kind="rows marked as void")
        for index in dead:
            reasons.setdefault(cells.rows[index], f"marked as void under '{header}'")
    return reasons


def _marks(cells: BidCells, column: int, distinct: list[Cell], log: Log) -> set[Cell]:
    """Return a column's values that mark a row as void, and report those that only may."""
    header = cells.table.headers[column]
    filled = [cell for cell in distinct if not is_blank(cell)]
    is_about_amounts = bool({"quantity", "supply", "price"} & set(concepts(header)))
    if (_is_dead(header) or says(header, "live")) and filled and not is_about_amounts:
        is_flag = all(is_yes(cell) or is_no(cell) for cell in filled)
        if _is_dead(header) and (is_flag or all(map(is_date, filled))):
            return {cell for cell in filled if not is_no(cell)}
        if is_flag and says_only(_FLAG_WORDS.sub(" ", header), "in_force", "bid", "yes", "no"):
            noes = set(filter(is_no, filled))
            return noes or {cell for cell in distinct if is_blank(cell)}
        if _is_dead(header) and not all(_is_dead(c) or is_no(c) or says(c, "live") for c in filled):
            message = f"'{header}' may mark rows that are no longer bids: {quoted(filled)}."
            log.add("question", message, cells.place(column), option="keep")
            return set()

    is_status = says(header, "status") and not says(header, "comment")
    # Serial numbers are many, and mark nothing.
    texts = (cell for cell in filled if isinstance(cell, str) and not _SERIAL.fullmatch(cell))
    words = [text for text in texts if says(text, "dead", "negation") and _is_dead(text)]
    marks: set[Cell] = {w for w in words if is_status or says_only(w, "dead", "bid", "bidder")}
    remarks = filled if says(header, "comment") else []
    doubtful = (cell for cell in remarks if says(cell, "doubtful"))
    _report_marked(cells, column, [w for w in (*words, *doubtful) if w not in marks], log)
    states = filled if is_status and 1 < len(distinct) <= _MOST_STATES else []
    if unknown := [cell for cell in states if cell not in marks and not _is_alive(cell)]:
        message = (
            f"Rows marked {quoted(unknown)} under '{header}' are read as bids like the others."
        )
        log.add("warning", message, cells.place(column), option="keep")
    return marks


def _have_won(cells: BidCells, indices: Sequence[int]) -> bool:
    """Whether the file gives any of these rows an award."""
    awards = map(cells.numbers, cells.table.columns_of("awarded"))
    return any(own[index] for own in awards for index in indices)


def _report_marked(cells: BidCells, column: int, marks: Sequence[Cell], log: Log) -> None:
    for mark in marks:
        message = f"This row is marked '{mark}', but is read as a bid."
        place = cells.place(column, cells.column(column).index(mark))
        log.add("warning", message, place, option="keep", kind="rows that may be withdrawn")


def _is_dead(cell: Cell) -> bool:
    if says(cell, "negation") and says(cell, "live") and not is_no(cell):
        return says_only(cell, "live", "unknown", "no") and len(cell_text(cell).split()) < 3
    is_denied = cell_text(cell).lower().startswith(("no ", "not", "non", "nicht", "nie ", "não"))
    return says(cell, "dead") and not is_denied


def _is_alive(cell: Cell) -> bool:
    return says(cell, "live", "outcome") or bool(
        {"awarded", "competitive", "noncompetitive"} & set(concepts(cell_text(cell)))
    )


def _struck_rows(cells: BidCells, log: Log) -> dict[int, str]:
    """Return the struck rows. A row of several steps is void only if its bidder is struck."""
    table, sheet = cells.table, cells.table.sheet
    if not sheet.struck:
        return {}
    own = table.columns_of("bidder", "price", "quantity")
    struck = [(row, i) for row in cells.rows for i in own if (row, i) in sheet.struck]
    if struck and cells.recipe.struck_rows is None:
        rows = len({row for row, _ in struck})
        message = f"Bids that are struck through are left out: {rows:,} in all."
        log.add("warning", message, sheet.place(*struck[0]), option="struck_rows")
    if cells.recipe.struck_rows == "keep":
        return {}
    names = own if len(table.columns["quantity"]) == 1 else table.columns_of("bidder")
    return {row: STRUCK for row, column in struck if column in names}


def _under_headings(cells: BidCells, log: Log) -> dict[int, str]:
    reasons = {}
    for row, heading in zip(cells.rows, headings_of(cells), strict=True):
        if heading and cells.recipe.headings != "notes" and says_only(heading.cell, "dead", "bid"):
            reasons[row] = f"under the heading '{heading.cell}'"
            message = f"The rows under '{heading.cell}' are left out as no longer bids."
            place = cells.table.sheet.place(heading.row, heading.column)
            log.add("warning", message, place, option="headings")
    return reasons
