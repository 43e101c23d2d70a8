"""Values when no bidder moves the price and supply is random: Hortaçsu and McAdams, section 6.

A bid at p wins if the supply exceeds the mean demand at p, so v = p + G*(p)/g*(p).
"""

import numpy as np

from core.auction.formats import PAY_AS_BID
from core.numerics.arrays import Floats
from core.numerics.confidence import normal_cdf
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.resample import Resample
from core.values.estimator import Method, Task
from core.values.points import RawPoints


class LargeAuctionEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs = task, task.beliefs
        shocks = beliefs.shock_strata
        bidders_only = tuple(
            (tuple((stratum, n) for stratum, n in field if stratum not in shocks), chance)
            for field, chance in beliefs.everyone
        )
        levels = beliefs.auction.level + np.array([[-task.delta], [0], [task.delta]])
        self._rows = requests.add([bidders_only], 0, levels, ALL_TIED // 2)
        lowered, _, raised = beliefs.auction.scale.signed_price(levels)
        self._span = raised - lowered

    def estimate(self, resample: Resample) -> RawPoints:
        task = self._task
        means, _ = resample.moments(self._rows.ravel())
        demands = means.reshape(-1, *self._rows.shape)
        # G*(p) = Pr(supply > mean demand at p), at p − Δ, p and p + Δ
        chances = [self._chance(*pair) for pair in zip(demands, resample.chances, strict=True)]
        below, here, above = np.swapaxes(chances, 0, 1)
        rise = task.identified(above - below)
        # v = p + G*(p) / g*(p), where g*(p) = (G*(p + Δ) − G*(p − Δ)) / 2Δ
        value = task.bids + here * self._span / rise
        quantity = np.broadcast_to(task.ends, value.shape)
        return RawPoints(task=task, value=value, weight=rise, quantity=quantity, covers_step=True)

    def _chance(self, demand: Floats, chances: Floats) -> Floats:
        """Gives Pr(supply > demand), by a normal kernel with Silverman's bandwidth."""
        pool = self._task.beliefs.pool
        supply, weight, variance = np.array([pool.top]), np.ones(1), 0.0
        for stratum in self._task.beliefs.shock_strata:
            steps = np.flatnonzero(pool.stratum[pool.bid] == stratum)
            supply = np.subtract.outer(supply, pool.after[steps]).ravel()
            weight = np.outer(weight, chances[pool.bid[steps]]).ravel()
            variance += float(pool.after[steps].var())
        bandwidth = 1.06 * np.sqrt(variance) * len(steps) ** -0.2
        distinct, place = np.unique(demand, return_inverse=True)
        chance: Floats = normal_cdf((supply - distinct[:, None]) / bandwidth) @ weight
        return chance[place].reshape(demand.shape)


LARGE_AUCTION = Method(
    name="large-auction",
    label="Large auction",
    description="Rivals' demand is taken to be its mean, so that only the supply is uncertain "
    "(Hortaçsu and McAdams 2010, section 6).",
    formats=(PAY_AS_BID,),
    estimator=LargeAuctionEstimator,
    reads=("delta",),
    has_one_value_a_step=True,
    needs_random_supply=True,
)
