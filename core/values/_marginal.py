"""The value at a step's end as the extra payment for each extra unit won, were it moved.

Without ties this is Kastl's (2009) equation 4. With them it needs no further terms, because awards
and payments are priced under pro-rata rationing.
"""

import numpy as np

from core.rivals._layout import Requests
from core.rivals._outcomes import StepOutcomes
from core.rivals._resample import Resample
from core.values._estimator import Task
from core.values._points import RawPoints


class MarginalEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, self._outcomes = task, StepOutcomes(task.beliefs, requests)

    def estimate(self, resample: Resample) -> RawPoints:
        task, outcomes, table = self._task, self._outcomes, resample.table
        steps, inner, move = (
            np.arange(len(task.bids)),
            np.flatnonzero(task.beliefs.auction.has_next),
            task.moves(),
        )
        change = np.zeros((3, len(table.area), len(steps)))
        for sign in (1, -1):
            end = outcomes.end + sign * move
            change += sign * np.array(outcomes.of_steps(table, steps, outcomes.start, end))
            following = outcomes.of_steps(table, inner + 1, end[inner], outcomes.end[inner + 1])
            change[:, :, inner] += sign * np.array(following)
        award, moment, payment = change / (2 * move)
        award = task.identified(award)
        return RawPoints(task=task, value=payment / award, weight=award, quantity=moment / award)
