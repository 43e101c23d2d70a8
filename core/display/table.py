"""Tables as the window and the reports show them."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

CAP_FOOTNOTE = "Figures marked * rest on the value cap."


class Column(NamedTuple):
    """A column without `spell` holds text."""

    title: str
    spell: Callable[[Any], str] | None = None
    help: str = ""

    def text(self, value: Any) -> str:
        return starred(self.spell(value), isinstance(value, Marked)) if self.spell else str(value)


Rows = tuple[list[Column], list[list[Any]]]
"""A table's columns and its rows."""


class Marked(float):
    """A figure that rests on the value cap."""


class Explained(str):
    """Text with a tooltip of its own."""

    help: str

    def __new__(cls, text: str, help: str) -> "Explained":
        result = super().__new__(cls, text)
        result.help = help
        return result


def marked(value: float, rests_on_cap: bool) -> float:
    return Marked(value) if rests_on_cap and math.isfinite(value) else float(value)


def without_empty_columns(columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> Rows:
    kept = [
        i for i in range(len(columns)) if any(not is_missing(r[i]) and r[i] != "" for r in rows)
    ]
    return [columns[i] for i in kept], [[row[i] for i in kept] for row in rows]


def is_missing(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)


def has_marks(rows: Sequence[Sequence[Any]]) -> bool:
    return any(isinstance(value, Marked) for row in rows for value in row)


def starred(text: str, rests_on_cap: bool) -> str:
    return f"{text}*" if rests_on_cap else text


def as_text(contents: Rows) -> list[list[str]]:
    """The headings first."""
    columns, rows = contents
    texts = ([column.text(value) for column, value in zip(columns, r, strict=True)] for r in rows)
    return [[column.title for column in columns], *texts]


def footnoted(text: str, has_marks: bool) -> str:
    return f"{text} {CAP_FOOTNOTE}".strip() if has_marks else text.strip()
