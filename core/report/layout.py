"""The page, type and colours that documents share. Lengths are in millimetres."""

from typing import NamedTuple

from core import __version__

WIDTH, HEIGHT, MARGIN = 210.0, 297.0, 18.0
TEXT_WIDTH = WIDTH - 2 * MARGIN
GUTTER = 6.0
HALF_WIDTH = (TEXT_WIDTH - GUTTER) / 2
INDENT = 5.0
CELL_PADDING = 1.2
"""The space to the left and to the right of the text in a table's cell."""
CELL_ALLOWANCE = 2 * CELL_PADDING + 0.3
"""How much wider a table's cell is than its text."""
ROW_PADDING = 0.7
PANEL_PADDING = 2.5
"""The space around key numbers."""
INK, GREY, BLUE = "#141414", "#555555", "#005A8E"
GREEN, AMBER, RED = "#007A59", "#C98500", "#B83A00"
RULE, HAIRLINE, PANEL = "#555555", "#D9D9D9", "#EEF4F8"
FOOTER = f"Stopout {__version__}, page "
_LEADING = 0.48


class Style(NamedTuple):
    """How a paragraph looks: its type, the space before and after it, and its mark in a list."""

    size: float
    """The size of the type, in points."""
    bold: bool = False
    colour: str = INK
    before: float = 0.0
    after: float = 2.0
    mark: str = ""
    mark_colour: str = INK

    @property
    def line(self) -> float:
        return self.size * _LEADING


STYLES = {
    "title": Style(17, bold=True, after=1),
    "dateline": Style(9, colour=GREY, after=3),
    "section": Style(12, bold=True, colour=BLUE, before=4, after=1.5),
    "subsection": Style(10, bold=True, before=3, after=1),
    "answer": Style(13, bold=True, colour=BLUE, before=2, after=2.5),
    "body": Style(9.5),
    "item": Style(9.5, after=1.2, mark="•"),
    "reassurance": Style(9.5, after=1.2, mark="●", mark_colour=GREEN),
    "doubt": Style(9.5, after=1.2, mark="▲", mark_colour=AMBER),
    "serious": Style(9.5, after=1.2, mark="■", mark_colour=RED),
    "remark": Style(9.5, after=1.2, mark="○", mark_colour=GREY),
    "small": Style(8, colour=GREY, after=2.5),
    "code": Style(8),
    "caption": Style(9, bold=True, before=2.5, after=1),
    "cell": Style(8, after=0),
    "key number": Style(14, bold=True, colour=BLUE, after=0),
    "key label": Style(8, colour=GREY, after=0),
}
