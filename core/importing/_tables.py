"""Where a sheet's table starts, and how it is laid out."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from core.importing._dates import is_date
from core.importing._headers import KEY_ROLES, meaning
from core.importing._numbers import cell_readings, is_number
from core.importing._recipe import Recipe
from core.importing._roles import Assignment, assign
from core.importing._sheet import Cell, Sheet, cell_text
from core.importing._words import concepts

Layout = Literal["rows", "bidders across", "prices across"]
BID_ROLES = ("bidder", "price", "quantity")
_ROWS_SEARCHED = 150
_ROWS_SAMPLED = 300
_DASHES = frozenset("-–—.")


@dataclass(eq=False, kw_only=True)
class Table:
    sheet: Sheet
    start: int
    """The first row that may hold its titles and facts."""
    header_rows: range
    """With rows of units. Empty if it has none."""
    name_row: int
    """The header row that names a matrix's bidders or prices."""
    headers: list[str]
    units: list[str]
    assignment: Assignment
    layout: Layout = "rows"

    @property
    def columns(self) -> dict[str, list[int]]:
        return self.assignment.columns

    def has(self, role: str) -> bool:
        across = {"bidders across": "bidder", "prices across": "price"}.get(self.layout)
        return role in self.columns or role == across

    def described(self, role: str) -> str:
        """The header of a role's first column, with its units."""
        column = self.columns.get(role, [None])[0]
        return "" if column is None else f"{self.headers[column]} {self.units[column]}".strip()


def is_blank(cell: Cell) -> bool:
    return cell is None or cell in _DASHES


def find_table(sheet: Sheet, recipe: Recipe) -> Table | None:
    """The table under the row that looks most like a header of bids."""
    if recipe.header_row is not None:
        row = recipe.header_row - 1
        return table_at(sheet, range(max(row, 0), row + 1), 0, recipe)
    filled = islice((row for row, cells in enumerate(sheet.rows) if cells), _ROWS_SEARCHED)
    best, best_merit = None, (-1, -1, False, False)
    for row in filled:
        for rows in (range(row, row + 1), range(row - 1, row + 1))[: 2 if row else 1]:
            merit = _merit(sheet, rows, recipe)
            if merit is not None and merit > best_merit:
                best, best_merit = rows, merit
    return None if best is None else table_at(sheet, best, 0, recipe)


def is_bid_header(sheet: Sheet, row: int, recipe: Recipe) -> bool:
    merit = _merit(sheet, range(row, row + 1), recipe)
    has_values = any(is_number(cell) or is_date(cell) for cell in sheet.rows[row])
    return merit is not None and merit[0] >= 2 and not has_values


def table_at(sheet: Sheet, rows: range, start: int, recipe: Recipe) -> Table:
    sample = [cells for cells in sheet.rows[rows.stop : rows.stop + _ROWS_SAMPLED] if cells]
    headers = _headers(sheet, rows)
    headers += [""] * (max(map(len, sample), default=0) - len(headers))
    assignment, end = assign(headers, sheet.name, recipe, letters=True), rows.stop
    has_numbers = any(is_number(cell) for cells in sample for cell in cells)
    last = min(rows.stop + 2, len(sheet.rows)) if rows and has_numbers else 0
    while end < last and _holds_units(sheet.rows[end]):
        end += 1
    units = _headers(sheet, range(rows.stop, end))
    table = Table(
        sheet=sheet,
        start=start,
        header_rows=range(rows.start, end),
        name_row=rows.stop - 1,
        headers=headers,
        units=[*units, *[""] * len(headers)][: len(headers)],
        assignment=assignment,
    )
    if recipe.layout != "rows" and rows:
        _try_matrix(table, sample[end - rows.stop :], recipe)
    return table


def _headers(sheet: Sheet, rows: range) -> list[str]:
    """The rows' texts joined column by column. A cell of an upper row spreads to its right."""
    width = max((len(cells) for cells in sheet.rows[rows.start : rows.stop]), default=0)
    parts = [[cell_text(sheet.cell(row, column)) for column in range(width)] for row in rows]
    if len(rows) == 2:
        spans = [columns for block_rows, columns in sheet.merged if block_rows.start == rows[0]]
        for column in range(1, width):
            spanned = any(column in span[1:] for span in spans) if spans else parts[1][column]
            if spanned and not parts[0][column]:
                parts[0][column] = parts[0][column - 1]
    return [" ".join(filter(None, texts)) for texts in zip(*parts, strict=True)]


def _merit(sheet: Sheet, rows: range, recipe: Recipe) -> tuple[int, int, bool, bool] | None:
    """In order: the roles of a bid named, all the roles, one row rather than two, numbers below."""
    cells = [cell for row in rows for cell in sheet.rows[row] if cell is not None]
    values = sum(is_number(cell) or is_date(cell) for cell in cells)
    if len(cells) < 2 or len(cells) == values:
        return None
    if len(rows) == 2 and (values or not all(len(sheet.rows[row]) > 1 for row in rows)):
        return None
    columns = assign(_headers(sheet, rows), sheet.name, recipe, letters=False).columns
    named = sum(role in columns for role in BID_ROLES)
    if values >= 3 and any(_is_corner(cell) for cell in cells) and "quantity" not in columns:
        named = 2
    elif values and named < 2:
        return None
    below = [cell for cells in sheet.rows[rows.stop : rows.stop + 3] for cell in cells]
    return named, len(columns), len(rows) == 1, len(cells) > 2 and any(map(is_number, below))


def _is_corner(cell: Cell) -> bool:
    """Whether a cell can head the labels of a matrix."""
    if not isinstance(cell, str) or cell[-1].isdigit():
        return False
    return meaning(cell).sure and meaning(cell).role in ("bidder", "price")


def _holds_units(cells: Sequence[Cell]) -> bool:
    """A second header row has no numbers, or numbers the columns."""
    filled = [cell for cell in cells if cell is not None]
    numbers = [abs(cell_readings(cell)[0] or 0) for cell in filled]
    if len(filled) > 2 and numbers == list(range(1, len(filled) + 1)):
        return True
    if len(filled) == 1 and concepts(cell_text(filled[0])) not in ((), ("filler",)):
        return False
    return bool(filled) and all(_could_be_unit(cell) for cell in filled)


def _could_be_unit(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return False
    return cell.lstrip("'").startswith("000") or not (
        cell[0].isdigit() or is_number(cell) or is_date(cell)
    )


def _try_matrix(table: Table, sample: Sequence[Sequence[Cell]], recipe: Recipe) -> None:
    """Quantities fill the body; one edge holds the prices and the other the bidders."""
    columns, headers, asked = table.columns, table.headers, recipe.layout == "matrix"
    if "quantity" in columns and not asked:
        if (
            len(columns["quantity"]) > 1 == len(columns.get("price", ()))
            and "bidder" not in columns
        ):
            table.layout = "bidders across"
        return
    corner = next((i for i, header in enumerate(headers) if _is_corner(header or None)), None)
    if corner is None and (asked or "price" in columns):
        corner = columns.get("price", columns.get("bidder", [0]))[0]
    if corner is None:
        return
    kept = {
        role: own
        for role, own in columns.items()
        if role not in BID_ROLES and (role in recipe.columns or meaning(headers[own[0]]).sure)
    }
    taken = {corner, *(column for own in kept.values() for column in own)}
    body = (
        columns["quantity"]
        if recipe.columns.get("quantity") and "quantity" in columns
        else [
            column
            for column, header in enumerate(headers)
            if column > corner and column not in taken and header and not _is_total(header)
        ]
    )
    cells = [table_row[i] if i < len(table_row) else None for table_row in sample for i in body]
    edge = [row[corner] for row in sample if corner < len(row) and row[corner] is not None]
    priced_header = all(is_number(table.sheet.cell(table.name_row, column)) for column in body)
    across = priced_header and (
        meaning(headers[corner]).role == "bidder" or sum(map(is_number, edge)) < len(edge) / 2
    )
    if not asked:
        # A plain table with unknown headers has no gaps, repeats its prices, or names bidders.
        gaps = sum(is_blank(cell) or cell_readings(cell)[0] == 0 for cell in cells)
        texts = sum(isinstance(c, str) and not is_number(c) and not is_blank(c) for c in cells)
        is_keyed = any(role in kept for role in KEY_ROLES)
        distinct = is_keyed or len(set(edge)) > 0.9 * len(edge)
        fits = across or (
            meaning(headers[corner]).role == "price" and "bidder" not in recipe.columns
        )
        named = sum(meaning(headers[column]).role == "bidder" for column in body) > 1
        plain = not (gaps or named or across or len(body) > 4)
        plain |= any(header and i not in taken for i, header in enumerate(headers[:corner]))
        if len(body) < 2 or texts > len(cells) / 20 or not fits or not distinct or plain:
            return
    table.layout = "prices across" if across else "bidders across"
    table.assignment.columns = {**kept, "bidder" if across else "price": [corner], "quantity": body}
    table.assignment.rivals = {}


def _is_total(header: str) -> bool:
    found = set(concepts(header))
    return bool(found & {"total", "cumulative"}) and "unknown" not in found
