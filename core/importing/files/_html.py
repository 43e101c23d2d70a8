"""Web pages, which many systems export as workbooks. All their tables make one sheet."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from core.importing.sheet import MOST_COLUMNS, Cell, Percent, SheetFiller
from core.importing.words.footnotes import with_raised

_STRIKING = ("s", "strike", "del")
_UNSEEN = ("script", "style", "title", "xml")
_BLOCKS = ("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_CHUNK = 2**12


def read(text: str, filler: SheetFiller) -> None:
    parser = _Parser(filler, _striking_classes(text))
    for start in range(0, len(text), _CHUNK):
        filler.report(start, len(text))
        parser.feed(text[start : start + _CHUNK])
    parser.close()
    parser.end_row()


def _striking_classes(text: str) -> set[str]:
    rules = (rule.rpartition("{") for rule in text.split("}") if "line-through" in rule)
    return {
        name
        for selectors, _, body in rules
        if "line-through" in body
        for name in re.findall(r"\.([\w-]+)\s*(?:td\s*)?(?:,|$)", selectors[-200:])
    }


@dataclass
class _OpenCell:
    width: int = 1
    height: int = 1
    number: str | None = None
    """The full value, which Excel writes beside the rounded one that is shown."""
    is_struck: bool = False
    parts: list[tuple[str, bool, bool]] = field(default_factory=list)
    """Each run of text, with whether it is struck through and whether it is raised."""


class _Parser(HTMLParser):
    def __init__(self, filler: SheetFiller, striking_classes: set[str]) -> None:
        super().__init__()
        self._filler, self._sheet, self._classes = filler, filler.sheets[-1], striking_classes
        self._row, self._cells = 0, list[Cell]()
        self._covered_until: dict[int, int] = {}
        self._cell: _OpenCell | None = None
        self._in_row = self._is_row_struck = self._is_unseen = self._is_raised = False
        self._striking: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        own = {name: value or "" for name, value in attrs}
        style = own.get("style", "").replace(" ", "").lower()
        strikes = "line-through" in style or bool(self._classes & set(own.get("class", "").split()))
        if tag in ("tr", "table"):
            self.end_row()
            self._in_row, self._is_row_struck = tag == "tr", strikes
            if "display:none" in style and tag == "tr":
                self._sheet.hidden_rows.add(self._row)
        elif tag in ("td", "th"):
            self._end_cell()
            self._in_row = True
            width, height = (_span(own.get(name, "")) for name in ("colspan", "rowspan"))
            self._cell = _OpenCell(width, height, own.get("x:num") or None, strikes)
        elif tag in _UNSEEN:
            self._is_unseen = True
        elif tag in _STRIKING or strikes:
            self._striking.append(tag)
        elif tag == "sup":
            self._is_raised = True
        elif tag in _BLOCKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        if tag in ("tr", "table"):
            self.end_row()
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag in _UNSEEN:
            self._is_unseen = False
        elif tag == "sup":
            self._is_raised = False
        elif tag in self._striking:
            self._striking.remove(tag)
        elif tag in _BLOCKS:
            self._break()

    def handle_data(self, data: str) -> None:
        if not self._is_unseen and (self._cell or (data.strip() and not self._in_row)):
            self._cell = self._cell or _OpenCell()
            self._cell.parts.append((data, bool(self._striking), self._is_raised))

    def end_row(self) -> None:
        self._end_cell()
        if self._cells or self._in_row:
            self._filler.put(self._row, self._cells)
            self._row += 1
        self._cells, self._in_row, self._is_row_struck = [], False, False

    def _break(self) -> None:
        """End a paragraph: with a space inside a table, and with a new row outside one."""
        if self._in_row:
            self.handle_data(" ")
        else:
            self.end_row()

    def _end_cell(self) -> None:
        cell, self._cell, self._striking = self._cell, None, []
        self._is_raised = False
        if cell is None:
            return
        while self._covered_until.get(len(self._cells), 0) > self._row:
            self._cells.append(None)
        rows = range(self._row, self._row + cell.height)
        columns = range(len(self._cells), len(self._cells) + cell.width)
        self._filler.check_size(columns=columns.stop)
        self._covered_until |= dict.fromkeys(columns, rows.stop)
        value = self._value(cell)
        self._cells += [value, *[None] * (cell.width - 1)]
        if len(rows) * len(columns) > 1:
            self._sheet.merged.append((rows, columns))
        is_struck = all(is_struck for text, is_struck, _ in cell.parts if text.strip())
        if value is not None and (is_struck or cell.is_struck or self._is_row_struck):
            self._sheet.struck.add((rows.start, columns.start))

    def _value(self, cell: _OpenCell) -> Cell:
        shown = self._filler.shown(with_raised((text, up) for text, _, up in cell.parts))
        is_figure = isinstance(shown, str) and re.fullmatch(r"-?(0[.,]|[1-9])[\d.,' ]*%?", shown)
        if not (is_figure and re.fullmatch(r"-?\d+(\.\d+)?(E-?\d\d?)?", cell.number or "")):
            return shown
        number = float(cell.number or 0)
        return Percent(f"{number * 100:.15g}") if "%" in str(shown) else number


def _span(text: str) -> int:
    return min(max(int(text), 1), MOST_COLUMNS) if text.isdecimal() and len(text) < 9 else 1
