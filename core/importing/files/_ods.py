"""OpenDocument spreadsheets.

They are streamed here, because the libraries lose error cells and percent formats, or build
every repeated cell in memory before the size can be checked.
"""

import io
import re
import zipfile
from datetime import datetime
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from core.importing.sheet import (
    MOST_COLUMNS,
    Cell,
    FaultyCell,
    SheetFiller,
    as_shown,
    password_error,
)
from core.importing.words.footnotes import with_raised

_OASIS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _OFFICE, _TEXT, _STYLE = (_OASIS % name for name in ("table", "office", "text", "style"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DEFAULT_STYLE = _TABLE + "default-cell-style-name"
_POSITION = _STYLE + "text-position"
_LINE_THROUGH = _STYLE + "text-line-through-style"


def read(data: bytes, filler: SheetFiller) -> None:
    archive = zipfile.ZipFile(io.BytesIO(data))
    is_sealed = "encrypted-package" in archive.namelist()
    if is_sealed or b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise password_error(filler.file)
    size, row = archive.getinfo("content.xml").file_size, 0
    hidden_styles, striking, raising = set(), set[str](), set[str]()
    of_columns: list[str | None] = []
    with archive.open("content.xml") as source:
        for event, element in iterparse(source, events=("start", "end")):
            if event == "start":
                if element.tag == _TABLE + "table":
                    sheet, row, of_columns = filler.start(element.get(_TABLE + "name", "")), 0, []
                    sheet.hidden = element.get(_TABLE + "style-name") in hidden_styles
            elif element.tag == _TABLE + "table-row":
                filler.report(source.tell(), size)
                _mark_raised(element, raising)
                row = _read_row(element, row, filler, striking, of_columns)
                element.clear()
            elif element.tag == _TABLE + "table-column":
                count = min(_count(element, "columns-repeated"), MOST_COLUMNS - len(of_columns))
                of_columns += [element.get(_DEFAULT_STYLE)] * count
            elif element.tag == _STYLE + "style":
                if any(part.get(_TABLE + "display") == "false" for part in element):
                    hidden_styles.add(element.get(_STYLE + "name"))
                if any(part.get(_LINE_THROUGH, "none") != "none" for part in element):
                    striking.add(element.get(_STYLE + "name", ""))
                if any(re.match(r"super|[1-9]", part.get(_POSITION, "")) for part in element):
                    raising.add(element.get(_STYLE + "name", ""))


def _mark_raised(row: Element, raising: set[str]) -> None:
    for paragraph in row.iter(_TEXT + "p") if raising else ():
        if any(part.get(_TEXT + "style-name") in raising for part in paragraph):
            runs = [(paragraph.text or "", False)]
            for part in paragraph:
                runs += [(_text(part), part.get(_TEXT + "style-name") in raising)]
                runs += [(part.tail or "", False)]
            paragraph.clear()
            paragraph.text = with_raised(runs)


def _read_row(
    element: Element,
    row: int,
    filler: SheetFiller,
    striking: set[str],
    of_columns: list[str | None],
) -> int:
    """Read a row and return the next one's number. `of_columns` are the columns' styles."""
    cells: list[Cell] = []
    sheet, column, struck = filler.sheets[-1], 0, list[int]()
    for child in element:
        repeats = _count(child, "columns-repeated")
        cell = _convert(child, filler) if child.tag == _TABLE + "table-cell" else None
        if cell is not None:
            filler.check_size(columns=column + repeats)
            cells += [None] * (column - len(cells)) + [cell] * repeats
            height, width = _count(child, "rows-spanned"), _count(child, "columns-spanned")
            if height * width > 1:
                sheet.merged.append((range(row, row + height), range(column, column + width)))
            for note in child.findall(_OFFICE + "annotation"):
                sheet.comments[row, column] = " ".join(map(_text, note.findall(_TEXT + "p")))
            usual = element.get(_DEFAULT_STYLE) or next(iter(of_columns[column : column + 1]), None)
            if striking and _is_struck(child, usual, striking):
                struck += range(column, column + repeats)
        column += repeats
    rows = range(row, row + _count(element, "rows-repeated"))
    if cells:
        filler.check_size(rows.stop, cells=len(rows) * len(cells))
        for number in rows:
            filler.put(number, cells)
            sheet.struck.update((number, each) for each in struck)
        if element.get(_TABLE + "visibility", "visible") != "visible":
            sheet.hidden_rows.update(rows)
    return rows.stop


def _is_struck(cell: Element, usual_style: str | None, striking: set[str]) -> bool:
    spans = (each for each in cell.iter() if each.get(_TEXT + "style-name") in striking)
    whole = "".join(map(_text, cell.findall(_TEXT + "p")))
    is_all_struck = bool(whole) and "".join(map(_text, spans)) == whole
    return cell.get(_TABLE + "style-name", usual_style) in striking or is_all_struck


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _convert(element: Element, filler: SheetFiller) -> Cell:
    kind, formula = element.get(_OFFICE + "value-type"), element.get(_TABLE + "formula")
    paragraphs = element.findall(_TEXT + "p")
    text = " ".join(map(_text, paragraphs))
    if element.get(_CALC_TYPE) == "error" or isinstance(filler.shown(text), FaultyCell):
        return FaultyCell.error(text)
    if kind in ("float", "currency", "percentage"):
        number = float(element.attrib[_OFFICE + "value"])
        if text.isdecimal() and text.startswith("0") and int(text) == number != 0:
            return text
        return as_shown(number, "0%" if kind == "percentage" else "")
    if kind == "date":
        return datetime.fromisoformat(element.attrib[_OFFICE + "date-value"])
    if kind == "boolean":
        return element.attrib[_OFFICE + "boolean-value"].upper()
    if formula and kind is None and not paragraphs:
        return FaultyCell.unsaved(formula)
    return filler.text(element.get(_OFFICE + "string-value") or text)


def _text(element: Element) -> str:
    if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
