"""What a header, a cell or a note hints at, by the vocabulary in resources/column_words.toml."""

import re
from functools import lru_cache

from core.importing.sheet import Cell
from core.importing.words.vocabulary import concepts, word_groups, words

_LONGEST_TEXT = 300
_LONGEST_NAME = 80
_TENORS = {"days": 1, "weeks": 7, "months": None, "years": None}
_FREQUENCIES = {"twice_a_year": 2, "four_times_a_year": 4, "once_a_year": 1}
_FREQUENCY_LETTERS = {"A": 1, "S": 2, "Q": 4, "M": 12}
_ISIN = re.compile(r"\b[A-Z]{2}[A-Z0-9]{9}\d\b")
_COUPON_AND_YEAR = re.compile(r"[\d¼½¾⅛⅜⅝⅞] ?%.*(\b(19|20)\d\d|/\d\d)\b|\b20\d\d\b.*\d ?%")


@lru_cache(maxsize=2**15)
def says(text: Cell, *groups: str) -> bool:
    """Whether the text has a word from any of these groups of the vocabulary."""
    if not isinstance(text, str) or len(text) > _LONGEST_TEXT:
        return False
    plain, patterns = _plain(text), word_groups("column_words.toml")
    return any(patterns[group].search(plain) for group in groups)


def says_only(text: Cell, group: str, *beside: str) -> bool:
    """Whether the text has a word of `group`, and else only filler and the concepts `beside`."""
    if not (isinstance(text, str) and says(text, group)):
        return False
    rest = word_groups("column_words.toml")[group].sub(" ", _plain(text))
    return set(concepts(rest)) <= {"filler", *beside}


def is_at_average(cell: Cell) -> bool:
    """Whether a cell says "average", which in place of a price marks a non-competitive bid."""
    beside = ("summary", "price", "yield", "rate", "discount", "awarded", "bid", "auction")
    return says_only(cell, "average", *beside)


@lru_cache(maxsize=2**12)
def names_security(cell: Cell) -> bool:
    """Whether a cell names a security, as "91-day bill", "4% 2031" and an ISIN do."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_NAME or cell[0] in "*(":
        return False
    is_named = "security" in concepts(cell) and re.search(r"\d", cell)
    if says(cell, "number") and says(cell, "weeks", "months", "years"):
        return True
    return bool(is_named or _ISIN.search(cell) or _COUPON_AND_YEAR.search(cell) or tenor_in(cell))


def tenor_in(text: str) -> tuple[int, str] | None:
    """Return the count and the unit of a tenor: (13, "weeks") for "13-week bill"."""
    parts = words(text)
    for place, word in enumerate(parts):
        after = parts[place + 1 : place + 3]
        if word.isdecimal() and len(word) < 4 and after:
            units = (u for u in _TENORS if says(after[0], u) or says_only(" ".join(after), u))
            if unit := next(units, None):
                return int(word), unit
    return None


def days_in(text: str) -> int | None:
    """Return the days of a tenor in days or weeks. Months and years have no exact length."""
    count, unit = tenor_in(text) or (0, "years")
    return count * (_TENORS[unit] or 0) or None


def frequency_in(text: str) -> int | None:
    """Return the number of coupons a year, from "Semi-annual", "6M" or "2 per year"."""
    if text in _FREQUENCY_LETTERS:
        return _FREQUENCY_LETTERS[text]
    count, unit = tenor_in(text) or (0, "")
    if unit == "months":
        return 12 // count if count in (1, 3, 6, 12) else None
    if numbers := re.findall(r"\d+", text):
        is_count = len(numbers) == 1 and not text.startswith("1/") and unit in ("", "years")
        is_count &= unit == "" or count == 1
        return int(numbers[0]) if is_count and numbers[0] in ("1", "2", "4", "12") else None
    named = (number for group, number in _FREQUENCIES.items() if says(text, group))
    return next(named, 12 if says(text, "twelve_times_a_year") else None)


@lru_cache(maxsize=2**15)
def _plain(text: str) -> str:
    return " ".join(words(text))
