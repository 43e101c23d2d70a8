"""Values in a uniform-price auction by Kastl's (2009) equation 4, which ignores ties."""

from dataclasses import replace

import numpy as np

from core.rivals._layout import Requests
from core.rivals._outcomes import Ladder, Placement
from core.rivals._resample import Resample
from core.values._estimator import Task
from core.values._points import RawPoints


class KastlEstimator:
    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, self._ladder = (
            task,
            Ladder(task.beliefs.rivals, Placement.of_bids(task.beliefs), requests),
        )

    def estimate(self, resample: Resample) -> RawPoints:
        task, ladder, table = self._task, self._ladder, resample.table
        steps, move = np.arange(len(task.bids)), task.moves()
        end = task.beliefs.auction.cumulative_lots / task.beliefs.base
        below_bid, not_above_next = ladder.ends(table, end)
        between = task.identified(below_bid - not_above_next)
        less, here, more = (ladder.integral(table, steps, end + h) for h in (-move, 0, move))
        gap = task.bids - ladder.lower_price
        expected = task.bids - (here - gap * not_above_next) / between
        value = expected + end * (less - more) / (2 * move) / between
        quantity = np.broadcast_to(end, value.shape)
        return RawPoints(
            task=task, value=value, weight=between, quantity=quantity, expected_price=expected
        )


def as_if_continuous(raw: RawPoints) -> RawPoints | None:
    """The same shading added to the bid, as a model of continuous bids would (section 5.2.3)."""
    if raw.expected_price is None:
        return None
    return replace(raw, value=raw.task.bids + raw.value - raw.expected_price)
