"""The prices at which the solver lets bidders bid."""

import math
from typing import NamedTuple

import numpy as np

from core.equilibrium.game import Game
from core.numerics.arrays import Floats, Ints

USUAL_PARTS = 4
_EVEN_LEVELS, _LEVELS_BELOW = 48, 6
_STRIDES_ABOVE = np.array([1, 3, 6, 12])
# Under a uniform price, a wide gap below the stop-outs acts as a floor that a few bidders can
# steer to: one that was reached once in 75 auctions took 1.5 ticks off the price. So even steps
# go on to where the stop-out hardly ever falls, unless its tail is far longer than a normal one.
_TAILS = 0.001, 0.05, 0.5, 0.95, 0.998
_LONGEST_TAIL = 2.2
_MARGIN, _COARSE_SHARE = 0.08, 0.75


class PriceGrid(NamedTuple):
    """Levels at even steps from `low` to `high`, and ever sparser ones beyond."""

    low: int
    high: int
    stride: int
    parts: int = USUAL_PARTS
    """Into how many parts θ, the share of tied demand that is served first, is cut."""

    def levels(self, game: Game) -> Ints:
        lowest = math.ceil(game.floor)
        below = np.geomspace(self.stride, max(self.low - lowest, self.stride), _LEVELS_BELOW + 1)
        even = np.arange(self.low, self.high + 1, self.stride)
        above = self.high + self.stride * _STRIDES_ABOVE
        strides = np.ceil(below[1:] / self.stride - 1e-9).astype(np.int64)
        every = np.concatenate([self.low - self.stride * strides, even, above])
        return np.unique(np.maximum(every, lowest))[::-1]

    def outside(self, levels: Ints, reached: Floats) -> float:
        """The chance that the stop-out falls where the levels are sparse."""
        is_sparse = (levels > self.high) | ((levels < self.low) & (levels > levels[-1]))
        return float(np.diff(reached, prepend=0)[is_sparse].sum())


def stop_out_span(levels: Floats, reached: Floats, floor: float) -> tuple[float, float]:
    """The range of levels where the stop-out falls, unless demand is short of the supply.

    `reached` is the chance that it is at least each of the descending `levels`.
    """
    if reached[-1] < _TAILS[1]:
        return floor, float(levels[len(levels) // 2])
    lowest, low, middle, high, highest = (
        float(levels[np.argmax(reached >= (1 - tail) * reached[-1])]) for tail in _TAILS
    )
    return (
        max(lowest, middle - _LONGEST_TAIL * (middle - low + 1)),
        min(highest, middle + _LONGEST_TAIL * (high - middle + 1)),
    )


def mean_stop_out(levels: Floats | Ints, reached: Floats) -> Floats:
    """The expected stop-out, along the last axis of `reached`. Short demand has the last level."""
    found: Floats = np.diff(reached[..., :-1], prepend=0, append=1) @ levels
    return found


def grid_over(low: float, high: float, floor: float, count: int = _EVEN_LEVELS) -> PriceGrid:
    """A grid from `low` to `high` with a margin on each side, in at most `count` even steps."""
    margin = 1 + _MARGIN * (high - low)
    first = math.ceil(max(math.floor(low - 2 * margin), floor))
    span = high + margin - first
    if span <= count:
        return PriceGrid(first, first + max(math.ceil(span), 1), 1)
    # Steps that are free to be small beside the stop-out's spread leave few ties, so fewer will do.
    stride = math.ceil(span / (_COARSE_SHARE * count))
    return PriceGrid(first, first + stride * math.ceil(span / stride), stride, USUAL_PARTS // 2)


def better_grid(game: Game, grid: PriceGrid, reached: Floats) -> PriceGrid | None:
    """Another grid, if stop-outs lie beyond the even steps or need only a small part of them."""
    low, high = stop_out_span(grid.levels(game).astype(np.float64), reached, game.floor)
    fitted = grid_over(low - grid.stride + 1, high + grid.stride - 1, game.floor)
    is_cut = low < grid.low or high > grid.high
    if is_cut or fitted.stride <= 0.6 * grid.stride:
        return fitted._replace(parts=grid.parts) if fitted.stride == grid.stride else fitted
    return None
