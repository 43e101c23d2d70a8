"""The gain as one lever is moved: the curves of supply and of bidders, and the break-even.

Each needs many equilibria. So they follow the leading reading, and start from the forecast's point.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from core.auction import Format
from core.forecast.fitted import FittedMarket
from core.forecast.ranges import Effect, format_effect, moved_with
from core.forecast.scale import added
from core.forecast.situations import attendance_rate
from core.forecast.workers import Workers
from core.numerics.arrays import Floats
from core.policies._counterfactuals import effects_of, solved_all, tasks_for
from core.policies._size_evidence import book_gain, response_in
from core.policies.asking import policy_formats
from core.policies.policy import Policy
from core.policies.terms import mean_supply
from core.results.forecast import Lever, PolicyCurve
from core.settings.base import BaseSettings

_SUPPLY_FACTORS = 0.75, 0.875, 1.0, 1.125, 1.25
# The curve of bidders moves in steps of this share of the usual number, and at least one.
_BIDDER_STEP, _BIDDER_STEPS = 0.1, (-2, -1, 0, 1, 2, 4)
_FEWEST_BIDDERS = 2.5


class _Bidders(NamedTuple):
    usual: float
    """So many bid in an auction, on average."""
    fewest: float
    """So many bid on average in the market that has the fewest bidders."""
    rate: float
    """A policy adds bidders who may come, and this is the chance that one does."""

    @property
    def step(self) -> int:
        """Gives a change in the number of bidders whose effect is beyond the solver's noise."""
        return max(round(_BIDDER_STEP * self.usual), 1)


def curves_of(
    markets: Sequence[FittedMarket], settings: BaseSettings, workers: Workers
) -> tuple[PolicyCurve, ...]:
    auctions = [auction for each in markets for auction in each.market.auctions]
    supply, bidders = mean_supply(auctions), _bidders(markets)
    (usual, fewest, rate), extras = bidders, [bidders.step * each for each in _BIDDER_STEPS]
    extras = [each for each in extras if fewest + rate * each >= _FEWEST_BIDDERS]
    levers: dict[Lever, dict[float, Policy]] = {
        "supply": {
            supply * f: Policy(supply_factor=f, size_response=0) if f != 1 else Policy()
            for f in _SUPPLY_FACTORS
        },
        "bidders": {usual + rate * extra: Policy(extra_bidders=extra) for extra in extras},
    }
    point_money, curves = added(each.formed.proceeds for each in markets).point_money, []
    asked = list(product(levers.items(), policy_formats(markets[0].market.format)))
    for (lever, policies), format in workers.through("Drawing the curves", asked):
        gains = _gains(markets, list(policies.values()), format, workers) / point_money
        places = np.array(list(policies))
        curve = PolicyCurve(lever=lever, format=format, places=places, gain_bp=gains.sum(axis=0))
        curves.append(_with_growth(curve, gains, markets, settings) if lever == "supply" else curve)
    return tuple(curves)


def _with_growth(
    fixed: PolicyCurve, by_market: Floats, markets: Sequence[FittedMarket], settings: BaseSettings
) -> PolicyCurve:
    """Lets bids grow: f times the size lies at f^(1 − e) on the curve of bids that do not."""
    logs = np.log(_SUPPLY_FACTORS)
    responses = [response_in(each, settings.size_response).value for each in markets]
    gains = (
        np.interp((1 - e) * logs, logs, own) for e, own in zip(responses, by_market, strict=True)
    )
    curve = replace(fixed, gain_bp=np.sum(list(gains), axis=0))
    if fixed.format != markets[0].market.format:
        return curve
    book = [book_gain(markets, [f] * len(markets), settings.confidence) for f in _SUPPLY_FACTORS]
    return replace(
        curve,
        fixed_gain_bp=fixed.gain_bp if any(responses) else None,
        book_gain_bp=np.array(book) if np.isfinite(book).all() else None,
    )


def break_even(markets: Sequence[FittedMarket], workers: Workers) -> float:
    """Finds how many more bidders an auction needs under the other format to raise as much.

    It is negative if fewer would do, and infinite if neither doubling nor thinning them suffices.
    """
    format, bidders = markets[0].market.other_format, _bidders(markets)
    usual, fewest, rate = bidders
    last, [gain] = 0, _gains(markets, [Policy()], format, workers).sum(axis=0).tolist()
    way, most = 1, math.ceil(usual / rate - 1e-9)
    if gain > 0:
        way, most = -1, math.floor((fewest - _FEWEST_BIDDERS + 0.5) / rate)
    while gain and abs(last) < most:
        extra = way * min(max(2 * abs(last), bidders.step), most)
        [new] = _gains(markets, [Policy(extra_bidders=extra)], format, workers).sum(axis=0).tolist()
        if math.isnan(new):
            return math.nan
        if new * gain <= 0:
            return float(rate * (last + (extra - last) * gain / (gain - new)))
        last, gain = extra, new
    return way * math.inf if gain else 0.0


def _gains(
    markets: Sequence[FittedMarket], policies: Sequence[Policy], format: Format, workers: Workers
) -> Floats:
    """Gives gains by market and policy, in money on today's quantities; NaN without a price."""
    asked = product(dict.fromkeys([Policy(), *policies]), markets)
    found = solved_all({(p, m): tasks_for(m, m.leading, p, format) for p, m in asked}, workers)
    gains = []
    for fitted in markets:
        today, other = effects_of(found[Policy(), fitted]), format_effect(fitted)
        nil = Effect(fitted, {reading: 0 * own for reading, own in other.by_reading.items()})
        start = np.nan_to_num(moved_with(today, nil, other).point - today)
        ticks = np.array([effects_of(found[each, fitted]) for each in policies]) + start
        gains.append(ticks @ fitted.formed.tick_money)
    return np.array(gains)


def _bidders(markets: Sequence[FittedMarket]) -> _Bidders:
    counts = [[len(a.competitors) for a in each.market.auctions] for each in markets]
    rate = attendance_rate([own for each in markets for own in each.formed.situations])
    return _Bidders(float(np.mean(np.concatenate(counts))), float(min(map(np.mean, counts))), rate)
