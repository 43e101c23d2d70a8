"""The gain as one lever is moved: the curves of supply and of bidders, and the break-even."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from core.auction import Format
from core.forecast._readings import Inquiry
from core.forecast._scale import added
from core.forecast._situations import attendance_rate
from core.forecast._trials import gain_of, tried_in
from core.forecast._workers import Workers
from core.forecast.policy import Policy
from core.results.forecast import Lever, PolicyCurve

_SUPPLY_FACTORS = 0.75, 0.875, 1.0, 1.125, 1.25
# As shares of the usual number, in whole steps of at least one bidder.
_BIDDER_STEP, _BIDDER_STEPS = 0.1, (-2, -1, 0, 1, 2, 4)
_FEWEST_BIDDERS = 2.5


class _Bidders(NamedTuple):
    usual: float
    """The mean number who bid in an auction."""
    fewest: float
    """The same in the market that has fewest."""
    rate: float
    """A policy adds bidders who may come, and this is the chance that one does."""

    @property
    def step(self) -> int:
        """A change that is beyond the solver's noise."""
        return max(round(_BIDDER_STEP * self.usual), 1)


def curves_of(
    inquiries: Sequence[Inquiry], formats: Sequence[Format], workers: Workers, worth: float
) -> tuple[PolicyCurve, ...]:
    auctions = [auction for each in inquiries for auction in each.market.auctions]
    supply, bidders = np.mean([a.supply or 0 for a in auctions]), _bidders(inquiries)
    (usual, fewest, rate), extras = bidders, [bidders.step * each for each in _BIDDER_STEPS]
    extras = [each for each in extras if fewest + rate * each >= _FEWEST_BIDDERS]
    levers: dict[Lever, dict[float, Policy]] = {
        "supply": {float(supply * f): Policy(supply_factor=f) for f in _SUPPLY_FACTORS},
        "bidders": {usual + rate * extra: Policy(extra_bidders=extra) for extra in extras},
    }
    point_money, curves = added(each.proceeds for each in inquiries).point_money, []
    for (lever, policies), format in product(levers.items(), formats):
        asked = [(policy, format) for policy in policies.values()]
        found = tried_in(inquiries, asked, workers, worth / len(levers) / len(formats))
        gains = np.array([gain_of(inquiries, each) for each in found]) / point_money
        places = np.array(list(policies))
        curves.append(PolicyCurve(lever=lever, format=format, places=places, gain_bp=gains))
    return tuple(curves)


def break_even(inquiries: Sequence[Inquiry], workers: Workers, worth: float) -> float:
    """How many more must bid in each auction under the other format, up to twice as many."""
    bidders = _bidders(inquiries)
    found = _break_even(inquiries, bidders, workers, worth)
    workers.run([], worth)
    return found * bidders.rate


def _break_even(
    inquiries: Sequence[Inquiry], bidders: _Bidders, workers: Workers, worth: float
) -> float:
    """In bidders who may come."""
    format, (usual, fewest, rate) = inquiries[0].market.other_format, bidders
    last, gain = 0, math.fsum(each.chosen.gain for each in inquiries if each.chosen)
    way, most = 1, math.ceil(usual / rate - 1e-9)
    if gain > 0:
        way, most = -1, math.floor((fewest - _FEWEST_BIDDERS + 0.5) / rate)
    while gain and abs(last) < most:
        extra = way * min(max(2 * abs(last), bidders.step), most)
        worth /= 2
        [found] = tried_in(inquiries, [(Policy(extra_bidders=extra), format)], workers, worth)
        if math.isnan(new := gain_of(inquiries, found)):
            return math.nan
        if new * gain <= 0:
            return last + (extra - last) * gain / (gain - new)
        last, gain = extra, new
    return way * math.inf if gain else 0.0


def _bidders(inquiries: Sequence[Inquiry]) -> _Bidders:
    counts = [[len(a.competitors) for a in each.market.auctions] for each in inquiries]
    rate = attendance_rate([own for each in inquiries for own in each.situations])
    return _Bidders(float(np.mean(np.concatenate(counts))), float(min(map(np.mean, counts))), rate)
