"""The policies that stand beside the other format, so that its gain can be seen in proportion."""

import math
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from core.auction import Auction, BidBook, clear
from core.policies.asking import is_final
from core.policies.policy import Policy, policy_text
from core.results.forecast import Forecast, MarketForecast

_LARGER = 1.1
# A limit must leave this many times the supply to the usual bidders, or it would end competition.
_LEAST_COVER = 1.5
_LIMITS: WeakKeyDictionary[MarketForecast, float] = WeakKeyDictionary()


def lever_policies(forecast: Forecast, book: BidBook) -> list[str]:
    """Writes the standard policies: a bidder more, one fewer, an award limit and more supply."""
    if not math.isfinite(forecast.whole.gain_bp.value):
        return []
    if (whole := forecast.whole) not in _LIMITS:
        _LIMITS[whole] = binding_limit([book[name] for name in whole.auctions])
    limit = _LIMITS[whole]
    policies = (
        Policy(extra_bidders=1),
        Policy(extra_bidders=-1),
        *([Policy(award_limit=limit)] if limit < 1 else []),
        Policy(supply_factor=_LARGER),
    )
    return list(map(policy_text, policies))


def unfinished_levers(forecast: Forecast, book: BidBook) -> list[str]:
    """Lists the levers that lack their effect, or lack a range although the forecast has one."""
    final = {each.policy for each in forecast.levers if is_final(each.answer, forecast)}
    return [text for text in lever_policies(forecast, book) if text not in final]


def binding_limit(auctions: Sequence[Auction]) -> float:
    """Finds a round share of the supply that the largest winner passes in half of the auctions.

    It is raised where so low a limit would leave too little competition.
    """
    largest = np.median([100 * clear(each).awards.max() / (each.supply or 1) for each in auctions])
    least = 100 * _LEAST_COVER / np.median([len(each.competitors) for each in auctions])
    step = 5 if largest > 10 else 1
    steps: int = max(math.ceil(round(largest / step, 6)) - 1, math.ceil(least / step))
    return step * steps / 100
