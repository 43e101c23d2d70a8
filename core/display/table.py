"""Tables as the window and the reports show them."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from core.text.numbers import span

_CAP_FOOTNOTE = "Figures marked * rest on the value cap."
_CAP_IN_ITALICS = (
    "Figures in italics rest on the value cap: an assumption, not the bids, sets them."
)


class Span(NamedTuple):
    """A range in one cell."""

    low: float
    high: float
    rests_on_cap: bool = False


class Column(NamedTuple):
    """A shown column. `spell` writes its numbers, and a column without that holds text."""

    title: str
    spell: Callable[[Any], str] | None = None
    help: str = ""

    def text(self, value: Any) -> str:
        if self.spell is None:
            return str(value)
        return span(map(self.spell, value[:2])) if isinstance(value, Span) else self.spell(value)


Rows = tuple[list[Column], list[list[Any]]]
"""A table's columns and its rows."""


class Marked(float):
    """A figure that rests on the value cap."""


class MarkedText(str):
    """A figure that rests on the value cap, and is already written as text."""


class Explained(str):
    """Text with a tooltip of its own."""

    help: str

    def __new__(cls, text: str, help: str) -> "Explained":
        result = super().__new__(cls, text)
        result.help = help
        return result


def marked(value: float, rests_on_cap: bool) -> float:
    return Marked(value) if rests_on_cap and math.isfinite(value) else float(value)


def marked_text(text: str, rests_on_cap: bool) -> str:
    return MarkedText(text) if rests_on_cap else text


def spanning(ends: Iterable[float]) -> Span | float:
    """Make a cell from the least end to the greatest. An end that is missing stays so."""
    own = list(ends)
    if all(map(math.isnan, own)):
        return math.nan
    low, high = (own[0], own[-1]) if any(map(math.isnan, own)) else (min(own), max(own))
    return Span(float(low), float(high), any(map(rests_on_cap, own)))


def without_empty_columns(columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> Rows:
    kept = [
        i for i in range(len(columns)) if any(not is_missing(r[i]) and r[i] != "" for r in rows)
    ]
    return [columns[i] for i in kept], [[row[i] for i in kept] for row in rows]


def with_ends_apart(contents: Rows) -> Rows:
    """Give each end of a range a column of its own, as a spreadsheet needs."""
    (columns, rows), found = contents, []
    for place, column in enumerate(columns):
        cells = [row[place] for row in rows]
        if not any(isinstance(each, Span) for each in cells):
            found.append((column, cells))
            continue
        for end, word in enumerate(("from", "to")):
            own = [marked(c[end], c.rests_on_cap) if isinstance(c, Span) else c for c in cells]
            found.append((column._replace(title=f"{column.title}, {word}"), own))
    return [each for each, _ in found], [*map(list, zip(*(own for _, own in found), strict=True))]


def is_missing(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)


def rests_on_cap(value: object) -> bool:
    return value.rests_on_cap if isinstance(value, Span) else isinstance(value, Marked | MarkedText)


def has_marks(rows: Sequence[Sequence[Any]]) -> bool:
    return any(rests_on_cap(value) for row in rows for value in row)


def cap_note(rows: Sequence[Sequence[Any]]) -> str:
    """Explain the italics in which the window shows capped figures; empty if there are none."""
    return _CAP_IN_ITALICS * has_marks(rows)


def starred(text: str, rests_on_cap: bool) -> str:
    return f"{text}*" if rests_on_cap else text


def as_text(contents: Rows) -> list[list[str]]:
    """Write a table as text, headings first. A column wholly on the cap has its heading starred."""
    columns, rows = contents
    texts = []
    for place, column in enumerate(columns):
        cells = [row[place] for row in rows]
        known = [each for each in cells if not is_missing(each)]
        is_all = len(known) > 1 and all(map(rests_on_cap, known))
        own = (starred(column.text(each), rests_on_cap(each) and not is_all) for each in cells)
        texts.append([starred(column.title, is_all), *own])
    return [*map(list, zip(*texts, strict=True))] or [[]]


def footnoted(text: str, has_marks: bool) -> str:
    return f"{text} {_CAP_FOOTNOTE}".strip() if has_marks else text.strip()
