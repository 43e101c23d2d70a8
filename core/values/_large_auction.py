"""Values when no bidder moves the price and supply is random: Hortaçsu and McAdams, section 6.

A bid at p wins if the supply exceeds the mean demand at p, so v = p + G*(p)/g*(p).
"""

import numpy as np

from core._arrays import Floats
from core._normal import normal_cdf
from core.rivals._layout import ALL_TIED, Requests
from core.rivals._resample import Resample
from core.values._estimator import Task
from core.values._points import RawPoints


class LargeAuctionEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs = task, task.beliefs
        bidders_only = tuple(
            (tuple(pair for pair in field if pair[0] not in beliefs.shock_urns), chance)
            for field, chance in beliefs.everyone
        )
        levels = beliefs.auction.level + np.array([[-task.delta], [0], [task.delta]])
        self._rows = requests.add([bidders_only], 0, levels, ALL_TIED // 2)
        prices = beliefs.auction.scale.signed_price(levels)
        self._span = prices[2] - prices[0]

    def estimate(self, resample: Resample) -> RawPoints:
        task, beliefs = self._task, self._task.beliefs
        demands = resample.moments(self._rows.ravel())[0].reshape(-1, *self._rows.shape)
        chances = [self._chance(*pair) for pair in zip(demands, resample.chances, strict=True)]
        below, here, above = np.swapaxes(chances, 0, 1)
        rise = task.identified(above - below)
        value = task.bids + here * self._span / rise
        quantity = np.broadcast_to(beliefs.auction.cumulative_lots / beliefs.base, value.shape)
        return RawPoints(task=task, value=value, weight=rise, quantity=quantity, covers_step=True)

    def _chance(self, demand: Floats, chances: Floats) -> Floats:
        """That supply exceeds each demand, by a normal kernel with Silverman's bandwidth."""
        pool = self._task.beliefs.pool
        supply, weight, variance = np.array([pool.top]), np.ones(1), 0.0
        for urn in self._task.beliefs.shock_urns:
            steps = np.flatnonzero(pool.urn[pool.bid] == urn)
            supply = np.subtract.outer(supply, pool.after[steps]).ravel()
            weight = np.outer(weight, chances[pool.bid[steps]]).ravel()
            variance += float(pool.after[steps].var())
        bandwidth = 1.06 * np.sqrt(variance) * len(steps) ** -0.2
        distinct, place = np.unique(demand, return_inverse=True)
        chance: Floats = normal_cdf((supply - distinct[:, None]) / bandwidth) @ weight
        return chance[place].reshape(demand.shape)
