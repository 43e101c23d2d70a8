"""Each dealer's bids, less the auction's shock and the dealer's own habits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.desk.gauge import DECIMALS
from core.desk.grouped import group_medians
from core.desk.record import Record
from core.numerics.arrays import Floats, Ints

# A bid that lies farther out than this many usual distances counts for less.
_FARTHEST = 2.5
_ROUNDS = 4
_LEAST_SPREAD = 0.25
_BIDS_FOR_A_TERM = 8
_BIDS_BETWEEN_KNOTS = 20


class Departures(NamedTuple):
    """Holds bids by dealer and auction, with NaN where the dealer made no competitive bid."""

    bids: Floats
    """Each is the dealer's mean bid, on the record's gauge."""
    middle: Floats
    """Each auction's median of all the dealers' mean bids."""
    left: Floats
    """Each is the bid on the gauge, net of the auction's shock and the dealer's habits."""
    fitted_share: Floats
    """By dealer, the number of terms fitted to its habits over the number of its bids."""


def departures_in(record: Record, dealers: Ints) -> Departures:
    every = _mean_bids(record)
    middle, has_bids = np.full(every.shape[1], np.nan), np.isfinite(every).any(axis=0)
    middle[has_bids] = np.nanmedian(every[:, has_bids], axis=0)
    gaps, security = every - middle, np.unique(record.tenors, return_inverse=True)[1]
    spreads = _spreads(gaps)
    scale = np.nan_to_num(group_medians(_auction_means(spreads), security))
    scale[scale == 0] = 1.0
    known = list(_known_to_all(record, middle, security, scale))
    left, fitted_share = gaps[dealers] / scale, np.ones(len(dealers))
    for place, own in enumerate(left):
        attended, spread = np.flatnonzero(np.isfinite(own)), spreads[dealers[place]] / scale
        terms = _terms(attended, security, spread, known)
        own[attended] = _residuals(own[attended], terms, 1 / (spread[attended] + _LEAST_SPREAD))
        fitted_share[place] = np.linalg.matrix_rank(terms) / len(attended)
    # Equal bids must stay equal, whatever the order of their sums.
    return Departures(every[dealers], middle, left.round(DECIMALS) * scale, fitted_share)


def _residuals(bids: Floats, terms: Floats, weights: Floats) -> Floats:
    """Regresses bids on the terms by Huber's least squares, so that one wild bid sets no habit."""
    own = weights
    for _ in range(_ROUNDS):
        left: Floats = bids - terms @ np.linalg.lstsq(terms * own[:, None], bids * own, 1e-9)[0]
        distance = np.abs(left * weights)
        if (reach := _FARTHEST * np.median(distance)) < 1e-9:
            break
        own = weights * np.sqrt(reach / np.maximum(distance, reach))
    return left


def _spreads(gaps: Floats) -> Floats:
    """Gives the others' mean distance from the median, by dealer and auction, with outliers cut."""
    distance = np.minimum(np.abs(gaps), _FARTHEST * _auction_means(np.abs(gaps)))
    others = np.maximum(np.isfinite(gaps).sum(axis=0) - 1, 1)
    return np.asarray((np.nansum(distance, axis=0) - distance) / others)


def _mean_bids(record: Record) -> Floats:
    places = {name: place for place, name in enumerate(record.dealers)}
    bids = np.full((len(places), len(record.auctions)), np.nan)
    for column, auction in zip(bids.T, record.auctions, strict=True):
        if len(own := auction.competitors):
            total = np.bincount(auction.owner, auction.lots * auction.level.astype(np.float64))
            levels = total[own] / np.bincount(auction.owner, auction.lots)[own]
            column[[places[auction.bidders[i]] for i in own]] = record.gauge.read(auction, levels)
    return bids


def _known_to_all(
    record: Record, middle: Floats, security: Ints, scale: Floats
) -> Iterator[Floats]:
    """Yields facts about each auction to which dealers may respond differently, likeliest first."""
    move = np.zeros(len(middle))
    for own in range(security.max() + 1):
        move[np.flatnonzero(security == own)[1:]] = np.diff(middle[security == own])
    supply = np.log(record.figures["supply"])
    surprise = middle - record.figures["reference_reading"]
    for values in (surprise / scale, middle / scale, move / scale, supply):
        if np.isfinite(values).mean() > 0.5:
            values = np.nan_to_num(values - group_medians(values, security))
            if values.std() > 1e-9:
                yield values / values.std()


def _terms(attended: Ints, security: Ints, spread: Floats, known: list[Floats]) -> Floats:
    """Makes one dealer's regressors: a level in each security, a drift, and what all knew.

    A dealer with few bids gets only the levels.
    """
    count, own = len(attended), security[attended]
    kinds, sizes = np.unique(own, return_counts=True)
    usual = [own == kind for kind in kinds[sizes >= _BIDS_FOR_A_TERM][1:]]
    time = np.linspace(0, 1, count)
    knots = np.linspace(0, 1, count // _BIDS_BETWEEN_KNOTS + 1)[1:-1]
    responses = [each[attended] for each in known]
    # In a week when bids lie far apart, so may the dealers' usual levels.
    widened = [spread[attended] * each for each in (1, *usual)]
    terms = [*usual, *widened, *responses[:1], time, *responses[1:]]
    terms += [np.abs(time - knot) for knot in knots]
    return np.column_stack([np.ones(count), *terms[: max(count // _BIDS_FOR_A_TERM, len(usual))]])


def _auction_means(values: Floats) -> Floats:
    return np.asarray(np.ma.masked_invalid(values).mean(axis=0).filled(np.nan))
