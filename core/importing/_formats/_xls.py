"""Excel 97–2003 workbooks. xlrd keeps the error cells and number formats that calamine drops."""

import io
from typing import Any

import xlrd

from core.importing.sheet import Cell, Fault, SheetFiller, as_shown, protected


def read(data: bytes, filler: SheetFiller) -> None:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise protected(filler.file) from None
        raise
    for worksheet in book.sheets():
        sheet = filler.start(worksheet.name)
        sheet.hidden, sheet.dates_from_1904 = bool(worksheet.visibility), bool(book.datemode)
        sheet.hidden_rows = {row for row, info in worksheet.rowinfo_map.items() if info.hidden}
        sheet.merged = [(range(*block[:2]), range(*block[2:])) for block in worksheet.merged_cells]
        for row in range(worksheet.nrows):
            filler.report(row, worksheet.nrows)
            filler.put(row, [_convert(book, cell, filler) for cell in worksheet.row(row)])


def _convert(book: Any, cell: Any, filler: SheetFiller) -> Cell:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return filler.text(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return as_shown(cell.value, getattr(number_format, "format_str", None) or "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment: Cell = xlrd.xldate_as_datetime(cell.value, book.datemode)
        except OverflowError:
            return Fault.error("#VALUE!")
        return moment
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Fault.error(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return None
