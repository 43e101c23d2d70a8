"""Trying the other format: what a past change of format showed, and how long a trial would take."""

import math
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from core.auction import Auction, clear
from core.forecast.constants import FEWEST_AUCTIONS, FEWEST_IN_BACKTEST, TRIAL_POWER
from core.forecast.markets import Market
from core.numerics.arrays import Floats
from core.numerics.confidence import normal_margin
from core.results.forecast import Backtest, MarketForecast, Ranged, points_gained
from core.rivals.likeness import reference_level
from core.uncertainty.welch import welch_margin


def spreads(auctions: Sequence[Auction], *, is_in_yield: bool) -> Floats:
    """In basis points, what the auctioneer got beyond the reference, where there is one."""
    found = []
    for auction in auctions:
        if (level := reference_level(auction)) is not None:
            reference, price = float(auction.scale.price(level)), clear(auction).average_price
            found.append(points_gained(auction, reference, price, is_in_yield=is_in_yield))
    gains: Floats = np.array(found)
    return gains[np.isfinite(gains)]


def noise_of(markets: Sequence[Sequence[Auction]], *, is_in_yield: bool) -> float:
    """The standard deviation of one auction's result, in basis points.

    A trial takes the formats in turn, so only the change from one auction to the next counts.
    """
    changes = np.concatenate([_changes(each, is_in_yield=is_in_yield) for each in markets])
    changes = changes[np.isfinite(changes)]
    return math.sqrt(np.mean(changes**2) / 2) if len(changes) else math.nan


def trial_auctions(noise_bp: float, difference_bp: float, confidence: float) -> float:
    """How many auctions a trial needs, half in each format. Bidders need a few to adapt."""
    errors = normal_margin(confidence) + normal_margin(2 * TRIAL_POWER - 1)
    # The gap between two means of n/2 auctions has a standard error of 2 noise / √n.
    return max((2 * errors * noise_bp / difference_bp) ** 2, 2 * FEWEST_AUCTIONS)


def _changes(auctions: Sequence[Auction], *, is_in_yield: bool) -> Floats:
    """Changes between auctions in basis points: of the spread, or with few references of price."""
    if len(own := spreads(auctions, is_in_yield=is_in_yield)) > len(auctions) / 2:
        return np.diff(own)
    prices = np.array([clear(each).average_price for each in auctions])
    if is_in_yield:
        rates = [float(a.scale.rate(price)) for a, price in zip(auctions, prices, strict=True)]
        return 100 * np.diff(rates)
    changes: Floats = 1e4 * np.diff(prices) / (np.abs(prices).mean() or math.nan)
    return changes


def backtests(
    markets: Sequence[Market], found: Sequence[MarketForecast], confidence: float
) -> tuple[Backtest, ...]:
    """Where a security was sold under both formats, each period's forecast beside what happened."""
    return tuple(
        _backtest(own, other, forecast, confidence)
        for (own, forecast), (other, _) in permutations(zip(markets, found, strict=True), 2)
        if (other.security, other.format) == (own.security, own.other_format) and forecast.fit
    )


def _backtest(own: Market, other: Market, forecast: MarketForecast, confidence: float) -> Backtest:
    before, after = (
        spreads(each.auctions, is_in_yield=forecast.is_in_yield) for each in (own, other)
    )
    happened, note = Ranged(), None
    if min(len(before), len(after)) < FEWEST_IN_BACKTEST:
        note = (
            f"To say what happened, at least {FEWEST_IN_BACKTEST} auctions of each format need a "
            "reference price or yield."
        )
    else:
        gain, error = after.mean() - before.mean(), welch_margin(before, after, confidence)
        happened = Ranged(float(gain), float(gain - error), float(gain + error))
    return Backtest(
        security=own.security,
        format=own.format,
        other_format=own.other_format,
        forecast_bp=forecast.gain_bp,
        happened_bp=happened,
        note=note,
    )
