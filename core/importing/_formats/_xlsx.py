"""xlsx and xlsm.

openpyxl's read-only sheets hide merged cells and hidden rows, and show a formula with no saved
value as empty. Opening one may also parse it whole, past any Cancel. So its parser is driven
directly.
"""

import io
import re
import warnings
import zipfile
from datetime import date, datetime
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from core.importing.sheet import Cell, Fault, SheetFiller, as_shown

_NO_SAVED_VALUE = "holds a formula with no saved value (open the workbook in Excel and save it)"


class _Parser(WorkSheetParser):  # type: ignore[misc]
    never_calculated = False

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        value = cell["value"]
        # Libraries that cannot calculate save a formula's value as nothing, or as zero.
        unsaved = (
            element.get("t") != "str" if value is None else self.never_calculated and not value
        )
        if unsaved and (formula := element.find(FORMULA_TAG)) is not None:
            cell["value"] = Fault(f"={formula.text or ''}", _NO_SAVED_VALUE)
        return cell


def read(data: bytes, filler: SheetFiller) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        for about, link in reader.parser.find_sheets():
            if link.Type.endswith("/worksheet"):
                filler.start(about.name).hidden = about.state != "visible"
                _read_sheet(reader, link.target, filler)


def _read_sheet(reader: Any, part: str, filler: SheetFiller) -> None:
    book, sheet = reader.wb, filler.sheets[-1]
    sheet.dates_from_1904 = book.epoch.year == 1904
    formats = {index: _number_format(book, style) for index, style in enumerate(book._cell_styles)}
    size = reader.archive.getinfo(part).file_size
    with reader.archive.open(part) as source:
        parser = _Parser(
            source,
            reader.shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        parser.never_calculated = _never_calculated(reader.archive)
        for number, parsed in parser.parse():
            filler.report(source.tell(), size)
            if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true"):
                sheet.hidden_rows.add(number - 1)
            filled = [cell for cell in parsed if cell["value"] is not None]
            width = max((cell["column"] for cell in filled), default=0)
            cells: list[Cell] = [None] * width
            for cell in filled:
                cells[cell["column"] - 1] = _convert(cell, formats, filler)
            filler.put(number - 1, cells)
    for block in parser.merged_cells.mergeCell if parser.merged_cells else ():
        rows = range(block.min_row - 1, block.max_row)
        sheet.merged.append((rows, range(block.min_col - 1, block.max_col)))


def _convert(cell: dict[str, Any], formats: dict[int, str], filler: SheetFiller) -> Cell:
    value = cell["value"]
    if isinstance(value, str):
        if cell["data_type"] == "e":
            return Fault.error(value)
        return filler.text(unescape(value) if "_x" in value else value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return as_shown(value, formats.get(cell["style_id"], ""))
    return value if isinstance(value, date | datetime | Fault) else str(value)


def _number_format(book: Any, style: Any) -> str:
    if style.numFmtId < BUILTIN_FORMATS_MAX_SIZE:
        return str(BUILTIN_FORMATS.get(style.numFmtId, ""))
    return str(book._number_formats[style.numFmtId - BUILTIN_FORMATS_MAX_SIZE])


def _never_calculated(archive: zipfile.ZipFile) -> bool:
    # openpyxl's own property reports a missing attribute as true.
    part = "xl/workbook.xml"
    settings = archive.read(part) if part in archive.namelist() else b""
    return bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
