"""What a report is made of. All text in it is plain text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from core.display.table import Rows, as_text, footnoted

_MEASURED = 20
_LONGEST_WORD = 24


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["title", "section", "subsection", "answer", "body", "small", "item", "code"] = (
        "body"
    )


@dataclass(frozen=True)
class Table:
    caption: str
    headers: Sequence[str]
    is_numeric: Sequence[bool]
    rows: Sequence[Sequence[str]]
    note: str = ""

    def widths(
        self, of_header: Callable[[str], float], of_cell: Callable[[str], float] | None = None
    ) -> tuple[list[float], list[float]]:
        """By column: the width at which nothing wraps, and that at which no word is broken."""
        natural, least, of_cell = [], [], of_cell or of_header
        for header, *cells in zip(self.headers, *self.rows, strict=True):
            longest = sorted(set(cells), key=len)[-_MEASURED:]
            words = sorted({w[:_LONGEST_WORD] for c in cells for w in c.split()}, key=len)[
                -_MEASURED:
            ]
            natural.append(max([of_header(header), *map(of_cell, longest)]))
            in_header = (word[:_LONGEST_WORD] for word in header.split())
            least.append(max([of_cell(""), *map(of_header, in_header), *map(of_cell, words)]))
        return natural, least

    def shared(self, natural: list[float], least: list[float], room: float) -> list[float]:
        """Each column gets its least width, and text a larger share of the rest than headers."""
        if sum(natural) <= room or sum(least) >= room:
            return natural if sum(natural) <= room else least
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
    caption: str
    svg: bytes


Block = Text | Table | Figure


def table(caption: str, contents: Rows, note: str = "") -> Table:
    (columns, _), (headings, *texts) = contents, as_text(contents)
    is_marked = any(text.endswith("*") for row in texts for text in row[1:])
    return Table(
        caption,
        headings,
        [column.spell is not None for column in columns],
        texts,
        footnoted(note, is_marked),
    )
