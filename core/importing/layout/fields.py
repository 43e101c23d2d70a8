"""One role's cells for each row of a table, each still knowing where it came from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from core.importing.findings import Log
from core.importing.layout.blocks import TITLE, Fact
from core.importing.layout.rows import Body
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Place, Sheet
from core.importing.words.headers import KEY_ROLES, ROLES
from core.importing.words.rule_words import LIMIT
from core.importing.words.vocabulary import concepts

_NAMES = (*KEY_ROLES, "bidder")
# Copying an amount over a merged block would multiply it.
_AMOUNTS = ("quantity", "awarded")
_DITTO_MARKS = frozenset(['"', "''", "〃", "”", "″", '-"-', "-//-"])


@dataclass(eq=False, kw_only=True)
class Field:
    """A column, or a fact around the table, as one cell for each of the rows of a `Body`."""

    role: str
    label: str
    sheet: Sheet
    cells: list[Cell]
    rows: list[int]
    columns: list[int]
    from_block: bool = False
    """Whether the field is a fact written around the table, and not a column."""
    is_filled_down: bool = False
    scales: list[float] | None = None
    """What each number is multiplied by, where the cells carried units."""
    values: list[Any] = field(default_factory=list)
    """What each cell means once it is parsed: a value, `None` if it is empty, or a `Bad`."""

    def place(self, index: int) -> Place:
        return self.sheet.place(self.rows[index], self.columns[index])


class Bad(NamedTuple):
    """A cell that cannot be used. It is reported only if a bid depends on it."""

    problem: str


def first_cell(fields: Iterable[Field], fits: Callable[[Cell], bool]) -> tuple[Cell, Place]:
    return next(
        (cell, field.place(index))
        for field in fields
        for index, cell in enumerate(field.cells)
        if fits(cell)
    )


def gather(body: Body, recipe: Recipe, log: Log) -> dict[str, list[Field]]:
    """Return each role's fields: the table's columns, or else the facts around the table."""
    table = body.table
    fields = {
        role: [column_field(body, role, column, recipe, log) for column in columns]
        for role, columns in table.columns.items()
    }
    if table.layout != "rows":
        role = "bidder" if table.layout == "bidders across" else "price"
        fields[role] = [header_field(body, role, column) for column in table.columns["quantity"]]

    sections = list({id(facts): facts for facts in body.facts}.values())
    for role in sorted({role for facts in sections for role in facts} - {TITLE} - set(fields)):
        fields[role] = [_block(body, role, role)]
    # A column of limits may give only the exceptions, and headings may split auctions further.
    for role in (LIMIT, "split"):
        if role in table.columns and any(role in facts for facts in sections):
            fields[role].append(_block(body, role, role))
    titles = {facts[TITLE].cell for facts in sections if TITLE in facts}
    is_one_of_several = len(titles) > 1 or body.next_header is not None or body.follows_another
    if titles and is_one_of_several and "auction" not in fields and "date" not in fields:
        fields["auction"] = [_block(body, "auction", TITLE)]
    return fields


def column_field(body: Body, role: str, column: int, recipe: Recipe, log: Log) -> Field:
    sheet = body.table.sheet
    result = Field(
        role=role,
        label=body.table.headers[column],
        sheet=sheet,
        cells=sheet.column(column, body.rows),
        rows=body.rows,
        columns=[column] * len(body.rows),
    )
    if role not in _AMOUNTS:
        _spread_merged(result)
        _fill_down(result, body, recipe, log)
    return result


def header_field(body: Body, role: str, column: int) -> Field:
    table, count = body.table, len(body.rows)
    cell = table.sheet.cell(table.name_row, column)
    return Field(
        role=role,
        label=ROLES[role],
        sheet=table.sheet,
        cells=[cell] * count,
        rows=[table.name_row] * count,
        columns=[column] * count,
    )


def _block(body: Body, role: str, stated_as: str) -> Field:
    facts = [each.get(stated_as) or Fact(role, "", None, 0, 0) for each in body.facts]
    return Field(
        role=role,
        label=max((fact.label for fact in facts), key=len),
        sheet=body.table.sheet,
        cells=[fact.cell for fact in facts],
        rows=[fact.row for fact in facts],
        columns=[fact.column for fact in facts],
        from_block=True,
    )


def _spread_merged(column: Field) -> None:
    own = column.columns[:1]
    blocks = [rows for rows, columns in column.sheet.merged if [columns.start] == own]
    if blocks:
        index_of = {row: index for index, row in enumerate(column.rows)}
        column.rows = list(column.rows)
        for rows in blocks:
            for row in range(rows.start + 1, min(rows.stop, len(column.sheet.rows))):
                if (index := index_of.get(row)) is not None:
                    column.cells[index] = column.sheet.cell(rows.start, own[0])
                    column.rows[index] = rows.start


def _fill_down(column: Field, body: Body, recipe: Recipe, log: Log) -> None:
    """Fill in ditto marks, and empty names too in a column that seldom spells a repeat out."""
    cells, role = column.cells, column.role
    marks: set[Cell] = {cell for cell in set(cells) if isinstance(cell, str) and _is_ditto(cell)}
    fills = role == "price" and recipe.blank_price == "above"
    if role in _NAMES:
        fills = bool(recipe.fill_down)
    if role in _NAMES and recipe.fill_down is None and None in cells:
        own = [cell for cell, is_bid in zip(cells, body.is_bid, strict=True) if is_bid]
        repeats = sum(a is not None and a == b for a, b in pairwise(own))
        fills = own.count(None) > 2 * repeats and any(cell is not None for cell in cells)
        if fills:
            message = f"Empty cells under '{column.label}' are read as the same as above."
            log.add("note", message, column.sheet.place(), option="fill_down")
    if fills:
        column.is_filled_down = True
        marks.add(None)
    if marks:
        column.rows = list(column.rows)
        for index in range(1, len(cells)):
            if cells[index] in marks and cells[index - 1] is not None:
                cells[index], column.rows[index] = cells[index - 1], column.rows[index - 1]


def _is_ditto(text: str) -> bool:
    is_word = len(text) < 7 and text.rstrip(".").isalpha()
    return text in _DITTO_MARKS or (is_word and concepts(text) == ("same_as_above",))
