"""Lays out tables for readers in a worksheet. Numbers stay numbers, with the window's digits."""

import math
import re
import textwrap
from collections.abc import Sequence
from datetime import date
from itertools import chain
from typing import Any

from core.display.table import Column, Rows, cap_note, rests_on_cap, with_ends_apart
from core.report.layout import GREY, HAIRLINE, INK
from core.results.quantity import DATE
from core.storage.workbook import header_format, sampled, write_text

_LINE_POINTS = 15
_TALLEST = 400
_NARROWEST, _WIDEST = 11, 90
_NUMBER = re.compile(r"[\d,]+(?:\.(\d+))?(m|bn|tn)?")


class ShownSheet:
    """A worksheet of sentences and tables, written from the top down. `row` is the next row."""

    def __init__(self, book: Any, name: str, widths: Sequence[float]) -> None:
        self._book, self._widths, self.row = book, widths, 0
        self.sheet = book.add_worksheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)  # A4
        self.sheet.fit_to_pages(1, 0)
        for place, width in enumerate(widths):
            self.sheet.set_column(place, place, width)

    def say(self, text: str, size: int = 11, colour: str = INK) -> None:
        """Writes a paragraph across all columns, in bold if its type is larger than usual."""
        looks = {"font_size": size, "bold": size > 11, "font_color": colour}
        format = self._book.add_format({**looks, "text_wrap": True, "valign": "top"})
        # A spreadsheet does not fit the height of merged cells.
        lines = _lines(text, sum(self._widths) * (11 / size) ** 1.5)
        self.sheet.set_row(self.row, min(lines * _LINE_POINTS * size / 11 + 4, _TALLEST))
        self.sheet.merge_range(self.row, 0, self.row, len(self._widths) - 1, "", format)
        write_text(self.sheet, self.row, 0, text, format)
        self.row += 1

    def table(self, contents: Rows, *, indent: int = 0) -> None:
        """Writes a table, with two columns for a range. `indent` clears a filter's buttons."""
        columns, rows = with_ends_apart(contents)
        widths = [*self._widths, *[_NARROWEST] * len(columns)]
        lines = max(_lines(c.title, w - 2 * indent) for c, w in zip(columns, widths, strict=False))
        self.sheet.set_row(self.row, lines * _LINE_POINTS + 4)
        for place, column in enumerate(columns):
            format = header_format(self._book, is_numeric=bool(column.spell))
            format.set_text_wrap()
            format.set_indent(indent if column.spell else 1)
            write_text(self.sheet, self.row, place, column.title, format)
        formats = []
        for place, column in enumerate(contents[0]):
            # Both ends of a range have the same decimals.
            ends, cells = with_ends_apart(([column], [[row[place]] for row in contents[1]]))
            formats += [self._formats(column, list(chain(*cells)), indent)] * len(ends)
        for row in rows:
            self.row += 1
            texts = ((v, w) for v, w in zip(row, widths, strict=False) if isinstance(v, str))
            if (lines := max((_lines(text, width - 1) for text, width in texts), default=1)) > 1:
                self.sheet.set_row(self.row, min(lines * _LINE_POINTS, _TALLEST))
            for place, (value, column) in enumerate(zip(row, columns, strict=True)):
                self._write(place, value, column, formats[place][rests_on_cap(value)])
        self.row += 1

    def _formats(self, column: Column, values: Sequence[Any], indent: int) -> list[Any]:
        """Makes a column's usual format, and the italic for figures that rest on the value cap."""
        looks: dict[str, Any] = {"valign": "top", "bottom": 1, "bottom_color": HAIRLINE}
        if column.spell:
            digits = _number_format(column, values)
            looks |= {"num_format": digits, "align": "right", "indent": indent}
        elif column.title == DATE.label:
            looks |= {"num_format": "d mmm yyyy", "align": "left", "indent": 1}
        else:
            looks |= {"text_wrap": True, "align": "left", "indent": 1}
        return [self._book.add_format({**looks, "italic": each}) for each in (False, True)]

    def _write(self, place: int, value: Any, column: Column, format: Any) -> None:
        if isinstance(value, str) and value and column.title == DATE.label:
            self.sheet.write_datetime(self.row, place, date.fromisoformat(value), format)
        elif isinstance(value, str) and value:
            write_text(self.sheet, self.row, place, value, format)
        elif not isinstance(value, str) and math.isfinite(value):
            self.sheet.write_number(self.row, place, value, format)
        else:
            self.sheet.write_blank(self.row, place, None, format)


def add_table_sheet(book: Any, name: str, contents: Rows, note: str = "") -> None:
    """Adds a sheet of one table, whose headings are the first row and stay in view."""
    columns, rows = with_ends_apart(contents)
    sample = sampled(rows)
    widths = [_width(column, [row[i] for row in sample]) for i, column in enumerate(columns)]
    page = ShownSheet(book, name, widths)
    page.table(contents, indent=2)
    page.sheet.freeze_panes(1, 1)
    page.sheet.repeat_rows(0)
    page.sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    page.row += 1
    if note := f"{note} {cap_note(rows)}".strip():
        page.say(note, 10, GREY)


def _lines(text: str, width: float) -> int:
    return 1 if len(text) <= width else len(textwrap.wrap(text, max(int(width), 1))) or 1


def _width(column: Column, values: Sequence[Any]) -> float:
    cells = (len(v) if isinstance(v, str) else len(f"{v:,.0f}") + 5 for v in values)
    word = max(map(len, column.title.split()), default=0)
    heading = max(word, len(column.title) // 2) + 6
    return min(max(_NARROWEST, heading, *(own + 3 for own in cells)), _WIDEST)


def _number_format(column: Column, values: Sequence[Any]) -> str:
    """Chooses Excel's format, with the decimals that most figures show. Millions are in full."""
    known = [each for each in values if not isinstance(each, str) and math.isfinite(each) and each]
    texts = [column.text(each) for each in sampled(known)]
    found = filter(None, map(_NUMBER.search, texts))
    counts = sorted(0 if each[2] else len(each[1] or "") for each in found)
    decimals = counts[2 * len(counts) // 3] if counts else 0
    digits = "#,##0" + (f".{'0' * decimals}" if decimals else "")
    digits += '"%"' * any(text.endswith("%") for text in texts)
    # Some columns give the sign as a word, as in "saves 2.8m" and "costs 2.8m".
    above, below = (re.match(r"[a-z]+ ", column.text(each)) for each in (1.0, -1.0))
    if above and below and above[0] != below[0]:
        return f'"{above[0]}"{digits};"{below[0]}"{digits};{digits}'
    return f"+{digits};-{digits};{digits}" if any("+" in text for text in texts) else digits
