"""An equilibrium of a game under either format, by fictitious play, with its certificate."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Format
from core.equilibrium.game import Game
from core.equilibrium.play import Move, Play, Standing
from core.equilibrium.vickrey import Vickrey
from core.progress import Monitor

MOST_REGRET = 0.01
"""A run has converged if best responses would gain less than this share of surplus."""
STARTS = {"truthful": 0.0, "shaded": 0.6, "flat": 1.0}
"""How far of the way from its value to a low price each unit is bid at first."""
ROUNDS_BETWEEN_CHECKS = 20

_AIM = 0.003
_SETTLED = 0.02
_MOST_ROUNDS, _PILOT_ROUNDS = 800, 80
_FIRST_PACE, _BRISK_ROUNDS, _LATE = 0.1, 160, 3
_FINE_LEVELS, _PILOT_LEVELS, _LEVELS_BELOW = 28, 14, 8
_TAIL = 0.02
_MOST_OUTSIDE = 0.1
_MOST_MISCOUNT = 0.002
_FEWEST_PARTS = 8


class Grid(NamedTuple):
    """Levels at even steps from `low` to `high`, and ever sparser ones beyond."""

    low: int
    high: int
    stride: int
    parts: int = _FEWEST_PARTS

    def levels(self, game: Game) -> Ints:
        lowest = math.ceil(game.floor)
        below = np.geomspace(
            2 * self.stride, max(self.low - lowest, 2 * self.stride), _LEVELS_BELOW
        )
        above = self.high + self.stride * np.array([2, 5, 12])
        even = np.arange(self.low, self.high + 1, self.stride)
        every = np.concatenate([self.low - np.rint(below).astype(np.int64), even, above])
        return np.unique(np.maximum(every, lowest))[::-1]


class Run(NamedTuple):
    standing: Standing
    rounds: int
    grid: Grid
    outside: float
    """The chance that the stop-out falls where the grid is sparse."""

    @property
    def is_off_grid(self) -> bool:
        return self.outside > _MOST_OUTSIDE

    @property
    def has_converged(self) -> bool:
        return self.standing.regret < MOST_REGRET and not self.is_off_grid


def choose_grid(game: Game, format: Format, truthful: Vickrey, monitor: Monitor) -> Grid:
    """Around truthful stop-outs; if they are far apart, around those of a short, coarse run."""
    low, high = _span(game.level_of(truthful.prices), truthful.reached, game.floor)
    low -= (high - low) / 2 + 2
    if (grid := _spread(game, low, high + 1, _FINE_LEVELS)).stride == 1:
        return grid
    pilot = _spread(game, low, high, _PILOT_LEVELS)
    return _refitted(game, _play(game, format, pilot, "shaded", monitor, rounds=_PILOT_ROUNDS))


def solve(
    game: Game,
    format: Format,
    grid: Grid,
    start: str,
    monitor: Monitor,
    on_regret: Callable[[float], None] | None = None,
    moves: list[Move] | None = None,
    aim: float = _AIM,
) -> Run:
    """Once more on another grid, if the first does not suit. `moves` gets all that was played."""
    run = _play(game, format, grid, start, monitor, on_regret, moves, aim)
    if run.is_off_grid or (run.has_converged and run.standing.miscount > _MOST_MISCOUNT):
        return _play(game, format, _refitted(game, run), start, monitor, on_regret, moves, aim)
    return run


def _play(
    game: Game,
    format: Format,
    grid: Grid,
    start: str,
    monitor: Monitor,
    on_regret: Callable[[float], None] | None = None,
    moves: list[Move] | None = None,
    aim: float = _AIM,
    rounds: int = _MOST_ROUNDS,
) -> Run:
    play = Play(game, format, grid.levels(game), grid.parts)
    anchor = float(game.scale.signed_price((3 * grid.low + grid.high) // 4)) - game.origin
    play.start(STARTS[start], anchor)
    tick = game.scale.tick_size(grid.high) * grid.stride
    price, checks = math.inf, []
    played: list[Move] = []
    for done in range(1, rounds + 1):
        monitor.check()
        made = play.advance(_pace(done))
        played += made * (moves is not None)
        if done % ROUNDS_BETWEEN_CHECKS == 0:
            standing = play.standing()
            checks.append((standing, len(played)))
            if on_regret is not None:
                on_regret(standing.regret)
            before, price = price, standing.totals.payment / standing.totals.sold
            # Capped values inflate the surplus, so a small regret is not enough to stop on.
            if standing.regret < aim and abs(price - before) < _SETTLED * tick:
                break
    else:
        # Play may circle an equilibrium. The nearest that it came is still certified by its regret.
        standing, count = min(checks, key=lambda check: check[0].regret)
        del played[count:]
    if moves is not None:
        moves[:] = played
    levels, chances = play.levels, np.diff(standing.reached, prepend=0)
    is_sparse = (levels > grid.high) | ((levels < grid.low) & (levels > levels[-1]))
    return Run(standing, done, grid, float(chances[is_sparse].sum()))


def _pace(done: int) -> float:
    """Brisk while prices find their level; then more nearly an average, which evens out cycles."""
    if done <= _BRISK_ROUNDS:
        return _FIRST_PACE / (1 + done / _BRISK_ROUNDS)
    return 1 / (2 / _FIRST_PACE + (done - _BRISK_ROUNDS) / _LATE)


def _span(levels: Floats, reached: Floats, floor: float) -> tuple[float, float]:
    """Where the stop-out usually falls, when it is not the floor for want of demand."""
    if reached[-1] < _TAIL:
        return floor, float(levels[len(levels) // 2])
    high, low = (np.argmax(reached >= share * reached[-1]) for share in (_TAIL, 1 - _TAIL))
    return float(levels[low]), float(levels[high])


def _spread(game: Game, low: float, high: float, count: int) -> Grid:
    first = math.ceil(max(math.floor(low), game.floor))
    stride = max(math.ceil((high - first) / count), 1)
    return Grid(first, first + stride * max(math.ceil((high - first) / stride), 1), stride)


def _refitted(game: Game, run: Run) -> Grid:
    standing, old = run.standing, run.grid
    low, high = _span(old.levels(game).astype(np.float64), standing.reached, game.floor)
    margin = 1.5 * old.stride + (high - low) / 8
    parts = old.parts * (2 if standing.miscount > _MOST_MISCOUNT else 1)
    return _spread(game, low - margin, high + margin, _FINE_LEVELS)._replace(parts=parts)
