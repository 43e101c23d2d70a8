"""The value at a step's end as the extra payment for each extra unit won, were it moved.

Without ties this is Kastl's (2009) equation 4. With them it needs no further terms, because awards
and payments are priced under pro-rata rationing.
"""

import numpy as np

from core.auction.formats import HYBRID, WITH_EXPECTED_PAYMENTS
from core.numerics.arrays import Floats
from core.rivals.average_cap import AverageCap
from core.rivals.layout import Requests
from core.rivals.outcomes import StepOutcome, StepOutcomes
from core.rivals.resample import Resample
from core.rivals.table import DemandTable
from core.values._first_units import FirstUnits
from core.values.estimator import Method, Task
from core.values.points import RawPoints


class MarginalEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, self._outcomes = task, StepOutcomes(task.beliefs, requests, task.moves())
        self._cap = AverageCap.of(task.beliefs)
        takes_markup = MARGINAL.takes_markup(task.beliefs.auction.format)
        self._first_units = FirstUnits(task, self._outcomes, requests) if takes_markup else None

    def estimate(self, resample: Resample) -> RawPoints:
        task, table, move = self._task, resample.table, self._task.moves()
        less, here, more = (self._with_ends_moved(table, h) for h in (-move, 0 * move, move))
        if self._cap:
            gains = self._cap.gains(resample, self._cap.ends_moved(np.array([-move, move])))
            StepOutcome(*less).payment[:] -= gains[:, : len(move)]
            StepOutcome(*more).payment[:] -= gains[:, len(move) :]
        slope = StepOutcome(*((more - less) / (2 * move)))
        # ΔX, where X = ∫ W(q) dq
        award = task.identified(slope.award)
        # value = Δ payment / ΔX
        value = slope.payment / award
        # quantity = Δ ∫ q W(q) dq / ΔX
        quantity = slope.moment / award

        # Where bids bunch, surplus has a kink, and each side gives only an inequality.
        down, up = StepOutcome(*((here - less) / move)), StepOutcome(*((more - here) / move))
        at_least, at_most = (each.payment / task.identified(each.award) for each in (down, up))
        # A bid may end because its bidder wants no more, which limits no value from above.
        at_most[:, ~task.beliefs.auction.has_next] = np.nan
        return RawPoints(
            task=task,
            value=value,
            weight=award,
            quantity=quantity,
            one_sided=(at_least, at_most),
            first_high=self._first_units.high(resample) if self._first_units else None,
        )

    def _with_ends_moved(self, table: DemandTable, move: Floats) -> Floats:
        """Sums the outcomes of steps k and k + 1, since moving q_k changes them both."""
        outcomes, inner = self._outcomes, np.flatnonzero(self._task.beliefs.auction.has_next)
        end = outcomes.end + move
        both = np.array(outcomes.of_steps(table, np.arange(len(end)), outcomes.start, end))
        both[:, :, inner] += (
            outcomes.of_steps(table, inner + 1, end[inner], outcomes.end[inner + 1])
            if move.any()
            else both[:, :, inner + 1]
        )
        return both


MARGINAL = Method(
    name="marginal",
    label="Marginal",
    description="Values come from the condition that no bidder would gain from moving the end of a "
    "step: each is the change in expected payment over the change in expected award. This extends "
    "Kastl (2009) to the pro-rata rationing of ties. The band takes each direction of the move "
    "as an inequality, since bunched bids give surplus a kink. In a hybrid auction, what the "
    "cap at the average price saves a bid is simulated.",
    formats=(*WITH_EXPECTED_PAYMENTS, HYBRID),
    estimator=MarginalEstimator,
    reads=("quantity_step", "markup"),
    bounds_first_units=True,
    rows_in_step=9,
)
