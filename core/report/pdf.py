"""A report as an A4 PDF, with its fonts embedded."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from fpdf import FPDF, FontFace

from core import __version__
from core.display.pictures import shortened
from core.progress import Monitor
from core.report import _fonts
from core.report._blocks import Block, Figure, Table, Text

_FAMILY = "dejavu"
_GREY, _INK, _BLUE = (85, 85, 85), (20, 20, 20), (0, 90, 142)
_PADDING = 1.2
_TABLE_SIZES = (8.0, 7.0, 6.0, 5.0)
# Shaping is slow, and these scripts read correctly without it.
_PLAIN = re.compile(r"[\x00-\u02ff\u0370-\u052f\u1e00-\u1fff\u2010-\u2027\u2030-\u2bff]*")


class _Style(NamedTuple):
    size: float
    bold: bool = False
    colour: tuple[int, int, int] = _INK
    before: float = 0.0
    after: float = 2.0
    room: float = 0.0
    """The height that must be left on the page, to keep a heading with what follows."""


_STYLES = {
    "title": _Style(16, bold=True, after=1),
    "section": _Style(13, bold=True, before=5, room=45),
    "subsection": _Style(10.5, bold=True, before=3, after=1, room=30),
    "answer": _Style(12, bold=True, colour=_BLUE, before=3, after=3),
    "body": _Style(9.5),
    "item": _Style(9.5, after=1.2, room=6),
    "small": _Style(8, colour=_GREY, after=3),
    "code": _Style(8),
    "caption": _Style(8.5, bold=True, before=3, after=1, room=32),
}


def pdf_report(blocks: Sequence[Block], title: str, monitor: Monitor) -> bytes:
    pdf = _Pages(title, "".join(text for block in blocks for text in _texts(block)))
    figures, tables = count(1), count(1)
    for place, block in enumerate(blocks):
        monitor.check()
        if isinstance(block, Text):
            pdf.paragraph(block.text, block.style, _room_under(blocks, place))
        elif isinstance(block, Figure):
            pdf.figure(block, next(figures))
        else:
            pdf.grid(block, next(tables), monitor)
    if pdf.missing:
        pdf.paragraph("Characters that no font here could print are given as [U+…].", "small")
    return bytes(pdf.output())


class _Pages(FPDF):
    def __init__(self, title: str, all_text: str) -> None:
        super().__init__(format="A4")
        self.set_title(title)
        self.set_creator(f"Stopout {__version__}")
        self.set_lang("en")
        self.set_margins(18, 18)
        self.set_auto_page_break(True, 18)
        # Otherwise a name such as {nb} would become the number of pages.
        self.alias_nb_pages(None)  # type: ignore[arg-type]
        self.add_font(_FAMILY, "", _fonts.REGULAR)
        self.add_font(_FAMILY, "B", _fonts.BOLD)
        families, self.missing = _fonts.further_fonts(all_text)
        others = [f"other{number}" for number in range(len(families))]
        for name, path in zip(others, families.values(), strict=True):
            self.add_font(name, "", path)
        self.set_fallback_fonts(others, exact_match=False)
        self.c_margin = 0
        self.add_page()

    def footer(self) -> None:
        self.set_y(-13)
        self.set_font(_FAMILY, size=8)
        self.set_text_color(_GREY)
        self.cell(0, 5, f"Stopout {__version__}, page {self.page_no()}", align="C")

    def paragraph(self, text: str, name: str, room: float = 0) -> None:
        style, text = _STYLES[name], _fonts.spelt_out(text, self.missing)
        self._make_room(max(style.room, room), style.before)
        self.set_font(_FAMILY, "B" if style.bold else "", style.size)
        self.set_text_color(style.colour)
        self._shape_if_needed(text)
        height = style.size * 0.5
        if name in ("section", "subsection"):
            self.start_section(text, int(name == "subsection"))
        if name == "item":
            self.cell(5, height, "•")
        self.set_fill_color(242)
        code: dict[str, Any] = {"fill": True, "padding": 1.5} if name == "code" else {}
        self.multi_cell(0, height, text, align="L", new_x="LMARGIN", new_y="NEXT", **code)
        self.ln(style.after)

    def figure(self, figure: Figure, number: int) -> None:
        found = re.search(rb'viewBox="0 0 ([\d.]+) ([\d.]+)"', figure.svg)
        assert found is not None
        height = self.epw * float(found[2]) / float(found[1])
        self._make_room(height + 8 + len(figure.caption) / 30, 2)
        # The outlines of a figure's text have no colour of their own.
        self.set_fill_color(0)
        self.image(io.BytesIO(figure.svg), w=self.epw, alt_text=figure.caption)
        self.paragraph(f"Figure {number}. {figure.caption}", "small")

    def grid(self, table: Table, number: int, monitor: Monitor) -> None:
        self.paragraph(f"Table {number}. {table.caption}", "caption", _room_for(table))
        headers, *rows = (
            [_fonts.spelt_out(text, self.missing) for text in row]
            for row in (table.headers, *table.rows)
        )
        table = replace(table, headers=headers, rows=rows)
        self._shape_if_needed("".join(_texts(table)))
        widths = self._fit(table)
        # Text needs to stand clear of a right-aligned number before it.
        pairs = zip([False, *table.is_numeric], table.is_numeric, strict=False)
        paddings = [(0.5, 0.0, 0.5, 2 * _PADDING) if a and not b else None for a, b in pairs]
        self.set_draw_color(120)
        self.set_fill_color(255)
        with self.table(
            col_widths=widths,
            text_align=["RIGHT" if is_numeric else "LEFT" for is_numeric in table.is_numeric],
            borders_layout="SINGLE_TOP_LINE",
            cell_fill_color=244,
            cell_fill_mode="EVEN_ROWS",
            headings_style=FontFace(emphasis="BOLD"),
            line_height=self.font_size * 1.3,
            padding=(0.5, _PADDING),
            v_align="TOP",
        ) as drawn:
            for row in (headers, *rows):
                monitor.check()
                cells = drawn.row()
                for text, padding in zip(row, paddings, strict=True):
                    # A row cannot be taller than a page.
                    cells.cell(shortened(text, 600) if len(text) > 600 else text, padding=padding)
        self.ln(1.5)
        self.paragraph(table.note, "small") if table.note else self.ln(2)

    def _fit(self, table: Table) -> list[float]:
        """Sets the largest font at which no number or word is broken."""
        for size in _TABLE_SIZES:
            self.set_font(_FAMILY, "B", size)
            natural, least = table.widths(self._width, lambda text: self._width(text, bold=False))
            if sum(least) <= self.epw:
                break
        self.set_font(_FAMILY, "", size)
        return table.shared(natural, least, self.epw)

    def _width(self, text: str, *, bold: bool = True) -> float:
        self.set_font(style="B" if bold else "")
        return float(self.get_string_width(text)) + 2 * _PADDING + 0.3

    def _make_room(self, height: float, gap: float) -> None:
        if self.will_page_break(height + gap):
            self.add_page()
        elif self.y > self.t_margin and gap:
            self.ln(gap)

    def _shape_if_needed(self, text: str) -> None:
        if _PLAIN.fullmatch(text):
            self.set_text_shaping(False)
        else:
            self.set_text_shaping(True)


def _room_for(table: Table) -> float:
    """A short table stays on one page."""
    is_short = len(table.rows) <= 20
    return 24 + 5 * len(table.rows) + len(table.note) / 30 if is_short else 35


def _room_under(blocks: Sequence[Block], place: int) -> float:
    """Keeps a heading with a figure or table that follows it, at once or after a paragraph."""
    heading, *following = blocks[place : place + 3]
    if isinstance(heading, Text) and heading.style.endswith("section"):
        room = 15.0
        for block in following:
            if not isinstance(block, Text):
                return room + (80 if isinstance(block, Figure) else _room_for(block))
            if block.style != "body":
                break
            room += 5 + len(block.text) / 18
    return 0.0


def _texts(block: Block) -> Iterator[str]:
    if isinstance(block, Table):
        yield from (block.caption, block.note, *block.headers)
        yield from (text for row in block.rows for text in row)
    else:
        yield block.text if isinstance(block, Text) else block.caption
