"""The grid on which quotes lie. It need not pass through zero, so only their differences count."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from core.auction.quotes import QUOTE_DIGITS, Quoting
from core.errors import InputError
from core.numerics.arrays import Floats, Ints

# Where the bids cannot tell. It is the same at any price, so that a shift changes no gain.
_ASSUMED_TICK = Fraction(1, 100)


class TickGrid(NamedTuple):
    """The grid of quotes `offset` + n × `tick`."""

    tick: Fraction
    offset: Fraction
    places: dict[float, int]
    """The n of each quote that is on the grid."""
    strays: frozenset[float]
    """The quotes that are off the grid, which only a stated tick can leave."""


def grid_of(by_auction: Iterable[Sequence[float]], quoting: Quoting) -> TickGrid:
    """Find the grid: with the stated tick, or the largest that divides all gaps between quotes."""
    auctions = [np.array(own, dtype=np.float64) for own in by_auction]
    quotes, place, counts = np.unique(
        np.concatenate([[], *auctions]), return_inverse=True, return_counts=True
    )
    whole, unit = to_digits(quotes, np.abs(quotes).max(initial=0) or 1, QUOTE_DIGITS)
    if quoting.tick is not None:
        tick = _checked_tick(quoting.tick, unit)
    elif quoting._counts_from_zero:
        tick = unit * int(np.gcd.reduce(whole)) or Fraction(1)
    else:
        tick = unit * common_gap(whole)
        parts = np.split(whole[place], np.cumsum([len(own) for own in auctions]))
        # How far prices move between auctions says little about the grid within one.
        if not any(map(common_gap, parts)):
            tick = _common_divisor(tick, _ASSUMED_TICK)

    # Python's integers, since a tick can be any multiple or fraction of the unit.
    size, finer = (tick / unit).as_integer_ratio()
    splits = [divmod(each * finer, size) for each in whole.tolist()]
    # The offset is the one that most quotes have, and in a tie the grid passes through zero.
    votes = Counter({0: 0})
    for (_, rest), count in zip(splits, counts.tolist(), strict=True):
        votes[rest] += count
    offset = max(votes, key=votes.__getitem__)
    pairs = list(zip(quotes.tolist(), splits, strict=True))
    return TickGrid(
        tick,
        offset * unit / finer,
        {quote: n for quote, (n, rest) in pairs if rest == offset},
        frozenset(quote for quote, (_, rest) in pairs if rest != offset),
    )


def off_grid(quote: float, grid: TickGrid) -> str:
    """Say between which two quotes of the grid a stray quote lies."""
    below = grid.offset + (Fraction(quote) - grid.offset) // grid.tick * grid.tick
    return (
        f"{plainly(quote)} is not on the grid of the other bids: with a tick of "
        f"{plainly(grid.tick)} it lies between {plainly(below)} and {plainly(below + grid.tick)}."
    )


def common_gap(numbers: Ints) -> int:
    """Return the largest number that divides every difference; 0 if all numbers are equal."""
    return int(np.gcd.reduce(np.diff(numbers)))


def to_digits(numbers: Floats, largest: float, digits: int) -> tuple[Ints, Fraction]:
    """Round numbers so that `largest` keeps so many digits; return whole counts and their unit."""
    decimals = digits - 1 - math.floor(math.log10(largest))
    return np.rint(numbers * 10.0**decimals).astype(np.int64), Fraction(10) ** -decimals


def plainly(number: float | Fraction) -> str:
    """Write a number as it would be typed, with no exponent or trailing zeros."""
    return np.format_float_positional(float(number), QUOTE_DIGITS, fractional=False, trim="-")


def _checked_tick(tick: float, unit: Fraction) -> Fraction:
    if not 0 < tick < math.inf:
        raise InputError(f"The tick must be above zero, not {tick}.")
    if (exact := Fraction(plainly(tick))) < unit:
        raise InputError(
            f"The tick {tick:g} is too small for these bids, which are read to {QUOTE_DIGITS} "
            f"digits: the least is {plainly(unit)}."
        )
    return exact


def _common_divisor(a: Fraction, b: Fraction) -> Fraction:
    return Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator))


def counts_from_zero(quoting: Quoting) -> bool:
    """Whether the tick must divide the bids themselves, as in projects of the first format."""
    return quoting._counts_from_zero
