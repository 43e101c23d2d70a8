"""Numbers stored as text: with either decimal mark, in 32nds (99-16+), or with a fraction."""

import math
import re
import statistics
import unicodedata
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from core.importing.sheet import Cell, Percent
from core.importing.words.footnotes import without_marks
from core.importing.words.money_words import with_unit

MARKS = ("point", "comma")
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥₩₺₹]|zł|Kč|TL|원|Fr\."
    r"|EUR|USD|GBP|CHF|JPY|TRY|PLN|CZK|KRW|BRL|MXN|CAD|AUD|INR|SEK|NOK|DKK|HUF|ZAR)"
)
_NUMBER = re.compile(
    rf"'?(?P<open>\()?(?P<sign>[-+]?) ?(?:{_CURRENCY}|(?P<lead>%))? ?(?P<second_sign>[-+]?)"
    r"(?P<digits>[0-9][0-9.,' ]*?|[.,][0-9]+)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf" ?(?:{_CURRENCY}|(?P<percent>%))?(?P<last_sign>-?)(?(open)\))"
)
_SAME_LOOK = str.maketrans({"−": "-", "–": "-", "’": "'"})
_FRACTION = r"(?P<top>\d{1,3}(?:\.\d{1,3})?)/(?P<bottom>2|4|8|16|32|64|128|256)"
_WITH_FRACTION = re.compile(rf"(?P<whole>\d{{1,3}})[ -]{_FRACTION}")
_TICKS = re.compile(
    r"(?P<whole>\d{2,3}) ?(?P<mark>[-':.]) ?(?P<ticks>[0-2]\d|3[01])"
    rf"(?:(?P<digit>[0-8])| ?(?P<plus>\+)|(?P<decimals>\.\d{{1,3}})| {_FRACTION})?"
)
_SAME_IN_32NDS = str.maketrans({"–": "-", "−": "-", "’": "'", "\u2032": "'", "\u2044": "/"})
_NEAR_PAR = range(20, 250)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if group == "," else "(?!)"
    return re.compile(rf"(?P<whole>\d*|{grouped}|{lakhs})(?:[{decimal}](?P<part>\d*))?")


_PATTERNS = (_pattern(".", ","), _pattern(",", "."))

Readings = tuple[float | None, float | None]
"""A text's value with a decimal point, and with a decimal comma."""


@lru_cache(maxsize=2**17)
def readings(text: str) -> Readings:
    text = text if text[-1:].isdecimal() and text[0].isdecimal() else without_marks(text)[0]
    if not text.isascii():
        # NFKC would turn 5¹0 into 510.
        if any(unicodedata.category(character) == "No" for character in text):
            return None, None
        text = unicodedata.normalize("NFKC", text).translate(_SAME_LOOK)
    match = _NUMBER.fullmatch(text) if len(text) < 60 else None
    signs = "".join(match.group("sign", "second_sign", "last_sign")) if match else ""
    if not match or len(signs) > 1:
        return None, None
    sign = "-" if signs == "-" or match["open"] else ""
    kind = Percent if match["percent"] or match["lead"] else float

    def value(pattern: re.Pattern[str]) -> float | None:
        if not (parts := pattern.fullmatch(match["digits"])):
            return None
        whole = re.sub(r"\D", "", parts["whole"])
        number = kind(f"{sign}0{whole}.{parts['part'] or 0}{match['exponent'] or ''}")
        return number if math.isfinite(number) else None

    return value(_PATTERNS[0]), value(_PATTERNS[1])


def cell_readings(cell: Cell) -> Readings:
    if isinstance(cell, str):
        return readings(cell)
    return (cell, cell) if isinstance(cell, int | float) and math.isfinite(cell) else (None, None)


def is_number(cell: Cell) -> bool:
    return cell_readings(cell) != (None, None)


def is_figure(cell: Cell) -> bool:
    """Whether a cell is a number, even one with a unit, in 32nds, or with a footnote mark."""
    if is_number(cell):
        return True
    if not isinstance(cell, str):
        return False
    bare = without_marks(cell)[0]
    return is_fractional(bare) or bool(with_unit(bare))


def is_ambiguous(cell: Cell) -> bool:
    point, comma = cell_readings(cell)
    return point is not None and comma is not None and point != comma


def shown_mark(cells: Mapping[Cell, int]) -> str | None:
    """Return the decimal mark that most of the cells need, of those that only one mark can read."""
    votes: Counter[str] = Counter()
    for cell, count in cells.items():
        point, comma = cell_readings(cell)
        if (point is None) != (comma is None):
            votes["point" if comma is None else "comma"] += count
    return votes.most_common(1)[0][0] if votes else None


def implied_mark(cells: Mapping[Cell, int], *, is_price: bool) -> str | None:
    """Return the decimal mark that makes ambiguous numbers, such as 1,250, fit their column."""
    doubtful = [cell for cell in cells if isinstance(cell, str) and is_ambiguous(cell)]
    others = [cell for cell in cells if is_number(cell) and not is_ambiguous(cell)]
    if not doubtful or not others:
        return None
    as_decimal, as_thousands = MARKS if "." in doubtful[0] else MARKS[::-1]
    sizes = [abs(cell_readings(cell)[MARKS.index(as_decimal)] or 0) for cell in others]
    typical = statistics.median(sizes)
    small = statistics.median(min(abs(each or 0) for each in readings(d)) for d in doubtful)
    if is_price and typical:
        return as_decimal if typical < small * math.sqrt(1000) else as_thousands
    written = [size for cell, size in zip(others, sizes, strict=True) if isinstance(cell, str)]
    if any(size >= 1000 for size in written):
        return as_decimal
    # Had the mark been a decimal one, 500 would be 500,000 or 1,250 would be 1,25.
    if written and any(re.search(r"0\D*$", cell) for cell in doubtful):
        return as_thousands
    if len(sizes) >= 3 and not small * 10 < typical < small * 100:
        return as_decimal if typical <= small * 10 else as_thousands
    return None


def groups_without_marks(cells: Mapping[Cell, int]) -> bool:
    """Whether a column writes thousands with a space, or with nothing."""
    return any(
        isinstance(cell, str) and not re.search("[.,]", cell) and (readings(cell)[0] or 0) >= 1000
        for cell in cells
    )


class Fractional(NamedTuple):
    """A price written in 32nds, such as 99-16+ or 99'145, or with a fraction, such as 99 1/2."""

    value: float
    """The price without its third `digit`, whose meaning only the whole column shows."""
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
        text = text.translate(_SAME_IN_32NDS)
    if (match := _WITH_FRACTION.fullmatch(text)) and (part := _fraction(match)) < 1:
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
