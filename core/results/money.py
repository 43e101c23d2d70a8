"""Money a year: what an auction's change in price is worth, and the time that auctions stand for.

Every total is a sum over auctions, of each one's own gain times its own `currency_factor`, divided
by the years of its market. So a whole is the sum of its parts.
"""

import datetime
import math
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from statistics import fmean, median

from core.auction import Auction, clear
from core.auction.currency import currency_factor
from core.auction.tenors import DAYS_IN_YEAR

# A gap is part of the calendar if it is a recess, or at most so many times another gap. Only gaps
# that can come each year vouch for longer ones, unless most are longer still.
_RECESS_DAYS, _TIMES_ANOTHER, _YEARLY_DAYS = 92, 3, 183


def mean_currency_factor(auctions: Sequence[Auction]) -> float:
    """For a gain that is the same on every unit that these auctions sold."""
    factors = list(map(currency_factor, auctions))
    if len(set(factors)) == 1:
        return factors[0]
    sold = [clear(each).sold for each in auctions]
    return math.fsum(a * b for a, b in zip(factors, sold, strict=True)) / math.fsum(sold)


def years_of(auctions: Iterable[Auction]) -> float:
    """The time that their dates stand for, without any `breaks`; NaN if that cannot be told.

    Each unbroken run of dates lasts one mean gap beyond its last. A date that stands alone is
    taken to be mistyped, and to belong within a run.
    """
    gaps = _gaps(_dates(auctions))
    if not (usual := _usual(gaps)):
        return math.nan
    runs = sum(is_usual for is_usual, _ in groupby(gap <= usual[-1] for gap in gaps))
    return (sum(usual) + runs * fmean(usual)) / DAYS_IN_YEAR


def breaks(auctions: Iterable[Auction]) -> list[tuple[datetime.date, datetime.date]]:
    """The gaps between dates that are no part of the calendar: a mistyped year, or missing data."""
    dates = _dates(auctions)
    longest = max(_usual(_gaps(dates)), default=0)
    return [(last, first) for last, first in pairwise(dates) if (first - last).days > longest]


def has_ended(auctions: Iterable[Auction], by: datetime.date) -> bool:
    """Whether one more of them would have come by that day, had they gone on."""
    dates = _dates(auctions)
    return bool(dates) and (by - dates[-1]).days > _longest_pause(_usual(_gaps(dates)))


def _dates(auctions: Iterable[Auction]) -> list[datetime.date]:
    return sorted({each.terms.date for each in auctions if each.terms.date})


def _gaps(dates: Sequence[datetime.date]) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(dates)]


def _usual(gaps: Sequence[int]) -> list[int]:
    usual = sorted(gaps)
    while len(usual) > 1 and usual[-1] > _longest_pause(usual[:-1]):
        usual.pop()
    return usual


def _longest_pause(gaps: Sequence[int]) -> float:
    """In days, in a calendar that has these gaps."""
    another = min(max(gaps), max(_YEARLY_DAYS, median(gaps))) if gaps else 0
    return max(_RECESS_DAYS, _TIMES_ANOTHER * another)
