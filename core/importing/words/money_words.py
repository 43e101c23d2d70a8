"""Currencies and units in headers and cells, by the vocabulary in resources/money_words.toml."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

# A word that touches a digit, as in "3M" and "m3", is no unit; "000" is one.
_WORDS = re.compile(
    r"(?i:us|r)?\$|[€£¥₺₹₩]|(?<![\w.,])000s?\b|[천억조원]|백만|십억|(?<![^\W_])[^\W\d_]+(?![^\W_])"
)
_PREFIXES = {"k": 1e3, "t": 1e3, "m": 1e6}
_AMOUNT = re.compile(r"(?P<before>[^\d.,+-]*)(?P<number>[-+]?\d(?:[\d.,'’ ]*\d)?)(?P<after>\D*)")
_DOLLARS = re.compile(r"\b[A-Z]{1,2}\$")


class Money(NamedTuple):
    currency: str | None = None
    unit: float | None = None
    """What an amount of 1 stands for, such as 1e6."""
    has_unclear_unit: bool = False


class StatedUnit(NamedTuple):
    kind: str
    """What the unit measures. It is empty for a plain multiple, such as millions."""
    size: float


class _Vocabulary(NamedTuple):
    codes: frozenset[str]
    signs: dict[str, str]
    sizes: dict[str, float]
    measures: dict[str, StatedUnit]


@cache
def _vocabulary() -> _Vocabulary:
    text = files("resources").joinpath("money_words.toml").read_text("utf-8")
    found: dict[str, Any] = tomllib.loads(text)
    return _Vocabulary(
        frozenset(found["codes"].split()),
        {word: code for code, own in found["currencies"].items() for word in own.split()},
        {word: float(size) for size, own in found["units"].items() for word in own.split()},
        {
            word: StatedUnit(kind, size)
            for kind, own in found["measures"].items()
            for word, size in own.items()
        },
    )


def money_in(header: str) -> Money:
    """Return the currency and the unit of amounts, each only if the header leaves no doubt."""
    codes, signs, sizes, _ = _vocabulary()
    currencies, units = set(), []
    for word in _WORDS.findall(header):
        lower = word.lower()
        if word in codes or lower in signs or lower in ("eur", "usd", "gbp", "chf"):
            currencies.add(signs.get(lower, word.upper()))
        elif lower in sizes:
            units.append(sizes[lower])
        elif word[:3] in codes and lower[3:] in sizes:
            currencies.add(word[:3])
            units.append(sizes[lower[3:]])
        elif word[1:] in codes and lower[0] in _PREFIXES:
            currencies.add(word[1:])
            units.append(_PREFIXES[lower[0]])
    # "Mil millones" and "miles de millones" are more than any one of their words says.
    is_compound = len(set(units)) > 1 or bool(re.search(r"(?i)\bmil\b", header))
    unit = units[0] if units and not is_compound else None
    return Money(currencies.pop() if len(currencies) == 1 else None, unit, is_compound)


@lru_cache(maxsize=2**12)
def currency_in(text: str) -> str | None:
    """Return the currency that a cell names, with or without a number."""
    bare = re.sub(r"[\d.,]+", " ", text)
    dollars = _DOLLARS.search(bare)
    return dollars[0] if dollars and dollars[0] not in ("US$", "R$") else money_in(bare).currency


def measure_in(header: str) -> StatedUnit | None:
    measures = _vocabulary().measures
    found = {measures[word] for word in _WORDS.findall(header.lower()) if word in measures}
    return found.pop() if len(found) == 1 else None


@lru_cache(maxsize=2**14)
def with_unit(text: str) -> tuple[str, StatedUnit | None] | None:
    """Split "EUR 1.5bn" or "40 MW" into number and unit. Any other word gives `None`."""
    if len(text) > 60 or not (match := _AMOUNT.fullmatch(text)):
        return None
    _, _, sizes, measures = _vocabulary()
    rest = _DOLLARS.sub(" ", f"{match['before']} {match['after']}")
    units = []
    for word in _WORDS.findall(rest):
        money = money_in(word)
        size = money.unit or (sizes["bn"] if word in ("b", "B") else None)
        if size or word.lower() in measures:
            units.append(StatedUnit("", size) if size else measures[word.lower()])
        elif not money.currency:
            return None
    if len(units) > 1 or _WORDS.sub("", rest).strip(" ."):
        return None
    return match["number"], units[0] if units else None
