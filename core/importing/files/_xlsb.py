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
from python_calamine import CalamineWorkbook
from xlrd import error_text_from_code

from core.importing.files._calamine import as_cell, load_sheet, start_sheets
from core.importing.files._number_formats import BUILT_IN, formatted, shows_time
from core.importing.sheet import Cell, FaultyCell, Sheet, SheetFiller, as_shown
from core.importing.words.footnotes import raised_from

_ROW, _FONT, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _MERGED = 0, 43, 44, 47, 153, 156, 176
_CELL_STYLES_BEGIN, _CELL_STYLES_END = 617, 618
_VALUES, _ERRORS, _NUMBERS = range(2, 12), (3, 11), (2, 5, 9)
_SHARED_CELL, _SHARED_TEXT = 7, 19
_HIDDEN_ROW, _STRUCK_FONT, _RAISED_FONT, _HAS_RUNS = 0x10, 0x08, 1, 0x01

_Marks = dict[tuple[int, int], FaultyCell | str]
"""What calamine misses, by row and column: an error, a number format, or text with superscripts."""


def read(data: bytes, filler: SheetFiller) -> None:
    archive = zipfile.ZipFile(io.BytesIO(data))
    styles, (parts, from_1904) = _styles(archive), _workbook(archive)
    raised = _raised_texts(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for sheet in start_sheets(book, filler):
        sheet.dates_from_1904 = from_1904
        marks, height, width = _scan(archive.read(parts[sheet.name]), styles, raised, sheet, filler)
        rows = load_sheet(book, sheet.name, with_merged=False).to_python(skip_empty_area=False)
        for row in range(height):
            filler.report(row, height)
            values = [*(rows[row] if row < len(rows) else ()), *[""] * width][:width]
            cells = [_convert(each, marks.get((row, i)), filler) for i, each in enumerate(values)]
            filler.put(row, cells)


def _convert(value: object, mark: FaultyCell | str | None, filler: SheetFiller) -> Cell:
    if isinstance(mark, FaultyCell):
        return mark
    if isinstance(value, int | float) and not isinstance(value, bool):
        return formatted(value, mark or "", filler.sheets[-1].dates_from_1904)
    return as_cell(value if isinstance(value, bool | date) else mark or value, filler)


def _scan(
    part: bytes,
    styles: list[tuple[str, bool]],
    raised: dict[int, str],
    sheet: Sheet,
    filler: SheetFiller,
) -> tuple[_Marks, int, int]:
    """Note what is hidden, struck or merged. Return the marks, the height and the width."""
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
            number_format, is_struck = styles[style] if style < len(styles) else ("", False)
            if is_struck:
                sheet.struck.add((row, column))
            if kind in _ERRORS:
                code = error_text_from_code.get(part[start + 8], "#N/A")
                marks[row, column] = FaultyCell.error(code)
            elif kind == _SHARED_CELL and raised:
                if text := raised.get(struct.unpack_from("<I", part, start + 8)[0]):
                    marks[row, column] = text
            elif kind in _NUMBERS and number_format:
                marks[row, column] = number_format
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", part, start)
            sheet.merged.append((range(top, bottom + 1), range(left, right + 1)))
    filler.check_size(height, width, height * width)
    return marks, height, width


def _styles(archive: zipfile.ZipFile) -> list[tuple[str, bool]]:
    """Return each style's number format, if that matters, and whether it strikes through."""
    part = _part(archive, "xl/styles.bin")
    known, fonts, styles, in_cell_styles = dict(BUILT_IN), [], [], False
    for kind, start in _records(part):
        if kind == _FORMAT:
            known[struct.unpack_from("<H", part, start)[0]] = _string(part, start + 2)[0]
        elif kind == _FONT:
            fonts.append(bool(part[start + 2] & _STRUCK_FONT))
        elif kind in (_CELL_STYLES_BEGIN, _CELL_STYLES_END):
            in_cell_styles = kind == _CELL_STYLES_BEGIN
        elif kind == _STYLE and in_cell_styles:
            number, font = struct.unpack_from("<HH", part, start + 2)
            text = known.get(number, "")
            matters = as_shown(1, text) != 1 or shows_time(text)
            styles.append((text if matters else "", font < len(fonts) and fonts[font]))
    return styles


def _raised_texts(archive: zipfile.ZipFile) -> dict[int, str]:
    """Return the shared texts that change font, with their superscripts, by their numbers."""
    styles, part = _part(archive, "xl/styles.bin"), _part(archive, "xl/sharedStrings.bin")
    fonts = [styles[at + 6] == _RAISED_FONT for kind, at in _records(styles) if kind == _FONT]
    starts = (start for kind, start in _records(part) if kind == _SHARED_TEXT)
    found = {}
    for number, start in enumerate(starts if any(fonts) else ()):
        if part[start] & _HAS_RUNS:
            text, end = _string(part, start + 1)
            (count,) = struct.unpack_from("<I", part, end)
            runs = struct.iter_unpack("<HH", part[end + 4 : end + 4 + 4 * count])
            found[number] = raised_from(text, [(at, fonts[font]) for at, font in runs])
    return found


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b""


def _workbook(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Return each sheet's part of the archive, and whether dates count from 1904."""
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
    """Yield each record's type, and where its body starts."""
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
