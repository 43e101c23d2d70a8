"""An upper bound on the values of a bid's first step, which no move of a step's end reaches.

The bidder did not raise the head [0, w] of that step from p to p + Δ. If steps cost nothing, a head
of one lot bounds the highest value. If they do, the whole step still bounds the mean, which is what
counts for surplus. The larger of the two serves. A raised head would also ease the rationing of the
rest of the step; that is left out, which only loosens the bound.
"""

import numpy as np

from core.auction.formats import format_named
from core.numerics.arrays import Floats
from core.rivals.average_cap import AverageCap
from core.rivals.drawn import Changes
from core.rivals.layout import Requests
from core.rivals.outcomes import Placement, Rebate, StepOutcomes, step_rows
from core.rivals.resample import Resample
from core.values.estimator import Task


class FirstUnits:
    def __init__(self, task: Task, outcomes: StepOutcomes, requests: Requests) -> None:
        self._task, self._outcomes = task, outcomes
        beliefs, cells, auction = task.beliefs, task.cells, task.beliefs.auction
        self._steps = np.tile(cells.step[cells.first[:-1]], 2)
        lots = auction.lots[self._steps].reshape(2, -1)
        lots[0] = np.gcd.reduce(auction.lots)
        self._head = lots.ravel() / beliefs.base
        view, level = beliefs.step_views[self._steps], auction.level[self._steps]
        raised = Placement(view, level + task.delta, level.astype(np.float64), self._head)
        self._raise = auction.scale.signed_price(raised.level) - task.bids[self._steps]
        self._rows = step_rows(beliefs, requests, view, raised.level, outcomes.parts, self._head)
        self._rebate = Rebate(format_named(auction.format), beliefs.rivals, raised, requests)
        self._cap = AverageCap.of(beliefs)

    def high(self, resample: Resample) -> Floats:
        """Gives the bound by replicate and cell; NaN past first steps, or if not identified."""
        head, start, bids = self._head, np.zeros(len(self._head)), self._task.bids
        table = resample.table
        before = self._outcomes.of_parts(table, self._steps, start, head) / head
        after = table.awards(self._rows, start, head, start, head)[0] / head
        rebate = self._rebate.per_unit(table, np.arange(len(head)), head)
        if self._cap:
            owner, price = self._task.beliefs.auction.owner[self._steps], bids[self._steps]
            raised = Changes(owner, price + self._raise, price, start, head, start)
            rebate = self._cap.gains(resample, raised) / head
        # high = p + (Δ · W after − ∫ Pr(stop-out < x) dx from p to p + Δ) / (W after − W before)
        above = (self._raise * after - rebate) / self._task.identified(after - before)
        steps, high = self._steps[: len(head) // 2], np.full((len(above), len(bids)), np.nan)
        high[:, steps] = bids[steps] + above.reshape(len(above), 2, -1).max(axis=1, initial=0)
        return high[:, self._task.cells.step]
