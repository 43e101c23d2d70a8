"""The value cap: the most that a unit is taken to be worth where the bids set no limit."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.rivals.beliefs import Beliefs
from core.rivals.pool import ALWAYS, Pool
from core.settings.base import BaseSettings
from core.values.band import Band
from core.values.estimator import RawValues

# A step this many usual spans beyond the usual bids is a throwaway, or a market order.
_FAR = 3
# A cap this many ranges away is as good as none, and still far from overflowing.
_MOST_REACH = 1e12


class Caps(NamedTuple):
    """Holds three caps on values, as signed prices."""

    chosen: float
    higher: float
    """A figure that moves when this cap replaces the chosen one is said to rest on the cap."""
    automatic: float


def caps_of(beliefs: Beliefs, settings: BaseSettings) -> Caps:
    """Sets the caps beyond the pool's best bid, in multiples of the range of its usual bids."""
    scale, (worst, usual_best) = beliefs.auction.scale, _usual_levels(beliefs.pool)
    best = float(scale.signed_price(beliefs.pool.levels[-1]))
    reach = float(np.ptp(scale.signed_price([min(worst, usual_best - 1), usual_best])))
    chosen = best + settings.cap_reach * reach
    if settings.value_cap is not None:
        chosen = min(settings.value_cap * scale.quoting.sign, best + _MOST_REACH * reach)
    return Caps(chosen, max(chosen, best) + reach, best + reach)


def capped_bands(raw: RawValues, caps: Caps) -> list[Band]:
    """Makes two bands: one under the chosen cap, and one under the higher cap.

    Only the high end follows the cap, so that a looser one can never narrow a range.
    """
    distinct = list(dict.fromkeys(caps))
    bands = dict(zip(distinct, raw.bands(distinct), strict=True))
    low = bands[caps.automatic].low
    return [replace(bands[cap], low=low, high=np.maximum(bands[cap].high, low)) for cap in caps[:2]]


# The auctions of a pool ask for this one after another.
@lru_cache(maxsize=4)
def _usual_levels(pool: Pool) -> tuple[int, int]:
    """Gives the pool's lowest and highest level, leaving out steps that lie far from the rest."""
    is_bid = pool.level < ALWAYS
    level, bid = pool.level[is_bid], pool.bid[is_bid]
    # Steps run from the best level down.
    tops = level[np.unique(bid, return_index=True)[1]]
    bottoms = level[::-1][np.unique(bid[::-1], return_index=True)[1]]
    top = np.quantile(tops, 0.75, method="lower")
    bottom = np.quantile(bottoms, 0.25, method="higher")
    far = _FAR * max(top - bottom, np.quantile(tops - bottoms, 0.5, method="lower"), 1)
    usual = level[(level >= min(bottom, top) - far) & (level <= max(bottom, top) + far)]
    return int(usual.min()), int(usual.max())
