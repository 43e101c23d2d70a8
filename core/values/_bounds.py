"""Bounds on values in a pay-as-bid auction: Hortaçsu and McAdams (2010), Proposition 1.

The bidder did not raise the head of a step, which limits its value from above, and did not
lower the tail, which limits it from below.
"""

import math
from dataclasses import dataclass

import numpy as np

from core._arrays import Floats, Ints
from core._jit import kernel
from core.rivals._layout import ALL_TIED, Requests
from core.rivals._resample import Resample
from core.values._band import CAPPED, CROSSED, FILLED, OK, Band
from core.values._cells import Cells
from core.values._estimator import Task

_TIED = {"split": ALL_TIED // 2, "lost": ALL_TIED}


@dataclass(frozen=True, eq=False, kw_only=True)
class RawBounds:
    """Signed prices by replicate and cell; NaN where not identified."""

    cells: Cells
    low: Floats
    high: Floats
    widened_high: Floats
    """Where `high` is not identified, the bound from the smallest larger raise that is."""

    def cell_ends(self) -> tuple[Floats, Floats]:
        return self.low, self.high

    def band(self, cap: float) -> Band:
        """Fill what is not identified, clip, make both ends monotone, and swap where they cross.

        The cap never cuts below a bid, since a unit is worth at least what was offered for it.
        """
        ceiling = np.maximum(cap, self.cells.bid)
        low = np.minimum(np.fmax(self.low, self.cells.bid), ceiling)
        high = np.fmin(np.fmin(self.high, self.widened_high), ceiling)
        _make_monotone(self.cells.owner, low, high)
        is_filled = np.isnan(self.low) | np.isnan(self.high)
        status = np.select([low > high, high >= ceiling, is_filled], [CROSSED, CAPPED, FILLED], OK)
        return Band(low=np.minimum(low, high), high=np.maximum(low, high), status=status)


class BoundsEstimator:
    """Fixes the deviations of one auction's bids, then prices them under any table of rivals."""

    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs, cells = task, task.beliefs, task.cells
        auction, tied_parts = beliefs.auction, _TIED[task.ties]
        level, view = auction.level[cells.step], beliefs.step_views[cells.step]
        highest, lowest = (limit[cells.step] for limit in _limits(task))
        raised = np.minimum(level + task.delta, highest)
        lowered = np.maximum(level - task.delta, lowest)
        self._row, self._raised_row, self._lowered_row = requests.add(
            beliefs.views, view, [level, raised, lowered], tied_parts
        )
        self._raise = auction.scale.signed_price(raised) - cells.bid
        self._cut = cells.bid - auction.scale.signed_price(lowered)

        base = beliefs.base * cells.parts
        step_end = auction.cumulative_lots[cells.step] * cells.parts
        step_start = step_end - auction.lots[cells.step] * cells.parts
        self._head = step_start / base, cells.end / base
        self._tail = cells.start / base, step_end / base

        # A wider raise may go to any level that the bidder's view has a row for anyway.
        levels, place = np.unique([level, raised, lowered, highest], return_inverse=True)
        keys = view * len(levels) + place.reshape(4, -1)
        rungs = np.unique(keys)
        rung_view, rung_level = rungs // len(levels), levels[rungs % len(levels)]
        self._rungs = requests.add(beliefs.views, rung_view, rung_level, tied_parts)
        self._rung_price = auction.scale.signed_price(rung_level)
        self._rung_range = np.searchsorted(rungs, keys[1]) + 1, np.searchsorted(rungs, keys[3])

    def estimate(self, resample: Resample) -> RawBounds:
        table, task, bid = resample.table, self._task, self._task.cells.bid
        head = table.mean_chance(self._row, *self._head)
        gain = task.identified(table.mean_chance(self._raised_row, *self._head) - head)
        high = bid + self._raise * (1 + head / gain)

        lowered_tail = table.mean_chance(self._lowered_row, *self._tail)
        loss = task.identified(table.mean_chance(self._row, *self._tail) - lowered_tail)
        low = bid + self._cut * lowered_tail / loss

        target = np.where(np.isnan(high), head + task.least_change, np.nan)
        rung, reached = table.first_reaching(self._rungs, *self._rung_range, *self._head, target)
        widened = bid + (self._rung_price[rung] - bid) * reached / (reached - head)
        return RawBounds(cells=task.cells, low=low, high=high, widened_high=widened)


def _limits(task: Task) -> tuple[Ints, Ints]:
    """How far each step can move before it meets its neighbour, or the reserve."""
    auction = task.beliefs.auction
    level, reserve = auction.level, auction.reserve_level
    above_everyone = np.maximum(level + task.delta, task.beliefs.pool.levels[-1] + 1)
    bottom = level - task.delta if reserve is None else math.ceil(reserve)
    return (
        np.where(np.roll(auction.has_next, 1), np.roll(level, 1), above_everyone),
        np.where(auction.has_next, np.roll(level, -1), bottom),
    )


@kernel
def _make_monotone(owner: Ints, low: Floats, high: Floats) -> None:
    for replicate in range(len(low)):
        for cell in range(1, len(owner)):
            if owner[cell] == owner[cell - 1]:
                high[replicate, cell] = min(high[replicate, cell], high[replicate, cell - 1])
        for cell in range(len(owner) - 2, -1, -1):
            if owner[cell] == owner[cell + 1]:
                low[replicate, cell] = max(low[replicate, cell], low[replicate, cell + 1])
