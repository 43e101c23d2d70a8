"""Values as if bids were smooth curves: Kang and Puller (2008), equations 3 and 4.

H(p, y) is the chance that the stop-out is p or less for a bidder who asks for y at p. Both
equations are taken at each step's price and end, with y held while p moves.
"""

import numpy as np

from core.auction.formats import PAY_AS_BID, UNIFORM, format_named
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.resample import Resample
from core.values._kang_puller import supply_density
from core.values.estimator import Method, Task
from core.values.points import RawPoints


class ContinuousEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs = task, task.beliefs
        levels = beliefs.auction.level + np.array([[-task.delta], [0], [task.delta]])
        self._rows = requests.add(beliefs.views, beliefs.step_views, levels, ALL_TIED)
        self._span = np.ptp(beliefs.auction.scale.signed_price(levels), axis=0)
        self._is_uniform = format_named(beliefs.auction.format) is UNIFORM
        if self._is_uniform:
            # The kernel also takes in residual supplies below zero.
            requests.reach_beyond(1.0)

    def estimate(self, resample: Resample) -> RawPoints:
        task, table, end = self._task, resample.table, self._task.ends
        lower, own, higher = self._rows
        rise = task.identified(table.chance(higher, end) - table.chance(lower, end))
        # H_p = (H(p + Δ, y) − H(p − Δ, y)) / 2Δ
        slope = rise / self._span
        if self._is_uniform:
            # Equation 4: v = p − y · H_y / H_p, where H_y = −f
            numerator = end * supply_density(task, resample, own, end)
        else:
            # Equation 3: v = p + H / H_p
            numerator = table.chance(own, end)
        value = task.bids + numerator / slope
        quantity = np.broadcast_to(end, value.shape)
        return RawPoints(task=task, value=value, weight=rise, quantity=quantity)


KANG_PULLER_CONTINUOUS = Method(
    name="kang-puller-continuous",
    label="Kang–Puller, smooth",
    description="The value at the end of each step comes from the first-order conditions for "
    "smooth bids (Kang and Puller 2008, equations 3 and 4), which ignore steps and ties.",
    formats=(PAY_AS_BID, UNIFORM),
    estimator=ContinuousEstimator,
    reads=("delta", "draws", "markup"),
    ignores_ties=True,
)
