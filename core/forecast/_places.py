"""Where each bid stands among its auction's, and how far each auction's level came as a surprise.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.forecast.constants import COMPETING, OUTLYING, SMOOTHINGS, SURPRISE_ERRORS
from core.numerics.arrays import Bools, Floats, Ints
from core.rivals.likeness import reference_levels
from core.rivals.market_bids import MarketBids

_DEVIATIONS_IN_MEDIAN = 1.4826


class Surprises(NamedTuple):
    """Where bids and auctions stood, in ticks. With no surprise beyond noise, `level` is zero."""

    place: Floats
    """How far each bid's place lies from its stratum's in its auction: r in (8)."""
    mean_place: Floats
    """Each auction's mean place, counted as the bids' levels are."""
    level: Floats
    """By auction, its level less what foretold it (7). It is NaN where nothing did."""
    noise: Floats
    """By auction, the variance that sampling its bidders gives its level."""

    def of(self, auctions: Ints, is_kept: Bools) -> "Surprises":
        """The part for some auctions, whose bids `is_kept` marks."""
        by_auction = self.mean_place[auctions], self.level[auctions], self.noise[auctions]
        return Surprises(self.place[is_kept], *by_auction)

    def deviation(self, weights: Floats | None = None) -> float:
        """T in (8): the most that bidders can be unsure of the level. `weights` are by auction."""
        is_known = np.isfinite(self.level)
        weights = is_known if weights is None else is_known * weights
        excess = np.nan_to_num(self.level) ** 2 - self.noise
        return math.sqrt(max(float(weights @ excess), 0) / max(weights.sum(), 1))


def surprises_of(bids: MarketBids, stratum: Ints) -> Surprises:
    """Find the places and surprises of bids that are counted from their auctions' rough levels."""
    places, sizes, counts = _places(bids), np.minimum(bids.size, 1), np.bincount(bids.auction)
    for own in (stratum == each for each in np.unique(stratum)):
        places[own] = _clipped(places[own])
        places[own] -= places[own].mean()
    # A large bid says more about where the market stood.
    shares = sizes / np.bincount(bids.auction, sizes)[bids.auction]
    means = np.bincount(bids.auction, shares * places).astype(np.float64)
    spare = (counts / np.maximum(counts - 1, 1))[bids.auction]
    places -= means[bids.auction]
    variances = spare * places**2
    usual = (np.bincount(stratum, variances) / np.maximum(np.bincount(stratum), 1))[stratum]
    noise = np.bincount(bids.auction, shares**2 * usual).astype(np.float64)
    level = _unforetold(bids, bids.origin / bids.tick + means)
    standard_error = noise.mean() * math.sqrt(2 / np.isfinite(level).sum())
    found = Surprises(places, means, level, noise)
    is_nil = found.deviation() ** 2 <= max(SURPRISE_ERRORS * standard_error, 1 / 12)
    return found._replace(level=np.zeros(len(level))) if is_nil else found


def has_reference(auctions: Sequence[Auction]) -> bool:
    """Whether most of the auctions have a reference price or yield."""
    return bool(np.isfinite(reference_levels(auctions)).mean() > 0.5)


def _places(bids: MarketBids) -> Floats:
    """(6): by bid, the mean price of its units that compete."""
    # Nobody can win more than the supply, so a larger bid counts as that.
    shares, sizes = np.minimum(bids.share, 1), np.minimum(bids.size, 1)
    starts = np.cumsum(shares) - shares
    before = starts - starts[np.searchsorted(bids.bid, bids.bid)]
    fair = sizes * bids.supply.sum() / sizes.sum()
    counted = np.clip(COMPETING * fair[bids.bid] - before, 0, shares)
    found: Floats = np.bincount(bids.bid, counted * bids.level) / np.bincount(bids.bid, counted)
    return found


def _unforetold(bids: MarketBids, levels: Floats) -> Floats:
    """(7): what the best regression on the reference, the size and the earlier levels leaves."""
    size = np.log([each.supply or 1.0 for each in bids.auctions])
    spreads = [levels]
    if has_reference(bids.auctions):
        spreads.append(levels - reference_levels(bids.auctions) / bids.tick)
    found = []
    for spread, smoothing in product(spreads, SMOOTHINGS):
        known = np.flatnonzero(np.isfinite(spread))
        own = np.array([spread[known], size[known]]) - [[spread[known[0]]], [size[known[0]]]]
        earlier = np.zeros_like(own)
        for turn in range(1, len(known)):
            weight = max(smoothing, 1 / turn)
            earlier[:, turn] = (1 - weight) * earlier[:, turn - 1] + weight * own[:, turn - 1]
        terms = np.array([np.ones(len(known)), earlier[0], own[1] - earlier[1]]).T[1:]
        slopes, _, rank, _ = np.linalg.lstsq(terms, own[0, 1:], rcond=1e-9)
        errors = np.full(len(levels), np.nan)
        # Fitting the slopes to these very auctions makes their errors too small.
        scale = math.sqrt(len(terms) / max(len(terms) - int(rank), 1))
        errors[known[1:]] = scale * _clipped(own[0, 1:] - terms @ slopes)
        found.append(errors)
    return min(found, key=lambda errors: float(np.nanmean(errors**2)))


def _clipped(values: Floats) -> Floats:
    """The values, with outliers pulled in. Their robust deviation counts as at least a tick."""
    middle = np.median(values)
    reach = OUTLYING * max(_DEVIATIONS_IN_MEDIAN * np.median(np.abs(values - middle)), 1)
    found: Floats = np.clip(values, middle - reach, middle + reach)
    return found
