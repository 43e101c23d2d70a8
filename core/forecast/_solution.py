"""A fitted game solved under both formats, and how well the observed one matches the book."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.auction import Format
from core.equilibrium.game import Game
from core.equilibrium.grid import Grid, grid_over, stop_out_span
from core.equilibrium.solver import Run, solve, solve_briskly
from core.forecast._model import Fit
from core.forecast._situations import Situation
from core.progress import Monitor


class Effort(NamedTuple):
    start: str = "shaded"
    aim: float = 0.0015
    most_rounds: int = 800


_FURTHER = Effort(most_rounds=400)


class Solution(NamedTuple):
    """Prices are in the situation's ticks."""

    situation: Situation
    game: Game
    observed: Run
    other: Run
    answer_gap: float
    demand_gap: float
    demand_error: float
    """The standard error of the book's mean demand."""

    @property
    def runs(self) -> tuple[Run, Run]:
        return self.observed, self.other

    @property
    def has_converged(self) -> bool:
        return self.observed.has_converged and self.other.has_converged

    @property
    def effect(self) -> float:
        """Model against model, so that errors in the values cancel."""
        return self.effect_of(self.other)

    def effect_of(self, run: Run, times_sold: float = 1.0) -> float:
        """On the average price of all that is sold, against the observed format."""
        new, old, share = run.standing, self.observed.standing, self.situation.noncompetitive_share
        unpriced = share * (new.rebate / times_sold - old.rebate) if share else 0.0
        return new.totals.price - old.totals.price + unpriced

    @property
    def tick_error(self) -> float:
        """A deviation: where bids gather on one price, values are loose by up to a step."""
        gathered = (
            run.grid.stride * np.diff(run.standing.reached, prepend=0).max() for run in self.runs
        )
        return float(max(gathered)) / math.sqrt(12)

    @property
    def price_miss(self) -> float:
        return self.observed.standing.totals.price - self.situation.price

    @property
    def misfit(self) -> float:
        """In supplies. A miss of one `width` in price counts as half a supply of demand."""
        situation = self.situation
        stop_out_miss = self.observed.standing.stop_out - situation.stop_outs.mean()
        prices = math.hypot(self.price_miss, stop_out_miss) / (2 * situation.width)
        return math.hypot(prices, self.answer_gap, self.demand_gap) / math.sqrt(2)


def run_of(
    game: Game,
    format: Format,
    grid: Grid,
    effort: Effort,
    monitor: Monitor,
    like: Run | None = None,
) -> Run:
    """Briskly, unless that failed in a `like` run."""
    solver = solve_briskly if like is None or like.was_brisk else solve
    start, aim, most_rounds = effort
    return solver(game, format, grid, start, monitor, aim=aim, most_rounds=most_rounds)


def solved(fit: Fit, format: Format, effort: Effort, monitor: Monitor, like: Run | None) -> Run:
    """On the grid of a `like` run, if there is one."""
    span = stop_out_span(fit.levels.astype(np.float64), fit.reached, fit.game.floor)
    grid = like.grid if like else grid_over(*span, fit.game.floor)
    return run_of(fit.game, format, grid, effort, monitor, like)


def solution_of(fit: Fit, observed: Run, other: Run) -> Solution:
    situation, game = fit.situation, fit.game
    gaps = situation.demand_gap(observed.grid.levels(game), mean_demand(game, observed))
    return Solution(situation, game, observed, other, fit.answer_gap, *gaps)


def solved_under(like: Solution, format: Format, monitor: Monitor) -> Run:
    """A further format, for comparison only: it gets no range, and fewer rounds."""
    grid = max(like.observed.grid, like.other.grid, key=lambda each: each.high)
    return run_of(like.game, format, grid, _FURTHER, monitor)


def mean_demand(game: Game, run: Run) -> Floats:
    """Everyone's, at each of the run's levels. Each of the game's blocks is a kind of its own."""
    demand = np.zeros(len(run.standing.reached))
    for block, steps in zip(game.blocks, run.standing.steps, strict=True):
        end, start = block.knots[np.array(np.tril_indices(len(block.knots), -1))]
        demand += game.attendance(block.stratum) * np.cumsum((end - start) @ steps)
    return demand
