"""Footnote marks are taken off numbers, dates and names, and the user is told."""

import re
import unicodedata
from collections.abc import Callable, Iterable

from core.importing.findings import Log
from core.importing.layout.fields import Field
from core.importing.sheet import Cell, Sheet, cell_text
from core.importing.words.dates import is_date
from core.importing.words.footnotes import SUPERSCRIPT, without_marks
from core.importing.words.headers import NUMBER_ROLES
from core.importing.words.numbers import is_figure
from core.text.words import shortened

_LONGEST_QUOTED = 100
_ROWS_SEARCHED = 30


def remove_marks(fields: Iterable[Field], log: Log) -> None:
    for field in fields:
        texts = [cell for cell in set(field.cells) if isinstance(cell, str)]
        split = _splitter(field.role)
        marked: dict[Cell, tuple[str, str]] = {t: own for t in texts if (own := split(t))[1]}
        if not marked:
            continue
        notes = {mark: _footnote(field.sheet, mark) for _, mark in set(marked.values())}
        for index in (index for index, cell in enumerate(field.cells) if cell in marked):
            bare, mark = marked[field.cells[index]]
            message = f"'{field.cells[index]}' is read as {bare}, without its footnote mark."
            message += notes[mark] and f" The footnote says: '{notes[mark]}'"
            log.add("warning", message, field.place(index), kind="cells with footnote marks")
        field.cells = [marked[cell][0] if cell in marked else cell for cell in field.cells]


def _splitter(role: str) -> Callable[[str], tuple[str, str]]:
    def of_value(text: str) -> tuple[str, str]:
        bare, mark = without_marks(text)
        is_value = mark and (is_figure(bare) if role in NUMBER_ROLES else is_date(bare))
        return (bare, mark) if is_value else (text, "")

    def of_name(text: str) -> tuple[str, str]:
        # A star or a letter may be part of a name.
        match = re.fullmatch(rf"(.*?[^\s⁽]) ?({SUPERSCRIPT})", text)
        return (match[1], match[2]) if match else (text, "")

    return of_name if role == "bidder" else of_value


def _footnote(sheet: Sheet, mark: str) -> str:
    """Return the line near the sheet's end that starts with the mark, or has it as a word."""
    bare = re.escape(unicodedata.normalize("NFKC", mark).strip("()[]"))
    pattern = re.compile(rf"^[(\[]?{bare}(?![\d*])[])]? ?[^\W\d]| {re.escape(mark)} ")
    for cells in sheet.rows[-_ROWS_SEARCHED:]:
        texts = [cell_text(cell) for cell in cells if cell is not None]
        text = " ".join(texts)
        if len(texts) <= 2 and pattern.search(unicodedata.normalize("NFKC", text)):
            return shortened(text, _LONGEST_QUOTED)
    return ""
