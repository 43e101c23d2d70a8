"""Bounds on values in a pay-as-bid auction: Hortaçsu and McAdams (2010), Proposition 1.

The bidder did not raise the head of a step, which limits its value from above, and did not
lower the tail, which limits it from below.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core._arrays import Codes, Floats, Ints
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

    def bands(self, caps: Sequence[float]) -> list[Band]:
        return [self._band(cap) for cap in caps]

    def _band(self, cap: float) -> Band:
        """Fill what is not identified, clip, make both ends monotone, and swap where they cross.

        The cap never cuts below a bid, since a unit is worth at least what was offered for it.
        """
        cells, (low, high) = self.cells, (np.empty_like(self.low) for _ in range(2))
        status = np.empty(low.shape, dtype=np.int8)
        raw = self.low, self.high, self.widened_high
        _make_band(cells.first, cells.bid, float(cap), *raw, low, high, status)
        return Band(low=low, high=high, status=status)


class BoundsEstimator:
    """Fixes the deviations of one auction's bids, then prices them under any table of rivals."""

    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs, cells = task, task.beliefs, task.cells
        auction, tied_parts = beliefs.auction, _TIED[task.ties]
        level, view = auction.level, beliefs.step_views
        highest, lowest = _limits(task)
        raised = np.minimum(level + task.delta, highest)
        lowered = np.maximum(level - task.delta, lowest)
        self._rows = requests.add(beliefs.views, view, [level, raised, lowered], tied_parts).T
        self._raise = auction.scale.signed_price(raised) - task.bids
        self._cut = task.bids - auction.scale.signed_price(lowered)

        starts, ends = (each.reshape(-1, cells.parts) for each in (cells.start, cells.end))
        self._knots = np.hstack([starts[:, :1], ends]) / (beliefs.base * cells.parts)
        self._head = self._knots[cells.step, 0], self._knots[:, 1:].ravel()

        # A wider raise may go to any level that the bidder's view has a row for anyway.
        levels, place = np.unique([level, raised, lowered, highest], return_inverse=True)
        keys = view * len(levels) + place.reshape(4, -1)
        rungs = np.unique(keys)
        rung_view, rung_level = rungs // len(levels), levels[rungs % len(levels)]
        self._rungs = requests.add(beliefs.views, rung_view, rung_level, tied_parts)
        self._rung_price = auction.scale.signed_price(rung_level)
        first, last = np.searchsorted(rungs, keys[1]) + 1, np.searchsorted(rungs, keys[3])
        self._rung_range = first[cells.step], last[cells.step]

    def estimate(self, resample: Resample) -> RawBounds:
        table, task, cells = resample.table, self._task, self._task.cells
        beyond, least = table.awards_beyond(self._rows, self._knots), task.least_change
        low, high, target = (np.empty((len(beyond), len(cells.step))) for _ in range(3))
        moves = np.ascontiguousarray(task.bids), self._raise, self._cut
        _bound(beyond, self._knots, *moves, least, low, high, target)
        rung, widened = table.first_reaching(self._rungs, *self._rung_range, *self._head, target)
        _widen(cells.bid, self._rung_price, rung, target, least, widened)
        return RawBounds(cells=cells, low=low, high=high, widened_high=widened)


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
def _chance(award: float, per_quantity: float) -> float:
    return min(max(award * per_quantity, 0.0), 1.0)


@kernel
def _bound(
    beyond: Floats,
    knots: Floats,
    bid: Floats,
    raise_: Floats,
    cut: Floats,
    least: float,
    low: Floats,
    high: Floats,
    target: Floats,
) -> None:
    """`target` is the chance that a wider raise must reach, where the usual one identifies none."""
    parts = knots.shape[1] - 1
    per_head, per_tail = 1 / (knots[:, 1:] - knots[:, :1]), 1 / (knots[:, -1:] - knots[:, :-1])
    for replicate in range(len(beyond)):
        at = beyond[replicate]
        for step in range(len(bid)):
            for part in range(parts):
                cell, head_, tail_ = step * parts + part, per_head[step, part], per_tail[step, part]
                head = _chance(at[step, 0, 0] - at[step, 0, part + 1], head_)
                gain = _chance(at[step, 1, 0] - at[step, 1, part + 1], head_) - head
                upper = bid[step] + raise_[step] * (1 + head / gain)
                high[replicate, cell] = upper if gain >= least else np.nan
                target[replicate, cell] = np.nan if gain >= least else head + least

                lowered = _chance(at[step, 2, part] - at[step, 2, parts], tail_)
                loss = _chance(at[step, 0, part] - at[step, 0, parts], tail_) - lowered
                lower = bid[step] + cut[step] * lowered / loss
                low[replicate, cell] = lower if loss >= least else np.nan


@kernel
def _widen(
    bid: Floats, price: Floats, rung: Ints, target: Floats, least: float, reached: Floats
) -> None:
    """Turn the chances that were reached into bounds."""
    for replicate in range(len(rung)):
        for cell in range(len(bid)):
            if rung[replicate, cell] >= 0:
                chance, head = reached[replicate, cell], target[replicate, cell] - least
                raise_ = price[rung[replicate, cell]] - bid[cell]
                reached[replicate, cell] = bid[cell] + raise_ * chance / (chance - head)


@kernel
def _make_band(
    first: Ints,
    bid: Floats,
    cap: float,
    raw_low: Floats,
    raw_high: Floats,
    widened: Floats,
    low: Floats,
    high: Floats,
    status: Codes,
) -> None:
    """A comparison with NaN is false, so what is not identified leaves the running end alone."""
    for row in range(len(low)):
        for bidder in range(len(first) - 1):
            upper, lower = np.inf, -np.inf
            for cell in range(first[bidder], first[bidder + 1]):
                for limit in (raw_high[row, cell], widened[row, cell], max(cap, bid[cell])):
                    upper = limit if limit < upper else upper
                high[row, cell] = upper
            for cell in range(first[bidder + 1] - 1, first[bidder] - 1, -1):
                own, upper, ceiling = raw_low[row, cell], high[row, cell], max(cap, bid[cell])
                lower = max(lower, min(own if own > bid[cell] else bid[cell], ceiling))
                low[row, cell], high[row, cell] = min(lower, upper), max(lower, upper)
                code = FILLED if math.isnan(own + raw_high[row, cell]) else OK
                code = CAPPED if upper >= ceiling else code
                status[row, cell] = CROSSED if lower > upper else code
