"""What a file says in passing: in its titles and notes, and in columns that hardly change."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from core.importing.findings import Log
from core.importing.layout.blocks import is_ignored, label_and_value
from core.importing.layout.rows import NOTES
from core.importing.layout.tables import SheetTable
from core.importing.meaning.survey import Survey
from core.importing.recipe import Recipe
from core.importing.sheet import Place, Sheet, cell_text

_NOT_MEANT = ("hidden", "left out by you", "a quantity of zero", "not chosen", "a hidden sheet")
_ROWS_SEARCHED = 200
_MOST_VALUES = 4
_MOST_ROWS_OF_FACTS, _MOST_CELLS_OF_A_FACT = 40, 3


class Statement(NamedTuple):
    """A text that the file has in passing: a row of notes, or a value of a column with no role."""

    text: str
    place: Place
    header: str = ""
    """The header of the text's column. Like `table`, it is empty for a row of notes."""
    table: SheetTable | None = None
    is_constant: bool = False

    def heed(self, use: str) -> None:
        if self.table and self.place.column is not None:
            self.table.heeded[self.place.column] = use


def remark_rows(found: Survey, log: Log) -> Iterator[tuple[Sheet, int]]:
    """Yield every row that is neither a bid nor a former bid, totals and unused sheets included."""
    sheets = {sheet.place(): sheet for sheet in found.sheets}
    dropped = {body.table.sheet.place(row) for body in found.bids for row in body.dropped}
    places = [each.place for each in log.left_out if each.reason not in _NOT_MEANT]
    places += [body.table.sheet.place() for body in found.facts if not body.table.columns]
    for aside in filter(None, (body.table.aside for body in found.bids)):
        yield from ((aside, row) for row in aside.filled_rows())
    for place in (place for place in dict.fromkeys(places) if place not in dropped):
        sheet = sheets[place._replace(row=None, column=None)]
        rows = range(min(len(sheet.rows), _ROWS_SEARCHED)) if place.row is None else [place.row]
        yield from ((sheet, row) for row in rows if row < len(sheet.rows))


def note_rows(found: Survey, log: Log) -> Iterator[tuple[Sheet, list[int]]]:
    """Yield each sheet's rows that have the form of notes, in which any number may matter.

    Notes stand around a table, or make up a short sheet. Totals and headers are not notes.
    """
    reasons: dict[Place, dict[int | None, str]] = defaultdict(dict)
    for place, reason in log.left_out:
        reasons[place._replace(row=None, column=None)][place.row] = reason
    for sheet in found.sheets:
        bodies = [body for body in found.bodies if body.table.sheet is sheet]
        own = reasons[sheet.place()]
        if any(body.table.columns for body in bodies):
            end, rows = max(body.end for body in bodies), sorted(r for r in own if r is not None)
            yield sheet, [r for r in rows if own[r] in NOTES or (own[r] == "no bid" and r > end)]
            for aside in filter(None, (body.table.aside for body in bodies)):
                yield aside, list(aside.filled_rows())
        elif bodies or own.get(None) == "no table of bids or facts":
            rows = list(sheet.filled_rows())
            is_short = len(rows) <= _MOST_ROWS_OF_FACTS
            if is_short and all(len(sheet.filled(row)) <= _MOST_CELLS_OF_A_FACT for row in rows):
                yield sheet, rows


def statements(found: Survey, recipe: Recipe, log: Log) -> list[Statement]:
    """Collect the values of the columns that hardly change, and then the rows of remarks."""
    result = []
    for body in found.bodies:
        table, sheet = body.table, body.table.sheet
        rows = body.bid_rows()
        for column in table.open_columns() if table.columns else ():
            first = dict(zip(sheet.column(column, rows[::-1]), rows[::-1], strict=True))
            first.pop(None, None)
            header, is_constant = table.headers[column], len(first) == 1
            for cell, row in first.items() if len(first) <= _MOST_VALUES else ():
                place = sheet.place(row, column)
                result.append(Statement(cell_text(cell), place, header, table, is_constant))
    for sheet, row in remark_rows(found, log):
        texts = [text for text in map(cell_text, sheet.rows[row]) if text]
        if texts and not is_ignored(label_and_value(texts[0])[0], recipe):
            result.append(Statement(" ".join(texts), sheet.place(row)))
    return result
