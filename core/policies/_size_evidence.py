"""What a policy takes bids to do as the size changes, and the book's own evidence on the price."""

import math
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from core.auction import Auction, clear
from core.desk.market import market_prices
from core.desk.planning.sizes import Slope, measured_response, slope_of
from core.forecast.fitted import FittedMarket
from core.forecast.formed import FormedMarket
from core.forecast.scale import added
from core.numerics.arrays import Floats
from core.numerics.confidence import normal_margin
from core.results.forecast import Ranged

_MEASURED: WeakKeyDictionary[FormedMarket, Slope] = WeakKeyDictionary()


def response_in(fitted: FittedMarket, given: float | None) -> Slope:
    """Gives the elasticity of bids to the size: 0 with a NaN error where the book cannot say."""
    if given is not None:
        return Slope(given, 0.0)
    if fitted.formed not in _MEASURED:
        found = measured_response(fitted.market.auctions)
        _MEASURED[fitted.formed] = found if math.isfinite(found.value) else Slope(0.0)
    return _MEASURED[fitted.formed]


def mean_response(
    markets: Sequence[FittedMarket], given: float | None, confidence: float
) -> Ranged:
    """Averages the markets' elasticities as gains are averaged, with a range if any is measured."""
    slopes = np.array([response_in(each, given) for each in markets])
    found = _mean(markets, np.nan_to_num(slopes), confidence)
    return found if np.any(slopes[:, 1] > 0) else Ranged(found.value)


def book_gain(
    markets: Sequence[FittedMarket], factors: Sequence[float], confidence: float
) -> Ranged:
    """Gives the gain in basis points that the book shows for auctions `factors` times as large.

    Only the markets whose sizes varied count. If there are none, it is NaN.
    """
    is_in_yield = added(each.formed.proceeds for each in markets).is_in_yield
    known, slopes = [], []
    for fitted, factor in zip(markets, factors, strict=True):
        if math.isfinite(response_in(fitted, None).error):
            value, error = _price_slope(fitted, is_in_yield=is_in_yield)
            if math.isfinite(value):
                known.append(fitted)
                slopes.append((value * math.log(factor), error * math.log(factor)))
    return _mean(known, np.array(slopes), confidence) if known else Ranged()


def _price_slope(fitted: FittedMarket, *, is_in_yield: bool) -> Slope:
    """Regresses the average price on log size, net of the reference if most auctions have one."""
    auctions, proceeds = fitted.market.auctions, fitted.formed.proceeds
    has_reference = np.mean([math.isfinite(market_prices(each)[0]) for each in auctions]) > 0.5

    def points(auction: Auction, price: float) -> float:
        quoting = auction.scale.quoting
        if is_in_yield:
            return float(auction.scale.rate(price)) * quoting.points_of_gain
        turnover = proceeds.turnover or np.nan
        return 1e4 * quoting.sign * price * proceeds.price_unit_money / turnover

    def gain(auction: Auction) -> float:
        paid = points(auction, clear(auction).average_price)
        return paid - points(auction, market_prices(auction)[0]) if has_reference else paid

    return slope_of(auctions, gain)


def _mean(markets: Sequence[FittedMarket], slopes: Floats, confidence: float) -> Ranged:
    """Weights the markets' slopes by money. Each row has a value and its independent error."""
    proceeds = [each.formed.proceeds for each in markets]
    is_in_yield = added(proceeds).is_in_yield
    weights = np.array(
        [each.yield_point_money if is_in_yield else each.turnover for each in proceeds]
    )
    values, errors = slopes.T * weights / weights.sum()
    margin = normal_margin(confidence) * math.hypot(*errors)
    return Ranged(*(math.fsum(values) + each for each in (0, -margin, margin)))
