"""Binary workbooks.

calamine gives the values. It reads error cells as empty and knows no number formats, so a pass
over the file's records ([MS-XLSB], section 2.4) adds those, and checks the size first.
"""

import io
import posixpath
import struct
import zipfile
from collections.abc import Iterator
from datetime import date

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
from xlrd import error_text_from_code

from core.importing.sheet import Cell, Fault, Sheet, SheetFiller, as_shown

_ROW, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _MERGED = 0, 44, 47, 153, 156, 176
_CELL_STYLES_BEGIN, _CELL_STYLES_END = 617, 618
_VALUES, _ERRORS, _NUMBERS = range(2, 12), (3, 11), (2, 5, 9)
_HIDDEN_ROW = 0x10
_PERCENT_FORMATS = {9: "0%", 10: "0.00%"}

_Marks = dict[tuple[int, int], Fault | str]
"""By row and column, an error or a number format that matters."""


def read(data: bytes, filler: SheetFiller) -> None:
    archive = zipfile.ZipFile(io.BytesIO(data))
    formats, (parts, from_1904) = _number_formats(archive), _workbook(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = filler.start(about.name)
        sheet.hidden, sheet.dates_from_1904 = about.visible != SheetVisibleEnum.Visible, from_1904
        marks, height, width = _scan(archive.read(parts[about.name]), formats, sheet, filler)
        rows = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        for row in range(height):
            filler.report(row, height)
            values = [*(rows[row] if row < len(rows) else ()), *[""] * width][:width]
            cells = [_convert(each, marks.get((row, i)), filler) for i, each in enumerate(values)]
            filler.put(row, cells)


def _convert(value: object, mark: Fault | str | None, filler: SheetFiller) -> Cell:
    if isinstance(mark, Fault):
        return mark
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return as_shown(value, mark or "")
    return value if isinstance(value, date) else filler.text(str(value))


def _scan(
    part: bytes, formats: list[str], sheet: Sheet, filler: SheetFiller
) -> tuple[_Marks, int, int]:
    marks: _Marks = {}
    row = height = width = 0
    for kind, start in _records(part):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", part, start)
            filler.report(start, len(part))
            if part[start + 11] & _HIDDEN_ROW:
                sheet.hidden_rows.add(row)
        elif kind in _VALUES:
            column, style = struct.unpack_from("<IH", part, start)
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _ERRORS:
                marks[row, column] = Fault.error(error_text_from_code.get(part[start + 8], "#N/A"))
            elif kind in _NUMBERS and style < len(formats) and formats[style]:
                marks[row, column] = formats[style]
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", part, start)
            sheet.merged.append((range(top, bottom + 1), range(left, right + 1)))
    filler.check_size(height, width, height * width)
    return marks, height, width


def _number_formats(archive: zipfile.ZipFile) -> list[str]:
    """By cell style; empty where the format changes nothing."""
    part = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
    known, formats, in_cell_styles = dict(_PERCENT_FORMATS), [], False
    for kind, start in _records(part):
        if kind == _FORMAT:
            known[struct.unpack_from("<H", part, start)[0]] = _string(part, start + 2)[0]
        elif kind in (_CELL_STYLES_BEGIN, _CELL_STYLES_END):
            in_cell_styles = kind == _CELL_STYLES_BEGIN
        elif kind == _STYLE and in_cell_styles:
            text = known.get(struct.unpack_from("<H", part, start + 2)[0], "")
            formats.append(text if as_shown(1, text) != 1 else "")
    return formats


def _workbook(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Each sheet's part of the archive, and whether dates count from 1904."""
    links = fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    part, parts, from_1904 = archive.read("xl/workbook.bin"), {}, False
    for kind, start in _records(part):
        if kind == _PROPERTIES:
            from_1904 = bool(part[start] & 1)
        elif kind == _SHEET:
            link, end = _string(part, start + 8)
            if link in targets:
                parts[_string(part, end)[0]] = posixpath.join("xl", targets[link]).lstrip("/")
    return parts, from_1904


def _records(part: bytes) -> Iterator[tuple[int, int]]:
    """Each record's type, and where its body starts."""
    position = 0
    while position < len(part):
        kind, position = _packed_number(part, position)
        size, position = _packed_number(part, position)
        yield kind, position
        position += size


def _packed_number(part: bytes, position: int) -> tuple[int, int]:
    number = 0
    for shift in range(0, 28, 7):
        byte, position = part[position], position + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, position


def _string(part: bytes, start: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<i", part, start)
    end = start + 4 + 2 * max(length, 0)
    return part[start + 4 : end].decode("utf-16-le"), end
