"""Values that are constant on each step: Kang and Puller (2008), equations 1 and 2, solved."""

import numpy as np

from core.rivals._layout import ALL_TIED, Requests
from core.rivals._resample import Resample
from core.values._estimator import Task
from core.values._points import RawPoints


class KangPullerEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        beliefs = task.beliefs
        self._task = task
        self._rows = requests.add(
            beliefs.views, beliefs.step_views, beliefs.auction.level, ALL_TIED
        )
        # The kernel also takes in residual supplies below zero.
        requests.reach_beyond(1.0)

    def estimate(self, resample: Resample) -> RawPoints:
        task, table, bid = self._task, resample.table, self._task.bids
        auction, base = task.beliefs.auction, task.beliefs.base
        end, size = auction.cumulative_lots / base, auction.lots / base
        chance = table.chance(self._rows, end)
        next_chance = np.roll(chance, -1, axis=1) * auction.has_next
        # Their note 21: the bandwidth is the standard deviation times draws^(−1/5).
        bandwidth = resample.moments(self._rows)[1] * task.draws**-0.2
        density = table.density(self._rows, end, bandwidth)
        denominator = task.identified(chance - next_chance - density * size)
        if auction.format == "uniform":
            shading = density * (end - size) * (np.roll(bid, 1) - bid)
        else:
            shading = next_chance * (bid - np.roll(bid, -1))
        value = bid + shading / denominator
        quantity = np.broadcast_to(end, value.shape)
        return RawPoints(
            task=task, value=value, weight=denominator, quantity=quantity, covers_step=True
        )
