"""The book's own evidence on size: how far bids grow with it, and what it does to the price."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.desk.order import by_tenor
from core.desk.planning._regression import Prior, Regression, coefficient, posterior
from core.numerics.arrays import Bools, Floats

FEWEST_AUCTIONS = 5
_FAR = 5.0
"""A size so many times the usual one, or so many times smaller, is another kind of auction."""
# This is the deviation of a uniform draw from 0 to 1, so an estimate no surer says nothing.
_IGNORANCE = math.sqrt(1 / 12)
# A reserve may reject every bid, and zero has no logarithm.
_LEAST_COVER = 0.1
_NO_PRIOR = Prior(np.zeros((1, 1)), np.full((1, 1), 1e6))


class Slope(NamedTuple):
    """A slope against the logarithm of the announced size, with its standard error, or else NaN."""

    value: float = math.nan
    error: float = math.nan


def announced_size(auction: Auction) -> float:
    """Gives the size that bidders knew. The amount sold may have been chosen after their bids."""
    terms = auction.terms
    return terms.supply_max or terms.supply_min or terms.supply or math.nan


def log_cover_of_size(auction: Auction) -> float:
    """Gives the logarithm of all admitted bids, non-competitive too, over the announced size."""
    lots = auction.admitted().lots.sum() + auction.noncompetitive_lots.sum()
    return math.log(max(float(auction.quantity(lots)) / announced_size(auction), _LEAST_COVER))


def usual_sizes(sizes: Floats) -> Floats:
    """Gives the median of the few sizes before each auction, and before the next one to come."""
    earlier = (sizes[max(end - FEWEST_AUCTIONS, 0) : end or 1] for end in range(len(sizes) + 1))
    return np.array([np.median(each) for each in earlier])


def is_near(sizes: Floats | np.float64, usual: Floats | np.float64) -> Bools:
    return np.less_equal(np.maximum(sizes / usual, usual / sizes), _FAR)


def measured_response(auctions: Sequence[Auction]) -> Slope:
    """Estimates the elasticity of bids to the announced size, within tenors."""
    value, error = slope_of(auctions, log_cover_of_size)
    if not error < _IGNORANCE:
        return Slope()
    # Bids neither fall with the size nor outgrow it. Where they seem to, something else has moved
    # with the size, and may have moved the estimate as far.
    within = min(max(value + 1, 0.0), 1.0)
    return Slope(within, math.hypot(error, value + 1 - within))


def slope_of(auctions: Sequence[Auction], figure: Callable[[Auction], float]) -> Slope:
    """Regresses a figure on log size in each tenor, net of drift, and averages by precision."""
    slopes = []
    for own in by_tenor([each for each in auctions if each.supply]).values():
        sizes, y = (np.array(list(map(of, own))) for of in (announced_size, figure))
        kept = is_near(sizes, usual_sizes(sizes)[:-1]) & np.isfinite(y)
        if kept.sum() >= FEWEST_AUCTIONS and np.ptp(sizes[kept]) > 0:
            regression = Regression(y[kept], np.log(sizes[kept, None]))
            found = coefficient(posterior(regression.sums(kept.sum(keepdims=True)), _NO_PRIOR), 0)
            middle, scale, freedom = (float(each[0]) for each in found)
            slopes.append((middle, scale**2 * freedom / (freedom - 2)))
    if not slopes:
        return Slope()
    values, variances = np.transpose(slopes)
    return Slope(float(np.average(values, weights=1 / variances)), np.sum(1 / variances) ** -0.5)
