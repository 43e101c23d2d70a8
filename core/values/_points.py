"""From a point estimate for each step to a band."""

from dataclasses import dataclass

import numpy as np

from core._arrays import Bools, Floats, Ints
from core._jit import kernel
from core.values._band import CAPPED, CROSSED, FILLED, OK, Band
from core.values._estimator import Task

# A value that the isotonic regression moves by less than this share of itself has not moved.
_UNMOVED = 1e-11
_WEIGHT_OF_FILLED = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class RawPoints:
    """By replicate and step. Values are signed prices, and NaN where not identified."""

    task: Task
    value: Floats
    weight: Floats
    quantity: Floats
    """As a share of supply."""
    covers_step: bool = False
    """Whether a value holds for its whole step, and not only at its quantity."""
    expected_price: Floats | None = None
    """Kastl's expected stop-out when the step is the bidder's last winning one."""

    def cell_ends(self) -> tuple[Floats, Floats]:
        value = self.value if self.covers_step else np.full(self.value.shape, np.nan)
        return value[:, self.task.cells.step], value[:, self.task.cells.step]

    def band(self, cap: float) -> Band:
        task, cells, auction = self.task, self.task.cells, self.task.beliefs.auction
        first = np.flatnonzero(np.append(np.diff(auction.owner, prepend=-1), 1))
        ceiling = np.maximum(cap, np.repeat(task.bids[first[:-1]], np.diff(first)))
        floor = float(auction.scale.signed_price(task.beliefs.floor))
        end = auction.cumulative_lots / task.beliefs.base
        # A mean of values within the move either side of a step's end stands for that end.
        quantity = np.where(np.abs(self.quantity - end) > task.moves(), self.quantity, end)

        fitted = self.value.copy()
        _fit(first, quantity, self.weight, fitted)
        if self.covers_step:
            _fill_steps(first, task.bids, task.step_won, fitted)
            _fit(first, quantity, np.where(np.isnan(self.value), _WEIGHT_OF_FILLED, 1.0), fitted)
        moved = np.abs(fitted - self.value) > _UNMOVED * np.abs(self.value)
        status = np.select(
            [np.isnan(self.value), moved, fitted > ceiling], [FILLED, CROSSED, CAPPED], OK
        )
        point = np.clip(fitted, floor, ceiling)
        if self.covers_step:
            value, status_of_cell = point[:, cells.step], status[:, cells.step]
            status_of_cell = np.where((fitted > ceiling)[:, cells.step], CAPPED, status_of_cell)
            return Band(
                low=value, high=value, status=status_of_cell, point=point, point_status=status
            )
        low, high, of_cell = self._envelopes(first, quantity, point, status, ceiling, floor)
        return Band(low=low, high=high, status=of_cell, point=point, point_status=status)

    def _envelopes(
        self,
        first: Ints,
        quantity: Floats,
        point: Floats,
        status: Ints,
        ceiling: Floats,
        floor: float,
    ) -> tuple[Floats, Floats, Ints]:
        """Kastl (2009), section 5.2.4: a cell lies between the points on either side of it."""
        task, cells = self.task, self.task.cells
        base = task.beliefs.base * cells.parts
        before, after = np.full((2, len(point), len(cells.step)), -1)
        _neighbours(
            first, cells.parts, cells.start / base, cells.end / base, quantity, point, before, after
        )
        high, low = (np.take_along_axis(point, each, axis=1) for each in (before, after))
        is_crossed = (np.take_along_axis(status, before, axis=1) == CROSSED) & (before >= 0)
        is_crossed |= (np.take_along_axis(status, after, axis=1) == CROSSED) & (after >= 0)

        tops = np.fmax.reduceat(point, first[:-1], axis=1)
        top = np.repeat(tops, np.diff(first), axis=1)[:, cells.step]
        has_none, cap = np.isnan(top), ceiling[cells.step]
        is_uniform = task.beliefs.auction.format == "uniform"
        high = np.where(before >= 0, high, top if is_uniform else cap)
        low = np.where(after >= 0, low, floor)
        # A bidder with no real chance would have bid more, had its units been worth more.
        high = np.where(has_none, np.clip(task.contested[cells.owner], cells.bid, cap), high)
        low = np.where(has_none | (not is_uniform), np.maximum(low, cells.bid), low)
        high = np.maximum(high, low)
        is_filled = (before < 0) | (after < 0)
        is_capped = (high >= cap) & ~has_none
        return (
            low,
            high,
            np.select([is_capped, is_crossed, is_filled], [CAPPED, CROSSED, FILLED], OK),
        )


@kernel
def _fit(first: Ints, quantity: Floats, weight: Floats, values: Floats) -> None:
    """Weighted isotonic regression for each bidder, by pooling adjacent violators."""
    longest = np.diff(first).max()
    mean, mass, size = np.empty(longest), np.empty(longest), np.empty(longest, dtype=np.int64)
    for replicate in range(len(values)):
        value = values[replicate]
        for bidder in range(len(first) - 1):
            start, end = first[bidder], first[bidder + 1]
            steps = start + np.argsort(quantity[replicate, start:end], kind="mergesort")
            steps = steps[~np.isnan(value[steps])]
            top = -1
            for step in steps:
                top += 1
                mean[top], mass[top], size[top] = value[step], weight[replicate, step], 1
                while top > 0 and mean[top] > mean[top - 1]:
                    top -= 1
                    mass[top] += mass[top + 1]
                    mean[top] += (mean[top + 1] - mean[top]) * mass[top + 1] / mass[top]
                    size[top] += size[top + 1]
            place = 0
            for block in range(top + 1):
                for _ in range(size[block]):
                    value[steps[place]] = mean[block]
                    place += 1


@kernel
def _fill_steps(first: Ints, bid: Floats, won: Bools, values: Floats) -> None:
    """Kang and Puller (2008), section IV(i)."""
    for value in values:
        for bidder in range(len(first) - 1):
            below = -np.inf
            for step in range(first[bidder + 1] - 1, first[bidder] - 1, -1):
                if np.isnan(value[step]):
                    value[step] = max(bid[step], below) if won[step] else bid[step]
                below = value[step]


@kernel
def _neighbours(
    first: Ints,
    parts: int,
    start: Floats,
    end: Floats,
    quantity: Floats,
    point: Floats,
    before: Ints,
    after: Ints,
) -> None:
    """For each cell, the nearest point at or before its start, and at or after its end."""
    for replicate in range(len(point)):
        at, left, right = quantity[replicate], before[replicate], after[replicate]
        for bidder in range(len(first) - 1):
            for step in range(first[bidder], first[bidder + 1]):
                if np.isnan(point[replicate, step]):
                    continue
                rounding = 1e-12 * at[step]
                for cell in range(first[bidder] * parts, first[bidder + 1] * parts):
                    if at[step] <= start[cell] + rounding:
                        if left[cell] < 0 or at[step] >= at[left[cell]]:
                            left[cell] = step
                    elif at[step] >= end[cell] - rounding and (
                        right[cell] < 0 or at[step] < at[right[cell]]
                    ):
                        right[cell] = step
