"""The value at a step's end as the extra payment for each extra unit won, were it moved.

Without ties this is Kastl's (2009) equation 4. With them it needs no further terms, because awards
and payments are priced under pro-rata rationing.
"""

import numpy as np

from core.auction.formats import WITH_EXPECTED_PAYMENTS
from core.rivals.layout import Requests
from core.rivals.outcomes import Outcome, StepOutcomes
from core.rivals.resample import Resample
from core.values.estimator import Method, Task
from core.values.points import RawPoints


class MarginalEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, self._outcomes = task, StepOutcomes(task.beliefs, requests)

    def estimate(self, resample: Resample) -> RawPoints:
        task, outcomes, table = self._task, self._outcomes, resample.table
        steps, move = np.arange(len(task.bids)), task.moves()
        inner = np.flatnonzero(task.beliefs.auction.has_next)
        change = np.zeros((len(Outcome._fields), len(table.area), len(steps)))
        # Moving q_k to q_k ± h moves the end of step k and the start of step k + 1.
        for sign in (1, -1):
            end = outcomes.end + sign * move
            change += sign * np.array(outcomes.of_steps(table, steps, outcomes.start, end))
            following = outcomes.of_steps(table, inner + 1, end[inner], outcomes.end[inner + 1])
            change[:, :, inner] += sign * np.array(following)
        slope = Outcome(*(change / (2 * move)))
        # ΔX, where X = ∫ W(q) dq
        award = task.identified(slope.award)
        # value = Δ payment / ΔX
        value = slope.payment / award
        # quantity = Δ ∫ q W(q) dq / ΔX
        quantity = slope.moment / award
        return RawPoints(task=task, value=value, weight=award, quantity=quantity)


MARGINAL = Method(
    name="marginal",
    label="Marginal",
    description="Values come from the condition that no bidder would gain from moving the end of a "
    "step: each is the change in expected payment over the change in expected award. This extends "
    "Kastl (2009) to the pro-rata rationing of ties.",
    formats=WITH_EXPECTED_PAYMENTS,
    estimator=MarginalEstimator,
    reads=("quantity_step",),
)
