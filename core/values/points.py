"""From a point estimate for each step to a band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.auction.formats import format_named
from core.numerics.arrays import Bools, Codes, Floats, Ints
from core.numerics.jit import kernel
from core.values.band import CAPPED, CROSSED, FILLED, OK, Band
from core.values.estimator import RawValues, Task

# A value that the isotonic regression moves by less than this share of itself has not moved.
_UNMOVED = 1e-11
_WEIGHT_OF_FILLED = 1e-9
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False, kw_only=True)
class RawPoints(RawValues):
    """Holds one value for each replicate and step, as a signed price; NaN if not identified."""

    task: Task
    value: Floats
    weight: Floats
    quantity: Floats
    """The quantity to which each value belongs, as a share of supply."""
    covers_step: bool = False
    """Whether a value holds for its whole step, and not only at its quantity."""
    continuous_value: Floats | None = None
    one_sided: tuple[Floats, Floats] | None = None
    """The least that the units just before a point are worth, and the most for those after it."""
    first_high: Floats | None = None
    """By replicate and cell, an upper bound on a bid's first units, which no point precedes."""

    def as_if_continuous(self) -> "RawPoints | None":
        return None if self.continuous_value is None else replace(self, value=self.continuous_value)

    def cell_ends(self) -> tuple[Floats, Floats]:
        value = self.value if self.covers_step else np.full(self.value.shape, np.nan)
        return value[:, self.task.cells.step], value[:, self.task.cells.step]

    def bands(self, caps: Sequence[float]) -> list[Band]:
        task, end = self.task, self.task.ends
        first = task.cells.first // task.cells.parts
        # A mean of values within the move either side of a step's end stands for that end.
        quantity = np.where(np.abs(self.quantity - end) > task.moves(), self.quantity, end)
        fitted = self.value.copy()
        _make_falling(first, quantity, self.weight, fitted)
        if self.covers_step:
            _fill_steps(first, task.bids, task.step_won, fitted)
            _make_falling(
                first, quantity, np.where(np.isnan(self.value), _WEIGHT_OF_FILLED, 1.0), fitted
            )
        return [self._band(first, quantity, fitted, cap) for cap in caps]

    def _band(self, first: Ints, quantity: Floats, fitted: Floats, cap: float) -> Band:
        task, cells, auction = self.task, self.task.cells, self.task.beliefs.auction
        ceiling = np.maximum(cap, np.repeat(task.bids[first[:-1]], np.diff(first)))
        floor = float(auction.scale.signed_price(task.beliefs.floor))
        point, status = np.empty(fitted.shape), np.empty(fitted.shape, dtype=np.int8)
        _clip(self.value, fitted, floor, ceiling, point, status)
        if self.covers_step:
            low = high = np.repeat(point, cells.parts, axis=1)
            of_cell = np.repeat(np.where(fitted > ceiling, CAPPED, status), cells.parts, axis=1)
        else:
            low, high = (np.empty((len(point), len(cells.step))) for _ in range(2))
            of_cell, base = np.empty(low.shape, dtype=np.int8), task.beliefs.base * cells.parts
            by_cell = cells.start / base, cells.end / base, cells.bid, self._idle_high(ceiling)
            limits = floor, ceiling, self._markup, format_named(auction.format).bids_bound_values
            least, most = self._sides(point)
            _envelop(
                first, *by_cell, *limits, quantity, point, least, most, status, low, high, of_cell
            )
            if self.first_high is not None:
                _apply_upper_limits(cells.first, self.first_high, floor, low, high, of_cell)
        return Band(low=low, high=high, status=of_cell, point=point, point_status=status)

    @property
    def _markup(self) -> float:
        """Gives the most by which a bid's first units may be worth more than its first point."""
        markup = self.task.settings.markup
        if format_named(self.task.beliefs.auction.format).bids_bound_values:
            return math.inf
        if markup is None:
            return 0.0 if self.first_high is None else math.inf
        return markup

    def _idle_high(self, ceiling: Floats) -> Floats:
        """Gives each cell's high end in case its bidder has no identified point."""
        cells = self.task.cells
        contested = self.task.contested[cells.owner]
        # One with no real chance would have bid more, had its units been worth more.
        limit = np.where(cells.bid <= contested, contested, cells.bid + self._markup)
        return np.minimum(limit, ceiling[cells.step])

    def _sides(self, point: Floats) -> tuple[Floats, Floats]:
        """Gives each point's lower limit on the units before it, and upper limit on those after."""
        if self.one_sided is None:
            return point, point
        at_least, at_most = self.one_sided
        below, above = (
            np.nan_to_num(np.maximum(gap, 0), nan=np.inf)
            for gap in (self.value - at_least, at_most - self.value)
        )
        return point - below, point + above


@kernel
def _sort_steps(quantity: Floats, value: Floats, start: int, end: int, steps: Ints) -> int:
    """Fills `steps` with those that have a value, sorted by quantity, and gives their number."""
    count = 0
    for step in range(start, end):
        if not math.isnan(value[step]):
            place = count
            while place and quantity[steps[place - 1]] > quantity[step]:
                steps[place] = steps[place - 1]
                place -= 1
            steps[place] = step
            count += 1
    return count


@kernel
def _make_falling(first: Ints, quantity: Floats, weight: Floats, values: Floats) -> None:
    """Fits each bidder's values by weighted isotonic regression, pooling adjacent violators."""
    longest = np.diff(first).max()
    mean, mass = np.empty(longest), np.empty(longest)
    size, steps = np.empty(longest, dtype=np.int64), np.empty(longest, dtype=np.int64)
    for replicate in range(len(values)):
        value, at = values[replicate], quantity[replicate]
        for bidder in range(len(first) - 1):
            top = -1
            for place in range(_sort_steps(at, value, first[bidder], first[bidder + 1], steps)):
                top, step = top + 1, steps[place]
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
    """Fills in unidentified steps by the rule of Kang and Puller (2008), section IV(i)."""
    for value in values:
        for bidder in range(len(first) - 1):
            below = -np.inf
            for step in range(first[bidder + 1] - 1, first[bidder] - 1, -1):
                if np.isnan(value[step]):
                    value[step] = max(bid[step], below) if won[step] else bid[step]
                below = value[step]


@kernel
def _clip(
    raw: Floats, fitted: Floats, floor: float, ceiling: Floats, point: Floats, status: Codes
) -> None:
    for row in range(len(raw)):
        for step in range(len(ceiling)):
            own, value = raw[row, step], fitted[row, step]
            code = CAPPED if value > ceiling[step] else OK
            code = CROSSED if abs(value - own) > _UNMOVED * abs(own) else code
            status[row, step] = FILLED if math.isnan(own) else code
            point[row, step] = value if math.isnan(value) else min(max(value, floor), ceiling[step])


@kernel
def _envelop(
    first: Ints,
    start: Floats,
    end: Floats,
    bid: Floats,
    idle_high: Floats,
    floor: float,
    ceiling: Floats,
    markup: float,
    bids_bound_values: bool,
    quantity: Floats,
    point: Floats,
    at_least: Floats,
    at_most: Floats,
    status: Codes,
    low: Floats,
    high: Floats,
    of_cell: Codes,
) -> None:
    """Bounds each cell by the points on either side of it: Kastl (2009), section 5.2.4."""
    parts, steps = len(bid) // len(ceiling), np.empty(np.diff(first).max(), dtype=np.int64)
    least = np.empty(len(steps) + 1)
    for row in range(len(point)):
        at, value = quantity[row], point[row]
        for bidder in range(len(first) - 1):
            count = _sort_steps(at, value, first[bidder], first[bidder + 1], steps)
            cap, passed, coming = ceiling[first[bidder]], 0, 0
            upper, least[count] = min(value[steps[0]] + markup, cap) if count else cap, floor
            for place in range(count - 1, -1, -1):
                least[place] = max(least[place + 1], at_least[row, steps[place]])
            is_crossed = False
            for cell in range(first[bidder] * parts, first[bidder + 1] * parts):
                while passed < count and at[steps[passed]] * (1 - _ROUNDING) <= start[cell]:
                    upper = min(upper, at_most[row, steps[passed]])
                    is_crossed = status[row, steps[passed]] == CROSSED
                    passed += 1
                coming = max(coming, passed)
                while coming < count and at[steps[coming]] * (1 + _ROUNDING) < end[cell]:
                    coming += 1
                upper, lower = upper if count else idle_high[cell], least[coming]
                code = OK if passed and coming < count else FILLED
                if is_crossed or (coming < count and status[row, steps[coming]] == CROSSED):
                    code = CROSSED
                if count == 0 or bids_bound_values:
                    lower = max(lower, bid[cell])
                low[row, cell], high[row, cell] = lower, max(upper, lower)
                of_cell[row, cell] = CAPPED if high[row, cell] >= cap else code


@kernel
def _apply_upper_limits(
    first: Ints, limit: Floats, floor: float, low: Floats, high: Floats, status: Codes
) -> None:
    """Brings the band under further upper limits, and swaps its ends where they then cross."""
    for row in range(len(low)):
        for bidder in range(len(first) - 1):
            upper = np.inf
            for cell in range(first[bidder], first[bidder + 1]):
                upper = limit[row, cell] if limit[row, cell] < upper else upper
                if upper < high[row, cell]:
                    lower = low[row, cell]
                    low[row, cell], high[row, cell] = min(lower, upper), max(lower, upper)
                    code = OK if lower > floor else FILLED
                    status[row, cell] = CROSSED if upper < lower else code
