"""The grid of cells that every file format is read into, and places in it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import NamedTuple

from core.errors import InputError
from core.progress import Monitor

MOST_ROWS = 5_000_000
MOST_COLUMNS = 5_000
MOST_CELLS = 50_000_000
MOST_BYTES = 2 * 2**30
FRAMES_NAME, FRAMES_MARK = "<DataFrame>", b"Stopout's DataFrames, 1\n"
"""DataFrames are kept as a file that has this name, and whose contents start with this mark."""
_ROWS_BETWEEN_REPORTS = 2_000
_DASHES = frozenset("-–—.")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
# This matches error codes as spreadsheets show them, in any language.
_ERROR = re.compile(r"#(?:N/[AD]|NV|YOK|N\.D\.|[¡¿]?[^\W\d][\w/ .]{1,15}[!?])|Err:\d{3}")


class Percent(float):
    """A number shown with a percent sign, as shown: 3.25, not 0.0325."""


@dataclass(frozen=True)
class FaultyCell:
    """A cell that holds no value, although it is not empty."""

    shown: str
    problem: str

    @classmethod
    def error(cls, code: str) -> "FaultyCell":
        return cls(code, f"holds the error {code}")

    @classmethod
    def unsaved(cls, formula: str) -> "FaultyCell":
        return cls(formula, "holds a formula with no saved value (open the workbook and save it)")


Cell = str | float | date | FaultyCell | None


class Place(NamedTuple):
    """A file, or a sheet, row or cell in it. Rows and columns count from 0."""

    file: str
    sheet: str = ""
    row: int | None = None
    column: int | None = None

    @property
    def cell(self) -> str:
        """The cell or row as a spreadsheet names it, or its `iloc` in a DataFrame."""
        if self.row is None:
            return ""
        if self.file.endswith(FRAMES_NAME):
            place = [self.row - 1] if self.column is None else [self.row - 1, self.column]
            return f"iloc{place}" if self.row else "the headers"
        if self.column is None:
            return f"row {self.row + 1}"
        return f"cell {column_letter(self.column)}{self.row + 1}"

    def __str__(self) -> str:
        line = self.row is not None and self.column is not None and not self.sheet
        line &= not self.file.endswith(FRAMES_NAME)
        cell = f"{self.cell} (line {(self.row or 0) + 1})" if line else self.cell
        return ", ".join(filter(None, [self.file, self.sheet and f"sheet '{self.sheet}'", cell]))


@dataclass(eq=False, kw_only=True)
class Sheet:
    """A grid of cells, whose rows may differ in length. Text is trimmed; empty is `None`."""

    file: str
    name: str = ""
    """A text file's one sheet has no name."""
    rows: list[Sequence[Cell]] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)
    """The rows and columns of each merged block, whose first cell holds its value."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each cell that is struck through."""
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text of each cell's comment, by row and column."""
    currencies: dict[int, dict[int, str]] = field(default_factory=dict)
    """For each column, the currency that its number formats show, by the row where that starts."""
    lacks_formats: bool = False
    """Whether the file's number formats could not be read."""
    dates_from_1904: bool = False
    separator: str | None = None
    """What separates the fields, if the sheet is a text file."""
    encoding: str | None = None
    """The file's text encoding, if it had to be guessed."""
    checksum: str = ""
    """The SHA-256 of the whole file."""

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if row < len(self.rows) else ()
        return cells[column] if column < len(cells) else None

    def column(self, column: int, rows: Iterable[int]) -> list[Cell]:
        own = (self.rows[row] for row in rows)
        return [cells[column] if column < len(cells) else None for cells in own]

    def filled(self, row: int) -> list[tuple[int, Cell]]:
        """Return the column and the value of each cell of a row that is not empty."""
        return [(column, cell) for column, cell in enumerate(self.rows[row]) if cell is not None]

    def filled_rows(self) -> Iterator[int]:
        return (row for row, cells in enumerate(self.rows) if cells)

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        return Place(self.file, self.name, row, column)

    @property
    def title(self) -> str:
        return f"{self.file}: {self.name}" if self.name else self.file


class SheetFiller:
    """Fills the sheets of one file row by row, within the limits on size."""

    def __init__(self, file: str, monitor: Monitor) -> None:
        self.file = file
        self.sheets: list[Sheet] = []
        self._monitor = monitor
        self._rows = self._cells = self._calls = 0
        self._texts: dict[str, str | None] = {}

    def start(self, name: str = "") -> Sheet:
        self.sheets.append(Sheet(file=self.file, name=name))
        return self.sheets[-1]

    def text(self, text: str) -> str | None:
        """Return the text trimmed, as one object for all equal texts, which saves memory."""
        if text not in self._texts:
            self._texts[text] = tidy(text) or None
        return self._texts[text]

    def shown(self, text: str) -> Cell:
        """Read a cell that is saved as it was shown on screen, where "#N/A" is an error."""
        tidied = self.text(text)
        return FaultyCell.error(tidied) if tidied and _ERROR.fullmatch(tidied) else tidied

    def note_currency(self, row: int, column: int, currency: str) -> None:
        changes = self.sheets[-1].currencies.setdefault(column, {})
        if not changes or changes[next(reversed(changes))] != currency:
            changes[row] = currency

    def put(self, row: int, cells: Sequence[Cell]) -> None:
        if any(cell is not None for cell in cells):
            rows = self.sheets[-1].rows
            self._rows += max(row + 1 - len(rows), 0)
            self._cells += len(cells)
            self.check_size(self._rows, len(cells), self._cells)
            rows.extend([()] * (row + 1 - len(rows)))
            rows[row] = tuple(cells)

    def report(self, done: int, total: int) -> None:
        self._calls += 1
        if self._calls % _ROWS_BETWEEN_REPORTS == 1:
            self._monitor.report(f"Reading {self.file}", done, total)

    def check_size(self, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
        if rows > MOST_ROWS:
            limit = f"{MOST_ROWS:,} rows"
        elif columns > MOST_COLUMNS:
            limit = f"{MOST_COLUMNS:,} columns"
        elif cells > MOST_CELLS:
            limit = f"{MOST_CELLS:,} cells"
        else:
            return
        raise InputError(f"{self.file} has more than {limit}, which is the most Stopout reads.")


def password_error(file: str) -> InputError:
    return InputError(f"{file} is protected by a password. Save a copy without the password.")


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def as_shown(number: float, number_format: str) -> Cell:
    """Apply the two number formats that change what a cell means: percent, and leading zeros."""
    if "%" in number_format and "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", number_format):
        return Percent(f"{number * 100:.15g}")
    if number_format.startswith("00") and not number_format.strip("0") and number == int(number):
        return f"{int(number):0{len(number_format)}d}"
    return number


def is_blank(cell: Cell) -> bool:
    return cell is None or cell in _DASHES


def cell_text(cell: Cell) -> str:
    """Spell a cell as a name: 7.0 is "7", and a date is year-month-day."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, FaultyCell):
        return cell.shown
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ", "seconds")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, int):
        return str(cell)
    return f"{cell:.15g}%" if isinstance(cell, Percent) else f"{cell:.15g}"


def column_letter(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
