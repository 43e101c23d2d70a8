"""Warns of text that may state a rule, and was not read as one."""

import re
from collections.abc import Collection, Iterator

from core.importing.findings import UNREAD_FACTS, Log
from core.importing.layout.blocks import is_ignored, label_and_value
from core.importing.meaning.statements import remark_rows
from core.importing.meaning.survey import Survey
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Place, Sheet, cell_text
from core.importing.words.numbers import cell_readings
from core.importing.words.rule_words import LIMIT, TOTAL, rule_mentioned
from core.text.words import shortened

_WHAT = {LIMIT: "limit a bidder's award", TOTAL: "be a total of non-competitive bids"}
_LONGEST_QUOTED = 80


def flag_unread_rules(found: Survey, used: Collection[Place], recipe: Recipe, log: Log) -> None:
    rows = [(sheet, row) for sheet, row in remark_rows(found, log) if sheet.place(row) not in used]
    stated = [each for sheet, row in rows for each in _labels(sheet, row, used)]
    for text, place in (*stated, *_in_headers(found)):
        role = None if is_ignored(label_and_value(text)[0], recipe) else rule_mentioned(text)
        if role and role not in recipe.columns and getattr(recipe, role) is None:
            shown = shortened(text, _LONGEST_QUOTED)
            message = f"'{shown}' may {_WHAT[role]}, but is not used."
            severity = log.doubt if (text, place) in stated else "warning"
            log.add(severity, message, place, option=role, role=role, kind=UNREAD_FACTS)


def _labels(sheet: Sheet, row: int, used: Collection[Place]) -> Iterator[tuple[str, Place]]:
    """Yield a row's texts that mention a rule, and have a number in, beside or below them."""
    cells = sheet.rows[row]
    for column, cell in enumerate(cells):
        if isinstance(cell, str) and rule_mentioned(cell):
            has_digits = any(re.search("[1-9]", cell_text(each)) for each in cells[column:])
            is_free_below = sheet.place(row + 1) not in used
            if has_digits or (is_free_below and _heads_amount(sheet, row, column)):
                yield cell, sheet.place(row, column)


def _heads_amount(sheet: Sheet, row: int, column: int) -> bool:
    """Whether an amount stands below a cell that is not just a heading of non-competitive bids."""
    is_heading = rule_mentioned(cell_text(sheet.cell(row, column))) == TOTAL and (
        len(sheet.filled(row)) == 1
    )
    return not is_heading and _is_amount(sheet.cell(row + 1, column))


def _in_headers(found: Survey) -> Iterator[tuple[str, Place]]:
    for body in found.bodies:
        table = body.table
        for column in table.open_columns():
            header = table.headers[column]
            # Beside bidders, other columns about non-competitive bids are mostly their awards.
            is_theirs = rule_mentioned(header) == TOTAL and table.has("bidder")
            cells = (table.sheet.cell(row, column) for row in body.rows)
            if rule_mentioned(header) and not is_theirs and any(map(_is_amount, cells)):
                yield header, table.header_place(column)


def _is_amount(cell: Cell) -> bool:
    return any(cell_readings(cell)) or (isinstance(cell, str) and "%" in cell)
