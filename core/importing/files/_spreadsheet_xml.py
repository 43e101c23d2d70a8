"""XML Spreadsheet 2003, which reporting systems often save as .xls."""

import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from core.importing.files._package import attributes, local, within
from core.importing.sheet import Cell, FaultyCell, SheetFiller, as_shown
from core.importing.words.footnotes import with_raised

_Styles = dict[str, dict[str, str]]
"""The attributes of each style's font and number format, by the style's id."""


def read(text: str, filler: SheetFiller) -> None:
    source, row = io.StringIO(text.lstrip()), 0
    styles: _Styles = {}
    for event, element in iterparse(source, events=("start", "end")):
        tag = local(element.tag)
        if event == "start":
            if tag == "Worksheet":
                filler.start(attributes(element).get("Name", ""))
                row = 0
        elif tag == "Style":
            own = attributes(element)
            parts = {name: value for part in element for name, value in attributes(part).items()}
            styles[own.get("ID", "")] = styles.get(own.get("Parent", ""), {}) | parts
        elif tag == "Row":
            filler.report(source.tell(), len(text))
            row = _read_row(element, row, styles, filler)
            element.clear()
        elif tag == "Visible":
            filler.sheets[-1].hidden = "Hidden" in (element.text or "")


def _read_row(element: Element, row: int, styles: _Styles, filler: SheetFiller) -> int:
    """Read a row, and return the number of the next."""
    sheet, about, column = filler.sheets[-1], attributes(element), 0
    row = max(int(about.get("Index", row + 1)) - 1, row)
    cells: list[Cell] = []
    for child in within(element, "Cell"):
        own = attributes(child)
        column = max(int(own.get("Index", column + 1)) - 1, column)
        height, width = (1 + int(own.get(name, 0)) for name in ("MergeDown", "MergeAcross"))
        filler.check_size(columns=column + width)
        style = styles.get(own.get("StyleID", about.get("StyleID", "")), {})
        if (cell := _convert(child, style.get("Format", ""), filler)) is not None:
            cells += [*[None] * (column - len(cells)), cell]
            if style.get("StrikeThrough") == "1":
                sheet.struck.add((row, column))
        if height * width > 1:
            sheet.merged.append((range(row, row + height), range(column, column + width)))
        column += width
    filler.put(row, cells)
    if about.get("Hidden") == "1":
        sheet.hidden_rows.add(row)
    return row + 1 + int(about.get("Span", 0))


def _convert(element: Element, number_format: str, filler: SheetFiller) -> Cell:
    data, formula = next(within(element, "Data"), None), attributes(element).get("Formula")
    kind, text = (None, "") if data is None else (attributes(data).get("Type"), _text(data))
    if formula and not text and kind != "String":
        return FaultyCell.unsaved(formula)
    if kind == "Error":
        return FaultyCell.error(text)
    if kind == "Boolean":
        return "TRUE" if text == "1" else "FALSE"
    with suppress(ValueError):
        if kind == "Number":
            return as_shown(float(text), "0%" if number_format == "Percent" else number_format)
        if kind == "DateTime":
            moment = datetime.fromisoformat(text).replace(tzinfo=None)
            return moment if moment.year >= 1900 else str(moment.time())
    return filler.shown(text)


def _text(data: Element) -> str:
    return with_raised(_runs(data, is_raised=False)).strip()


def _runs(element: Element, *, is_raised: bool) -> Iterator[tuple[str, bool]]:
    is_raised |= local(element.tag) == "Sup"
    yield element.text or "", is_raised
    for part in element:
        yield from _runs(part, is_raised=is_raised)
        yield part.tail or "", is_raised
