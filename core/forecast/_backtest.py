"""Where a security was sold under both formats: each period's forecast beside what happened."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from core.arrays import Floats
from core.auction import Auction, clear
from core.forecast.constants import FEWEST_IN_BACKTEST
from core.forecast.markets import Market
from core.results.forecast import Backtest, MarketForecast, Ranged, points_gained
from core.rivals.likeness import reference_level
from core.uncertainty.welch import welch_margin


def backtests(
    markets: Sequence[Market], found: Sequence[MarketForecast], confidence: float
) -> tuple[Backtest, ...]:
    return tuple(
        _backtest(own, other, forecast, confidence)
        for (own, forecast), (other, _) in permutations(zip(markets, found, strict=True), 2)
        if (other.security, other.format) == (own.security, own.other_format) and forecast.fit
    )


def _backtest(own: Market, other: Market, forecast: MarketForecast, confidence: float) -> Backtest:
    before, after = (_spreads(each.auctions, forecast.is_in_yield) for each in (own, other))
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


def _spreads(auctions: Sequence[Auction], is_in_yield: bool) -> Floats:
    """In basis points, what the auctioneer got beyond the reference, where there is one."""
    found = []
    for auction in auctions:
        if (level := reference_level(auction)) is not None:
            reference, price = float(auction.scale.price(level)), clear(auction).average_price
            found.append(points_gained(auction, reference, price, is_in_yield=is_in_yield))
    spreads: Floats = np.array(found)
    return spreads[np.isfinite(spreads)]
