"""Where a security was sold under both formats: each period's forecast beside what happened."""

from collections.abc import Sequence
from itertools import permutations

from core.forecast.constants import FEWEST_IN_BACKTEST
from core.forecast.markets import Market
from core.forecast.trial import spreads
from core.results.forecast import Backtest, MarketForecast, Ranged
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
