"""xlsx and xlsm, as Excel and other programs write them.

The cells are streamed here. openpyxl refuses Strict Open XML and any style that strays from the
schema, and calamine reads error cells as empty and knows no number formats.
"""

from contextlib import suppress
from datetime import date
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import iterparse
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601
from openpyxl.utils.escape import unescape

from core.importing.files._number_formats import BUILT_IN, currency_shown, formatted
from core.importing.files._package import Package, attributes, local, within
from core.importing.sheet import Cell, FaultyCell, SheetFiller, tidy
from core.importing.words.footnotes import with_raised

_TRUE = ("1", "true")


class _CellStyle(NamedTuple):
    number_format: str = ""
    is_struck: bool = False


class _CellText(NamedTuple):
    text: str | None
    is_struck: bool


_PLAIN = _CellStyle()


def read(data: bytes, filler: SheetFiller) -> None:
    package = Package(data)
    part = package.workbook or ""
    book, links = package.tree(part), package.links(part)
    settings = {name: value for each in book for name, value in each.attrib.items()}
    reader = _Reader(package, part, filler)
    reader.never_calculated = settings.get("fullCalcOnLoad") in _TRUE
    for about in map(attributes, within(book, "sheets", "sheet")):
        kind, target = links[about["id"]] if about.get("id") else ("", "")
        if kind == "worksheet":
            sheet = filler.start(about.get("name", ""))
            sheet.hidden = about.get("state", "visible") != "visible"
            sheet.dates_from_1904 = settings.get("date1904") in _TRUE
            sheet.lacks_formats = reader.lacks_formats
            reader.read_sheet(target)


class _Reader:
    never_calculated = lacks_formats = False

    def __init__(self, package: Package, workbook: str, filler: SheetFiller) -> None:
        self._package, self._filler = package, filler
        self._styles: dict[str, _CellStyle] = {}
        try:
            self._styles |= _styles(package.tree(package.linked(workbook, "styles")))
        except ParseError:
            self.lacks_formats = True
        self._texts: list[_CellText] = []
        if part := package.linked(workbook, "sharedstrings"):
            with package.open(part) as source:
                for _, element in iterparse(source):
                    if local(element.tag) == "si":
                        filler.report(0, 0)
                        self._texts.append(self._text(element))
                        element.clear()

    def read_sheet(self, part: str) -> None:
        sheet, size, row = self._filler.sheets[-1], self._package.size(part), -1
        with self._package.open(part) as source:
            for _, element in iterparse(source):
                if (tag := local(element.tag)) == "row":
                    self._filler.report(source.tell(), size)
                    row = max(int(float(element.get("r") or row + 2)) - 1, 0)
                    self._read_row(element, row)
                    element.clear()
                elif tag == "mergeCell":
                    with suppress(ValueError, TypeError):
                        left, top, right, bottom = range_boundaries(element.get("ref", ""))
                        sheet.merged.append((range(top - 1, bottom), range(left - 1, right)))
        # The bids do not depend on these parts.
        with suppress(ParseError):
            self._read_comments(part)

    def _read_comments(self, part: str) -> None:
        sheet = self._filler.sheets[-1]
        for kind, target in self._package.links(part).values():
            comments = self._package.tree(target) if kind == "comments" else Element("")
            for comment in within(comments, "commentList", "comment"):
                with suppress(ValueError, TypeError):
                    left, top, _, _ = range_boundaries(comment.get("ref", ""))
                    sheet.comments[top - 1, left - 1] = tidy("".join(comment.itertext()))

    def _read_row(self, element: Element, row: int) -> None:
        sheet, column = self._filler.sheets[-1], -1
        if element.get("hidden") in _TRUE:
            sheet.hidden_rows.add(row)
        # Some programs write a row in several pieces.
        cells: list[Cell] = list(sheet.rows[row]) if row < len(sheet.rows) else []
        for child in element:
            letters = child.get("r", "").rstrip("0123456789").strip("$")
            column = column_index_from_string(letters) - 1 if letters else column + 1
            style = self._styles.get(child.get("s", "0"), _PLAIN)
            cell, is_struck = self._cell(child, style)
            if cell is not None:
                cells += [None] * (column + 1 - len(cells))
                cells[column] = cell
                if is_struck or style.is_struck:
                    sheet.struck.add((row, column))
                if currency := currency_shown(style.number_format):
                    self._filler.note_currency(row, column, currency)
        self._filler.put(row, cells)

    def _cell(self, element: Element, style: _CellStyle) -> tuple[Cell, bool]:
        """Return a cell's value, and whether its text is struck through."""
        kind, value, formula = element.get("t", "n"), "", None
        for child in element:
            if (tag := local(child.tag)) == "v":
                value = (child.text or "").strip()
            elif tag == "f":
                formula = child.text or ""
            elif tag == "is":
                return self._text(child)
        if kind == "s" and value:
            return self._texts[int(value)]
        cell = self._value(kind, value, style) if value else None
        # Libraries that cannot calculate save a formula's value as nothing, or as zero.
        is_unsaved = kind != "str" if cell is None else self.never_calculated and cell == 0
        if formula is not None and is_unsaved:
            return FaultyCell.unsaved(f"={formula}"), False
        return cell, False

    def _value(self, kind: str, value: str, style: _CellStyle) -> Cell:
        if kind == "e":
            return FaultyCell.error(value)
        if kind == "b":
            return "TRUE" if value.lower() in _TRUE else "FALSE"
        with suppress(ValueError):
            if kind == "d":
                moment = from_ISO8601(value)
                return moment if isinstance(moment, date) else str(moment)
            if kind == "n":
                number = int(value) if value.lstrip("-").isdecimal() else float(value)
                from_1904 = self._filler.sheets[-1].dates_from_1904
                return formatted(number, style.number_format, from_1904)
        return self._filler.shown(unescape(value))

    def _text(self, element: Element) -> _CellText:
        runs = [run for run in (element, *within(element, "r")) if _run_text(run)]
        text = with_raised((_run_text(run), _is_raised(run)) for run in runs)
        is_struck = all(_is_struck(*within(run, "rPr")) for run in runs)
        return _CellText(self._filler.text(unescape(text) if "_x" in text else text), is_struck)


def _run_text(run: Element) -> str:
    return "".join(part.text or "" for part in within(run, "t"))


def _is_raised(run: Element) -> bool:
    return any(each.get("val") == "superscript" for each in within(run, "rPr", "vertAlign"))


def _styles(root: Element) -> dict[str, _CellStyle]:
    """Return the cell styles by their numbers, which are text as in the cells' attributes."""
    formats = {str(number): code for number, code in BUILT_IN.items()}
    for each in within(root, "numFmts", "numFmt"):
        formats[each.get("numFmtId", "")] = each.get("formatCode", "")
    fonts = enumerate(within(root, "fonts", "font"))
    struck = {str(number) for number, font in fonts if _is_struck(font)}
    return {
        str(number): _CellStyle(
            formats.get(each.get("numFmtId", "0"), ""), each.get("fontId") in struck
        )
        for number, each in enumerate(within(root, "cellXfs", "xf"))
    }


def _is_struck(*fonts: Element) -> bool:
    return any(mark.get("val", "1") in _TRUE for font in fonts for mark in within(font, "strike"))
