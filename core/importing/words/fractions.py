"""A price in 32nds, such as 99-16+ or 99'145, or with a fraction, such as 99 1/2."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from core.importing.sheet import Cell

_FRACTION = r"(?P<top>\d{1,3}(?:\.\d{1,3})?)/(?P<bottom>2|4|8|16|32|64|128|256)"
_PLAIN = re.compile(rf"(?P<whole>\d{{1,3}})[ -]{_FRACTION}")
_TICKS = re.compile(
    r"(?P<whole>\d{2,3}) ?(?P<mark>[-':.]) ?(?P<ticks>[0-2]\d|3[01])"
    rf"(?:(?P<digit>[0-8])| ?(?P<plus>\+)|(?P<decimals>\.\d{{1,3}})| {_FRACTION})?"
)
_SAME_LOOK = str.maketrans({"–": "-", "−": "-", "’": "'", "\u2032": "'", "\u2044": "/"})
_NEAR_PAR = range(20, 250)


class Fractional(NamedTuple):
    value: float
    """Without the third digit."""
    mark: str = ""
    digit: int | None = None
    has_plus: bool = False


def is_fractional(cell: Cell) -> bool:
    return isinstance(cell, str) and as_fractional(cell) is not None


@lru_cache(maxsize=2**14)
def as_fractional(text: str) -> Fractional | None:
    if len(text) > 20 or not text[0].isdigit():
        return None
    if not text.isascii():
        spaced = re.sub(" ?([¼-¾⅛-⅞])", r" \1", text)
        text = unicodedata.normalize("NFKC", spaced) if spaced != text or " " in text else text
        text = text.translate(_SAME_LOOK)
    if (match := _PLAIN.fullmatch(text)) and (part := _fraction(match)) < 1:
        return Fractional(int(match["whole"]) + part)
    own = in_ticks(text)
    return own if own and (own.mark != "." or own.has_plus) else None


def in_ticks(text: str) -> Fractional | None:
    match = _TICKS.fullmatch(text)
    if not match or int(match["whole"]) not in _NEAR_PAR or (part := _fraction(match)) >= 1:
        return None
    ticks = int(match["ticks"]) + part + float(match["decimals"] or 0) + 0.5 * bool(match["plus"])
    digit = int(match["digit"]) if match["digit"] else None
    return Fractional(int(match["whole"]) + ticks / 32, match["mark"], digit, bool(match["plus"]))


def _fraction(match: re.Match[str]) -> float:
    return float(match["top"]) / int(match["bottom"]) if match["top"] else 0.0
