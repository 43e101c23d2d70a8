"""Tables as an Excel workbook, in which text stays text."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

_ROWS_IN_SHEET = 1_048_575
# Characters that XML cannot hold, and text that Excel would take for the escape of one.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def workbook_bytes(tables: Mapping[str, Sequence[Mapping[str, object]]]) -> bytes:
    """A sheet a table, and more if it has too many rows for one."""
    book = Workbook(write_only=True)
    for name, rows in tables.items():
        for part, start in enumerate(range(0, max(len(rows), 1), _ROWS_IN_SHEET), 1):
            sheet = book.create_sheet(name if part == 1 else f"{name} {part}")
            _fill(sheet, rows[start : start + _ROWS_IN_SHEET])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill(sheet: Any, rows: Sequence[Mapping[str, object]]) -> None:
    if not rows:
        return
    sheet.freeze_panes = "A2"
    for number, column in enumerate(rows[0], 1):
        texts = [column, *(row[column] for row in rows[:50] if isinstance(row[column], str | date))]
        longest = max(len(str(text)) for text in texts)
        sheet.column_dimensions[get_column_letter(number)].width = min(max(longest + 3, 12), 100)
    headers = [_cell(sheet, column) for column in rows[0]]
    for header in headers:
        header.font = Font(bold=True)
    sheet.append(headers)
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row.values()])


def _cell(sheet: Any, value: object) -> Any:
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
    cell.data_type = "s"
    return cell
