"""A document as an A4 PDF, with its fonts embedded."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fpdf import FPDF, FontFace
from fpdf.enums import TableBordersLayout, TableBorderStyle, TableCellStyle

from core import __version__
from core.display.table import has_marks, marked_text, rests_on_cap
from core.progress import Monitor
from core.report import _fonts, layout
from core.report.blocks import (
    Block,
    ContentsList,
    Figure,
    KeyNumbers,
    SideBySide,
    Table,
    Text,
    headings_after,
    texts_of,
)
from core.report.layout import STYLES
from core.text.words import shortened

_FAMILY = "dejavu"
_TABLE_SIZES = (STYLES["cell"].size, 7.0, 6.0, 5.0)
_SHORT_TABLE = 20
_MOST_KEPT = 45
_LONGEST_CELL = 600
_CONTENTS_LINE = 5.5
# Shaping is slow, and these scripts read correctly without it.
_PLAIN = re.compile(r"[\x00-\u02ff\u0370-\u052f\u1e00-\u1fff\u2010-\u2027\u2030-\u2bff]*")


def pdf_report(blocks: Sequence[Block], title: str, monitor: Monitor) -> bytes:
    pdf = _Pages(blocks, monitor)
    pdf.set_title(title)
    pdf.lay_out()
    return bytes(pdf.output())


def page_count(blocks: Sequence[Block], spare: float = 0) -> int:
    """Counts the pages that blocks take, with `spare` millimetres free at the foot of each."""
    pdf = _Pages(blocks, Monitor(), is_draft=True)
    pdf.set_auto_page_break(True, layout.MARGIN + spare)
    pdf.lay_out()
    return pdf.pages_count


class _TableLines(TableBordersLayout):
    """A rule under the headings, and a hairline under each row."""

    def cell_style_getter(self, row_idx: int, *_: Any, **__: Any) -> TableCellStyle:
        rule = TableBorderStyle(0.35, _rgb(layout.RULE))
        hairline = TableBorderStyle(0.15, _rgb(layout.HAIRLINE))
        # A row's ground covers the line above it, so that is drawn again.
        top = False if row_idx == 0 else rule if row_idx == 1 else hairline
        return TableCellStyle(top=top, bottom=hairline if row_idx else rule)


class _Pages(FPDF):
    """Lays blocks out on pages. A draft leaves the plots undrawn, and serves to count the pages."""

    def __init__(
        self, blocks: Sequence[Block], monitor: Monitor, *, is_draft: bool = False
    ) -> None:
        super().__init__(format=(layout.WIDTH, layout.HEIGHT))
        self._blocks, self._monitor, self._is_draft = blocks, monitor, is_draft
        self._places: dict[int, tuple[int, float]] = {}
        self.set_creator(f"Stopout {__version__}")
        self.set_lang("en")
        self.set_margins(layout.MARGIN, layout.MARGIN)
        self.set_auto_page_break(True, layout.MARGIN)
        # Otherwise a name such as {nb} would become the number of pages.
        self.alias_nb_pages(None)  # type: ignore[arg-type]
        self.add_font(_FAMILY, "", _fonts.REGULAR)
        self.add_font(_FAMILY, "B", _fonts.BOLD)
        if any(has_marks(each.rows) for each in blocks if isinstance(each, Table)):
            self.add_font(_FAMILY, "I", _fonts.ITALIC)
        all_text = "".join(text for block in blocks for text in texts_of(block))
        families, self._missing = _fonts.further_fonts(all_text)
        others = [f"other{number}" for number in range(len(families))]
        for name, path in zip(others, families.values(), strict=True):
            self.add_font(name, "", path)
        self.set_fallback_fonts(others, exact_match=False)
        self.c_margin = 0
        self.add_page()

    def lay_out(self) -> None:
        for place, block in enumerate(self._blocks):
            self._monitor.check()
            match block:
                case Text():
                    self._text(block, place)
                case Figure() | SideBySide():
                    self._figures(block)
                case KeyNumbers():
                    self._key_numbers(block)
                case Table():
                    self._grid(block)
                case ContentsList():
                    self._contents(block, place)

    def footer(self) -> None:
        self.set_y(-13)
        self._use_style("small")
        unprinted = ". [U+…] stands for a character that no font here has." * bool(self._missing)
        self.cell(0, 5, f"{layout.FOOTER}{self.page_no()}{unprinted}", align="C")

    def _text(self, block: Text, place: int) -> None:
        style, is_heading = STYLES[block.style], block.is_heading
        if block.opens_page and self.y > self.t_margin:
            self.add_page()
        self._make_room(self._room_under(place) if is_heading else 2 * style.line, style.before)
        if is_heading:
            self._places[place] = self.page, self.y
            self.start_section(block.text, int(block.style == "subsection"), strict=False)
        if style.mark:
            self._use_style(block.style, style.mark_colour)
            self.cell(layout.INDENT, style.line, style.mark)
        self._paragraph(block.text, block.style)
        if block.style == "dateline":
            self.set_draw_color(layout.BLUE)
            self.set_line_width(0.35)
            self.line(self.l_margin, self.y - 1, self.l_margin + self.epw, self.y - 1)
            self.ln(1)

    def _paragraph(self, text: str, name: str, width: float = 0) -> None:
        style, text = STYLES[name], self._prepare(text, name)
        self.set_fill_color(242)
        code: dict[str, Any] = {"fill": True, "padding": 1.5} if name == "code" else {}
        self.multi_cell(width, style.line, text, align="L", new_x="LMARGIN", new_y="NEXT", **code)
        self.ln(style.after)

    def _height(self, text: str, name: str, width: float = 0) -> float:
        if not text:
            return 0.0
        style, text = STYLES[name], self._prepare(text, name)
        lines: Any = self.multi_cell(width or self.epw, 1, text, dry_run=True, output="LINES")
        return len(lines) * style.line + style.after

    def _figure_heights(self, block: Figure | SideBySide) -> tuple[float, float, float]:
        """Measures the captions, the plots and the notes, in millimetres."""
        figures, (width, height) = _figures_in(block), block.size
        above = max(self._height(each.caption, "caption", width) for each in figures)
        below = max(self._height(each.note, "small", width) for each in figures)
        return above, height, below

    def _figures(self, block: Figure | SideBySide) -> None:
        width, _ = block.size
        above, height, below = self._figure_heights(block)
        self._make_room(above + height + below, STYLES["caption"].before)
        top = self.y
        for column, figure in enumerate(_figures_in(block)):
            left = self.l_margin + column * (width + layout.GUTTER)
            if figure.caption:
                self.set_xy(left, top)
                self._paragraph(figure.caption, "caption", width)
            if not self._is_draft:
                # The outlines of a figure's text have no colour of their own.
                self.set_fill_color(0)
                svg = io.BytesIO(figure.drawing.image("svg", width, height))
                self.image(svg, left, top + above, width, height, alt_text=figure.caption)
            if figure.note:
                self.set_xy(left, top + above + height)
                self._paragraph(figure.note, "small", width)
        self.set_y(top + above + height + (below or 1))

    def _key_numbers(self, block: KeyNumbers) -> None:
        padding, step = layout.PANEL_PADDING, self.epw / len(block.numbers)
        width = step - 2 * padding
        above = max(self._height(number, "key number", width) for number, _ in block.numbers)
        below = max(self._height(label, "key label", width) for _, label in block.numbers)
        height = above + below + 2 * padding
        self._make_room(height, 0)
        top = self.y
        self.set_fill_color(layout.PANEL)
        self.rect(self.l_margin, top, self.epw, height, "F")
        for column, (number, label) in enumerate(block.numbers):
            for text, name, down in ((number, "key number", 0.0), (label, "key label", above)):
                self.set_xy(self.l_margin + column * step + padding, top + padding + down)
                self._paragraph(text, name, width)
        self.set_y(top + height + STYLES["small"].after)

    def _grid(self, table: Table) -> None:
        self._make_room(self._room_for(table), STYLES["caption"].before * bool(table.caption))
        if table.caption:
            self._paragraph(table.caption, "caption")
        headers, *rows = (
            [marked_text(_fonts.spelt_out(own, self._missing), rests_on_cap(own)) for own in row]
            for row in (table.headers, *table.rows)
        )
        table = replace(table, headers=headers, rows=rows)
        self._prepare("".join(texts_of(table)), "cell")
        widths, down, side = self._fit_columns(table), layout.ROW_PADDING, layout.CELL_PADDING
        # Text needs to stand clear of a right-aligned number before it.
        pairs = zip([False, *table.is_numeric], table.is_numeric, strict=False)
        paddings = [(down, 0.0, down, 1.5 * side) if a and not b else None for a, b in pairs]
        self.set_fill_color(255)
        with self.table(
            col_widths=widths,
            text_align=["RIGHT" if is_numeric else "LEFT" for is_numeric in table.is_numeric],
            borders_layout=_TableLines(),
            headings_style=FontFace(emphasis="BOLD"),
            line_height=layout.Style(self.font_size_pt).line,
            padding=(down, side),
            v_align="TOP",
        ) as drawn:
            for row in (headers, *rows):
                self._monitor.check()
                cells = drawn.row(v_align="BOTTOM" if row is headers else "TOP")
                for text, padding in zip(row, paddings, strict=True):
                    # A row cannot be taller than a page.
                    is_long = len(text) > _LONGEST_CELL
                    cells.cell(
                        shortened(text, _LONGEST_CELL) if is_long else text,
                        padding=padding,
                        style=FontFace(emphasis="ITALICS") if rests_on_cap(text) else None,
                    )
        self.ln(1.5 if table.note else 2.5)
        if table.note:
            self._paragraph(table.note, "small")

    def _fit_columns(self, table: Table) -> list[float]:
        """Sets the largest font that breaks no number or word, and gives the columns' widths."""
        for size in _TABLE_SIZES:
            self.set_font(_FAMILY, "B", size)
            natural, least = table.widths(self._width, partial(self._width, bold=False))
            if sum(least) <= self.epw:
                break
        self.set_font(_FAMILY, "", size)
        return table.fitted_widths(natural, least, self.epw)

    def _width(self, text: str, *, bold: bool = True) -> float:
        self.set_font(style="B" if bold else "")
        return float(self.get_string_width(text)) + layout.CELL_ALLOWANCE

    def _contents(self, block: ContentsList, place: int) -> None:
        """Keeps a page for the contents list, which is filled once every heading has its page."""
        headings = headings_after(self._blocks, place)
        self.add_page()
        self.start_section(block.title)
        self._paragraph(block.title, "title")
        self.ln(3)
        on_page = int((self.page_break_trigger - self.y) / _CONTENTS_LINE)
        if len(headings) > on_page:
            headings = [each for each in headings if each[1].style == "section"][:on_page]
        self.insert_toc_placeholder(lambda *_: self._list_headings(headings))

    def _list_headings(self, headings: Sequence[tuple[int, Text]]) -> None:
        self.set_draw_color(layout.HAIRLINE)
        self.set_line_width(0.15)
        for place, heading in headings:
            (page, y), is_section = self._places[place], heading.style == "section"
            link, indent = self.add_link(y=y, page=page), 0 if is_section else layout.INDENT
            name = "subsection" if is_section else "body"
            text = self._prepare(_fonts.cut_to(" ".join(heading.text.split()), 70), name)
            self.set_x(self.l_margin + indent)
            end = self.x + self.get_string_width(text) + 2
            self.line(end, self.y + 3.8, self.l_margin + self.epw - 7, self.y + 3.8)
            self.cell(self.epw - indent - 12, _CONTENTS_LINE, text, link=link)
            self.cell(12, _CONTENTS_LINE, str(page), align="R", link=link)
            self.ln()

    def _room_for(self, table: Table) -> float:
        """Gives the height to keep free for a table. A short one stays whole on one page."""
        row = STYLES["cell"].line + 2 * layout.ROW_PADDING
        words = self._height(table.caption, "caption") + self._height(table.note, "small")
        return words + row * (2 + (len(table.rows) if len(table.rows) <= _SHORT_TABLE else 4))

    def _room_under(self, place: int) -> float:
        """Gives the height that keeps a heading with a figure or table that soon follows it."""
        room = 12.0
        for block in self._blocks[place + 1 : place + 5]:
            match block:
                case Table():
                    return room + self._room_for(block)
                case Figure() | SideBySide():
                    return room + sum(self._figure_heights(block))
                case Text(text, "body" | "small" | "subsection" as style) if room < _MOST_KEPT:
                    room += self._height(text, style) + STYLES[style].before
                case _:
                    break
        return max(room, 22.0)

    def _make_room(self, height: float, gap: float) -> None:
        if self.y > self.t_margin and self.will_page_break(height + gap):
            self.add_page()
        elif self.y > self.t_margin and gap:
            self.ln(gap)

    def _use_style(self, name: str, colour: str = "") -> None:
        style = STYLES[name]
        self.set_font(_FAMILY, "B" if style.bold else "", style.size)
        self.set_text_color(colour or style.colour)

    def _prepare(self, text: str, name: str) -> str:
        """Sets the style and the shaping, and gives the text as it can be printed."""
        text = _fonts.spelt_out(text, self._missing)
        self._use_style(name)
        self.set_text_shaping(not _PLAIN.fullmatch(text))
        return text


def _figures_in(block: Figure | SideBySide) -> list[Figure]:
    return [block] if isinstance(block, Figure) else [block.left, block.right]


def _rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue
