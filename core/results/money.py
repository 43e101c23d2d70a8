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
    """Return the mean `currency_factor` of these auctions, weighted by the amounts sold."""
    factors = list(map(currency_factor, auctions))
    if len(set(factors)) == 1:
        return factors[0]
    sold = [clear(each).sold for each in auctions]
    return math.fsum(a * b for a, b in zip(factors, sold, strict=True)) / math.fsum(sold)


def years_of(auctions: Iterable[Auction]) -> float:
    """Return the years that the auctions' dates stand for, without `breaks`; NaN if unknown.

    Each unbroken run of dates lasts one mean gap beyond its last. A date that stands alone is
    taken to be mistyped, and to belong within a run.
    """
    gaps = _gaps(_dates(auctions))
    if not (usual := _usual(gaps)):
        return math.nan
    runs = sum(is_usual for is_usual, _ in groupby(gap <= usual[-1] for gap in gaps))
    return (sum(usual) + runs * fmean(usual)) / DAYS_IN_YEAR


def breaks(auctions: Iterable[Auction]) -> list[tuple[datetime.date, datetime.date]]:
    """Find the gaps between dates that are no part of the calendar, as from a mistyped year."""
    dates = _dates(auctions)
    longest = max(_usual(_gaps(dates)), default=0)
    return [(last, first) for last, first in pairwise(dates) if (first - last).days > longest]


def has_ended(auctions: Iterable[Auction], by: datetime.date) -> bool:
    """Whether another of these auctions would have come by that day, had the series gone on."""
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
    """Return the longest gap, in days, that still belongs to a calendar with these gaps."""
    another = min(max(gaps), max(_YEARLY_DAYS, median(gaps))) if gaps else 0
    return max(_RECESS_DAYS, _TIMES_ANOTHER * another)
