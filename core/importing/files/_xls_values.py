"""Excel 97–2003 workbooks that xlrd refuses. calamine reads their values, and little else."""

import io
from datetime import date

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.importing.sheet import Cell, SheetFiller


def read(data: bytes, filler: SheetFiller) -> None:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in (each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet):
        sheet, source = filler.start(about.name), book.get_sheet_by_name(about.name)
        sheet.hidden, sheet.lacks_formats = about.visible != SheetVisibleEnum.Visible, True
        sheet.merged = [
            (range(top, bottom + 1), range(left, right + 1))
            for (top, left), (bottom, right) in source.merged_cell_ranges or ()
        ]
        rows = source.to_python(skip_empty_area=False)
        for row, values in enumerate(rows):
            filler.report(row, len(rows))
            filler.put(row, [_convert(value, filler) for value in values])


def _convert(value: object, filler: SheetFiller) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    return value if isinstance(value, int | float | date) else filler.text(str(value))
