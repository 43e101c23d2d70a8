"""Excel 97–2003 workbooks. xlrd keeps the error cells and number formats that calamine drops."""

import io
from functools import partial
from typing import Any

import xlrd

from core.errors import InputError
from core.importing.files._number_formats import currency_shown, formatted
from core.importing.sheet import Cell, FaultyCell, SheetFiller, as_shown, password_error, tidy
from core.importing.words.footnotes import raised_from

_RAISED = 1


def read(data: bytes, filler: SheetFiller) -> None:
    try:
        book = _open(data, filler.file)
    except InputError:
        raise
    # Exporters miscount their strings, and leave other slips that only xlrd minds.
    except Exception:
        from core.importing.files._calamine import read_xls

        read_xls(data, filler)
        return
    struck = {n for n, style in enumerate(book.xf_list) if _is_struck(book, style.font_index)}
    raised = {n for n, font in enumerate(book.font_list) if font.escapement == _RAISED}
    for worksheet in book.sheets():
        sheet = filler.start(worksheet.name)
        sheet.hidden, sheet.dates_from_1904 = bool(worksheet.visibility), bool(book.datemode)
        sheet.hidden_rows = {row for row, info in worksheet.rowinfo_map.items() if info.hidden}
        sheet.merged = [(range(*block[:2]), range(*block[2:])) for block in worksheet.merged_cells]
        sheet.comments = {at: tidy(note.text) for at, note in worksheet.cell_note_map.items()}
        sheet.lacks_formats = not book.formatting_info
        for row in range(worksheet.nrows):
            filler.report(row, worksheet.nrows)
            cells = worksheet.row(row)
            for column, cell in enumerate(cells if worksheet.rich_text_runlist_map else ()):
                if runs := worksheet.rich_text_runlist_map.get((row, column)):
                    cell.value = raised_from(cell.value, [(at, n in raised) for at, n in runs])
            filler.put(row, [_convert(book, cell, filler) for cell in cells])
            for column, cell in enumerate(cells):
                if currency := currency_shown(_number_format(book, cell)):
                    filler.note_currency(row, column, currency)
            sheet.struck |= {
                (row, column)
                for column, cell in enumerate(cells if struck else ())
                if cell.xf_index in struck and cell.value != ""
            }


def _open(data: bytes, file: str) -> Any:
    """Open a workbook in spite of slips in its container or styles, as Excel would."""
    opened = partial(
        xlrd.open_workbook, file_contents=data, ragged_rows=True, logfile=io.StringIO()
    )
    try:
        return opened(formatting_info=True, ignore_workbook_corruption=True)
    # xlrd has no one error for a style that it cannot follow.
    except Exception as error:
        if "encrypted" in str(error):
            raise password_error(file) from None
        return opened(ignore_workbook_corruption=True)


def _is_struck(book: Any, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)


def _number_format(book: Any, cell: Any) -> str:
    is_styled = cell.xf_index is not None and cell.xf_index < len(book.xf_list)
    if not (is_styled and cell.ctype == xlrd.XL_CELL_NUMBER):
        return ""
    own = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return getattr(own, "format_str", None) or ""


def _convert(book: Any, cell: Any, filler: SheetFiller) -> Cell:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return filler.text(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return as_shown(cell.value, _number_format(book, cell))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return formatted(cell.value, "yyyy-mm-dd", bool(book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return FaultyCell.error(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return None
