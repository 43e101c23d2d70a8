"""Workbooks as calamine reads them: the values of their cells, and little else."""

import io
from collections.abc import Iterator
from datetime import date

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.importing.sheet import Cell, Sheet, SheetFiller


def read_xls(data: bytes, filler: SheetFiller) -> None:
    """Read an Excel 97–2003 workbook that xlrd refuses, without its number formats."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for sheet in start_sheets(book, filler):
        source = load_sheet(book, sheet.name, with_merged=True)
        sheet.lacks_formats = True
        sheet.merged = [
            (range(top, bottom + 1), range(left, right + 1))
            for (top, left), (bottom, right) in source.merged_cell_ranges or ()
        ]
        rows = source.to_python(skip_empty_area=False)
        for row, values in enumerate(rows):
            filler.report(row, len(rows))
            filler.put(row, [as_cell(value, filler) for value in values])


def start_sheets(book: CalamineWorkbook, filler: SheetFiller) -> Iterator[Sheet]:
    """Start an empty sheet for each worksheet in turn, passing over charts and macros."""
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = filler.start(about.name)
            sheet.hidden = about.visible != SheetVisibleEnum.Visible
            yield sheet


def load_sheet(book: CalamineWorkbook, name: str, *, with_merged: bool) -> CalamineSheet:
    try:
        return book.get_sheet_by_name(name, load_merged_cells=with_merged)
    except TypeError:
        # Before 0.12, python-calamine has no such argument and always loads merged cells.
        return book.get_sheet_by_name(name)


def as_cell(value: object, filler: SheetFiller) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    return value if isinstance(value, int | float | date) else filler.text(str(value))
