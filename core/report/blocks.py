"""What a report is made of. All text in it is plain text."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from core.display.remedies import Check
from core.display.table import Rows, cap_note, marked_text, rests_on_cap
from core.report.figures import Drawing
from core.report.layout import HALF_WIDTH, TEXT_WIDTH

_MEASURED = 20
_LONGEST_WORD = 24
_MOST_COLUMNS = 8

ItemStyle = Literal["item", "reassurance", "doubt", "serious", "remark"]
"""The styles of a list's items, each of which has a mark of its own."""
TextStyle = Literal[
    "title", "dateline", "section", "subsection", "answer", "body", "small", "code", ItemStyle
]


@dataclass(frozen=True)
class Text:
    text: str
    style: TextStyle = "body"
    opens_page: bool = False

    @property
    def is_heading(self) -> bool:
        return self.style in ("section", "subsection")


@dataclass(frozen=True)
class Table:
    """A table whose cells are already text."""

    caption: str
    headers: Sequence[str]
    is_numeric: Sequence[bool]
    rows: Sequence[Sequence[str]]
    note: str = ""

    def widths(
        self, of_header: Callable[[str], float], of_cell: Callable[[str], float] | None = None
    ) -> tuple[list[float], list[float]]:
        """Measures each column's width at which nothing wraps, and at which no word is broken."""
        natural, least, of_cell = [], [], of_cell or of_header
        for is_numeric, header, *cells in zip(
            self.is_numeric, self.headers, *self.rows, strict=True
        ):
            longest = sorted(set(cells), key=len)[-_MEASURED:]
            # A range of numbers stays on one line.
            parts = cells if is_numeric else (word for each in cells for word in each.split())
            words = sorted({each[:_LONGEST_WORD] for each in parts}, key=len)[-_MEASURED:]
            natural.append(max([of_header(header), *map(of_cell, longest)]))
            in_header = (word[:_LONGEST_WORD] for word in header.split())
            least.append(max([of_cell(""), *map(of_header, in_header), *map(of_cell, words)]))
        return natural, least

    def fitted_widths(self, natural: list[float], least: list[float], room: float) -> list[float]:
        """Gives each column its least width, and the rest of the `room` to text columns first."""
        if sum(natural) <= room:
            return natural
        if sum(least) >= room:
            return least
        wanted = [most - own for most, own in zip(natural, least, strict=True)]
        widths, left = list(least), room - sum(least)
        for is_numeric in (False, True):
            own = [i for i, each in enumerate(self.is_numeric) if each == is_numeric]
            share = min(left / (sum(wanted[i] for i in own) or 1), 1)
            for place in own:
                widths[place] += share * wanted[place]
                left -= share * wanted[place]
        return widths


@dataclass(frozen=True)
class Figure:
    """A plot with its caption above it and its note below. Either may be empty."""

    caption: str
    drawing: Drawing
    note: str = ""
    height: float | None = None
    """A height in millimetres, which overrides the drawing's own."""

    @property
    def size(self) -> tuple[float, float]:
        """The plot's width and height in millimetres, when it stands alone."""
        return TEXT_WIDTH, self.height or self.drawing.height


@dataclass(frozen=True)
class SideBySide:
    left: Figure
    right: Figure

    @property
    def size(self) -> tuple[float, float]:
        """The width and height of each plot, in millimetres."""
        return HALF_WIDTH, max(self.left.size[1], self.right.size[1])


@dataclass(frozen=True)
class KeyNumbers:
    """Up to four numbers in a row, in large type, each above a few words on what it is."""

    numbers: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class ContentsList:
    """A list of the later headings, on a new page. Figures and tables after it are numbered."""

    title: str


Block = Text | Table | Figure | SideBySide | KeyNumbers | ContentsList


MARKS = Text("■ marks a serious doubt, ▲ a caution, and ● a check that is passed.", "small")


def paragraphs(*texts: str | None, style: TextStyle = "body") -> list[Text]:
    """Makes a paragraph of each text that is not empty."""
    return [Text(text, style) for text in texts if text]


def in_pairs(figures: Sequence[Figure]) -> list[Block]:
    """Sets figures side by side. One that is left over takes the whole width."""
    pairs = map(SideBySide, figures[::2], figures[1::2])
    return [*pairs, figures[-1]] if len(figures) % 2 else [*pairs]


def table(caption: str, contents: Rows, note: str = "") -> Table:
    """Spells out a table's cells. A figure that rests on the value cap is marked for italics."""
    columns, rows = contents
    texts = [
        [marked_text(c.text(own), rests_on_cap(own)) for c, own in zip(columns, row, strict=True)]
        for row in rows
    ]
    return Table(
        caption,
        [column.title for column in columns],
        [column.spell is not None for column in columns],
        texts,
        f"{note} {cap_note(rows)}".strip(),
    )


def in_parts(caption: str, contents: Rows, most: int = _MOST_COLUMNS) -> Iterator[Table]:
    """Splits a table into parts of at most `most` columns, repeating those that name its rows."""
    columns, rows = contents
    names = next(
        (n for n in range(1, most - 3) if len({tuple(row[:n]) for row in rows}) == len(rows)), 1
    )
    others = range(names, len(columns))
    parts = math.ceil(len(others) / (most - names)) or 1
    size = math.ceil(len(others) / parts) or 1
    for start in range(0, max(len(others), 1), size):
        part = picked(contents, [*range(names), *others[start : start + size]])
        yield table(caption + (", continued" if start else ""), part)


def picked(contents: Rows, places: Sequence[int]) -> Rows:
    columns, rows = contents
    return [columns[i] for i in places], [[row[i] for i in places] for row in rows]


def marked(check: Check) -> Text:
    """Makes a check into an item of a list, whose mark shows how serious it is."""
    doubt: TextStyle = "serious" if check.is_serious else "doubt"
    return Text(check.text, "reassurance" if check.is_reassuring else doubt)


def numbered(blocks: Iterable[Block]) -> Iterator[Block]:
    figures, tables, has_begun = count(1), count(1), False

    def with_number(figure: Figure) -> Figure:
        return replace(figure, caption=f"Figure {next(figures)}. {figure.caption}")

    for block in blocks:
        has_begun = has_begun or isinstance(block, ContentsList)
        if has_begun and isinstance(block, Table):
            yield replace(block, caption=f"Table {next(tables)}. {block.caption}")
        elif has_begun and isinstance(block, Figure):
            yield with_number(block)
        elif has_begun and isinstance(block, SideBySide):
            yield SideBySide(with_number(block.left), with_number(block.right))
        else:
            yield block


def headings_after(blocks: Sequence[Block], place: int) -> list[tuple[int, Text]]:
    """Gives the headings that a contents list at this place shows, each with its own place."""
    return [
        (own, block)
        for own, block in enumerate(blocks[place:], place)
        if isinstance(block, Text) and block.is_heading
    ]


def texts_of(block: Block) -> Iterator[str]:
    match block:
        case Table():
            yield from (block.caption, block.note, *block.headers)
            yield from (text for row in block.rows for text in row)
        case Figure():
            yield from (block.caption, block.note)
        case SideBySide():
            yield from (*texts_of(block.left), *texts_of(block.right))
        case KeyNumbers():
            yield from (text for pair in block.numbers for text in pair)
        case ContentsList():
            yield block.title
        case Text():
            yield block.text
