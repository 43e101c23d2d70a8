"""Tables as an Excel workbook, in which text stays text."""

import io
import math
import tempfile
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from core.errors import InputError
from core.progress import Monitor

_SAMPLED_ROWS = 200
_ROWS_IN_SHEET = 1_048_575
_Rows = Sequence[Mapping[str, object]]


def workbook_bytes(
    tables: Mapping[str, _Rows],
    front: Callable[[Any], None] | None = None,
    monitor: Monitor | None = None,
) -> bytes:
    """Writes each table on a sheet, or on several if it is too long. `front` adds first sheets."""
    stream, monitor = io.BytesIO(), monitor or Monitor()
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
            with xlsxwriter.Workbook(stream, options) as book:
                if front:
                    front(book)
                for name, rows in tables.items():
                    for part, start in enumerate(range(0, max(len(rows), 1), _ROWS_IN_SHEET), 1):
                        sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                        _fill(book, sheet, rows[start : start + _ROWS_IN_SHEET], monitor)
    except (OSError, FileCreateError) as error:
        raise InputError(
            f"The workbook cannot be put together in a temporary folder: {error}."
        ) from None
    return stream.getvalue()


def write_text(sheet: Any, row: int, column: int, text: str, *format: Any) -> None:
    # XlsxWriter takes text between these tags for markup of its own.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *format)
    else:
        sheet.write_string(row, column, text, *format)


def header_format(book: Any, *, is_numeric: bool, indent: int = 0) -> Any:
    side = {"align": "right", "indent": indent} if is_numeric else {"align": "left"}
    return book.add_format({"bold": True, "bg_color": "#DDEBF7", **side})


def sampled(rows: Sequence[Any]) -> Sequence[Any]:
    """Gives enough evenly spaced rows to choose a column's width and digits."""
    return rows[:: len(rows) // _SAMPLED_ROWS + 1]


def _number_format(values: Sequence[object]) -> str:
    """Chooses Excel's format, with thousands grouped and enough decimals for the median value."""
    numbers = [
        abs(v) for v in values if isinstance(v, int | float) and not isinstance(v, bool) and v
    ]
    if not numbers:
        return "General"
    typical = sorted(numbers)[len(numbers) // 2]
    digits = 6 if typical >= 1 else 3
    most = min(max(digits - 1 - math.floor(math.log10(typical)), 0), 10)
    needed = next((n for n in range(most) if all(round(v, n) == v for v in numbers)), most)
    return "#,##0" + (f".{'0' * needed}" if needed else "")


def _fill(book: Any, sheet: Any, rows: _Rows, monitor: Monitor) -> None:
    if not rows:
        sheet.hide()
        return
    sample = sampled(rows)
    for place, column in enumerate(rows[0]):
        values = [row[column] for row in sample if row[column] is not None]
        texts = [str(value) for value in values if isinstance(value, str | date)]
        digits = "General" if texts else _number_format(values)
        lengths = [len(f"{v:,.0f}") + len(digits) - 4 for v in values if isinstance(v, float)]
        longest = max([len(column) + 3, 8, *lengths, *map(len, texts)])
        looks = {"align": "left"} if texts else {"num_format": digits}
        sheet.set_column(place, place, min(longest + 3, 100), book.add_format(looks))
        # The indent keeps a header clear of its filter's button.
        write_text(sheet, 0, place, column, header_format(book, is_numeric=not texts, indent=2))
    sheet.freeze_panes(1, int(len(rows[0]) > 2))
    sheet.autofilter(0, 0, len(rows), len(rows[0]) - 1)
    day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    for number, row in enumerate(rows, 1):
        monitor.report("Writing the workbook", 0, 0)
        for place, value in enumerate(row.values()):
            if isinstance(value, str):
                write_text(sheet, number, place, value)
            elif isinstance(value, date):
                sheet.write_datetime(number, place, value, day)
            elif value is not None:
                sheet.write(number, place, value)
