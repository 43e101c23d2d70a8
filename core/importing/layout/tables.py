"""Where a sheet's table starts, and how it is laid out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from core.importing.findings import first_few
from core.importing.layout._matrix import Layout, as_matrix, is_corner
from core.importing.layout.roles import Assignment, assign, find_column, spread_over_periods
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Place, Sheet, cell_text
from core.importing.words.dates import is_date
from core.importing.words.headers import BID_ROLES, KEY_ROLES
from core.importing.words.hints import says
from core.importing.words.numbers import cell_readings, is_figure, is_number
from core.importing.words.vocabulary import concepts

_ROWS_SEARCHED = 150
_ROWS_SAMPLED = 300
_MOST_LISTED = 40


@dataclass(eq=False, kw_only=True)
class SheetTable:
    """A table's place on its sheet, its headers, and the role or other use of each column."""

    sheet: Sheet
    start: int
    """The first row that may hold the table's titles and facts."""
    header_rows: range
    """The rows of headers and of units. The range is empty if the table has no header."""
    name_row: int
    """The header row that names a matrix's bidders or prices."""
    headers: list[str]
    units: list[str]
    assignment: Assignment
    layout: Layout = "rows"
    has_periods: bool = False
    """Whether each pair of a price and a quantity is for another auction."""
    aside: Sheet | None = None
    """The labels and values to the right of the table, as a sheet that has no other cells."""
    barred: set[int] = field(default_factory=set)
    """The columns whose guessed role was withdrawn."""
    filtered: set[int] = field(default_factory=set)
    """The columns by which the recipe chooses rows."""
    heeded: dict[int, str] = field(default_factory=dict)
    """The use of each column that matters without a role. It is "" while the user is asked."""

    @property
    def columns(self) -> dict[str, list[int]]:
        return self.assignment.columns

    def has(self, role: str) -> bool:
        across = {"bidders across": "bidder", "prices across": "price"}.get(self.layout)
        return role in self.columns or role == across

    def columns_of(self, *roles: str) -> list[int]:
        return [column for role in roles for column in self.columns.get(role, ())]

    def rows_above(self) -> range:
        """Return the rows above the header that may hold this table's titles and facts."""
        return range(self.start, min(self.header_rows.start, len(self.sheet.rows)))

    def unused_columns(self) -> list[int]:
        used = set(self.columns_of(*self.columns))
        return [column for column in range(len(self.headers)) if column not in used]

    @property
    def ignored(self) -> set[int]:
        return self.assignment.ignored

    def open_columns(self) -> list[int]:
        """Return the columns with no role that are neither ignored nor heeded so far."""
        return [i for i in self.unused_columns() if i not in self.ignored and i not in self.heeded]

    def idle_columns(self) -> list[int]:
        """Return the columns of which no use at all is made."""
        return [i for i in self.unused_columns() if not (self.heeded.get(i) or i in self.filtered)]

    def source_columns(self) -> list[int]:
        """Return the columns that name a bidder's plants or accounts, which bid separately."""
        named = (i for i in self.open_columns() if says(self.headers[i], "source"))
        others = ("status", "comment", "step", "stamp")
        return [
            column
            for column in named
            if not says(self.headers[column], *others)
            and not {"price", "type", "other", "summary"} & set(concepts(self.headers[column]))
        ]

    def header_place(self, column: int | None = None) -> Place:
        """Return the place of the header, or of the sheet's first row if there is no header."""
        return self.sheet.place(max(self.name_row, 0), column)

    def column_called(self, name: str) -> int | None:
        return find_column(self.headers, name, self.sheet.name, letters=True)

    def listing(self) -> str:
        named = [f"'{header}'" for header in self.headers if header]
        return f"The columns are {first_few(named, _MOST_LISTED)}." if named else ""

    def described(self, role: str) -> str:
        """Return the header of a role's first column, with its units."""
        column = self.columns.get(role, [None])[0]
        return "" if column is None else f"{self.headers[column]} {self.units[column]}".strip()


def find_table(sheet: Sheet, recipe: Recipe) -> SheetTable | None:
    """Return the table under the row that looks most like a header of bids."""
    if recipe.header_row is not None:
        row = recipe.header_row - 1
        return table_at(sheet, range(max(row, 0), row + 1), 0, recipe)
    filled = islice(sheet.filled_rows(), _ROWS_SEARCHED)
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


def table_at(sheet: Sheet, rows: range, start: int, recipe: Recipe) -> SheetTable:
    sample = _sample(sheet, rows.stop)
    headers = _headers(sheet, rows)
    headers += [""] * (max(map(len, sample), default=0) - len(headers))
    aside, width = _aside(sheet, rows, len(headers))
    headers = headers[:width]
    assignment, end = assign(headers, sheet.name, recipe, letters=True), rows.stop
    has_numbers = any(is_number(cell) for cells in sample for cell in cells)
    last = min(rows.stop + 2, len(sheet.rows)) if rows and has_numbers else 0
    while end < last and _holds_units(sheet.rows[end]):
        end += 1
    units = _headers(sheet, range(rows.stop, end))
    table = SheetTable(
        sheet=sheet,
        start=start,
        header_rows=range(rows.start, end),
        name_row=rows.stop - 1,
        headers=headers,
        units=[*units, *[""] * len(headers)][: len(headers)],
        assignment=assignment,
        aside=aside,
    )
    sample = sample[end - rows.stop :]
    _take_offers_as_bids(table, sample, recipe)
    table.has_periods = spread_over_periods(headers, assignment, recipe)
    may_be_matrix = recipe.layout != "rows" and any(headers) and not table.has_periods
    heeded = ["" if column in table.ignored else header for column, header in enumerate(headers)]
    if may_be_matrix and (matrix := as_matrix(heeded, table.columns, sample, recipe)):
        table.layout, assignment.columns = matrix
        assignment.rivals = {}
    return table


def withdraw_role(table: SheetTable, column: int, recipe: Recipe) -> None:
    """Take a guessed role from a column, and give it to the next best, if there is one."""
    table.barred.add(column)
    sheet = table.sheet
    table.assignment = assign(table.headers, sheet.name, recipe, letters=True, barred=table.barred)
    _take_offers_as_bids(table, _sample(sheet, table.header_rows.stop), recipe)
    table.has_periods = spread_over_periods(table.headers, table.assignment, recipe)


def _aside(sheet: Sheet, header_rows: range, width: int) -> tuple[Sheet | None, int]:
    """Split off labels and values beyond an empty column. Return them, and the table's width."""
    rows = sheet.rows[header_rows.start : header_rows.start + _ROWS_SEARCHED] if header_rows else []
    used = {column for cells in rows for column, cell in enumerate(cells) if cell is not None}
    start = max((i for i in used if i - 1 not in used and i > min(used) + 2), default=0)
    labels = [cells[start] for cells in rows if len(cells) > start and cells[start] is not None]
    if not start or max(used) > start + 2 or len(set(labels)) < len(labels):
        return None, width
    top = sheet.cell(header_rows[-1], start + 1)
    has_values = start + 1 in used and (top is None or is_figure(top) or is_date(top))
    if not (has_values and all(isinstance(c, str) and not is_figure(c) for c in labels)):
        return None, width
    own = [[*[None] * start, *c[start:]] if any(c[start:]) else () for c in rows]
    return replace(sheet, rows=[*[()] * header_rows.start, *own]), start - 1


def _take_offers_as_bids(
    table: SheetTable, sample: Sequence[Sequence[Cell]], recipe: Recipe
) -> None:
    """Read "Amount offered" as the bids' quantity, if it is the only amount and varies by bid."""
    columns = table.columns
    is_free = not {"supply", "quantity"} & set(recipe.columns) and "quantity" not in columns
    if is_free and {"supply", "bidder", "price"} <= set(columns):
        keys = table.columns_of(*KEY_ROLES)
        auctions, offers = (
            {tuple(row[i] for i in own if i < len(row)) for row in sample}
            for own in (keys, keys + columns["supply"])
        )
        if len(offers) > 2 * len(auctions):
            columns["quantity"] = columns.pop("supply")
            table.assignment.rivals.pop("supply", None)


def _sample(sheet: Sheet, start: int) -> list[Sequence[Cell]]:
    return [cells for cells in sheet.rows[start : start + _ROWS_SAMPLED] if cells]


def _headers(sheet: Sheet, rows: range) -> list[str]:
    """Join the rows' texts column by column. A cell of an upper row spreads to its right."""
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
    """Rank rows as a header: by a bid's roles, all roles, being one row, and numbers below."""
    cells = [cell for row in rows for cell in sheet.rows[row] if cell is not None]
    values = sum(is_number(cell) or is_date(cell) for cell in cells)
    if len(cells) < 2 or len(cells) == values:
        return None
    if len(rows) == 2 and (values or not all(len(sheet.rows[row]) > 1 for row in rows)):
        return None
    columns = assign(_headers(sheet, rows), sheet.name, recipe, letters=False).columns
    named = sum(role in columns for role in BID_ROLES)
    if values >= 3 and any(is_corner(cell) for cell in cells) and "quantity" not in columns:
        named = 2
    elif values and named < 2:
        return None
    below = [cell for cells in sheet.rows[rows.stop : rows.stop + 3] for cell in cells]
    return named, len(columns), len(rows) == 1, len(cells) > 2 and any(map(is_number, below))


def _holds_units(cells: Sequence[Cell]) -> bool:
    """Whether a row goes on with the header: it has no numbers, or it numbers the columns."""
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
