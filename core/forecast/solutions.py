"""A fitted game solved under both formats, and how well the observed one matches the book.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.auction import Format
from core.equilibrium.board import kinds_of
from core.equilibrium.game import Game
from core.equilibrium.grid import PriceGrid, grid_over, stop_out_span
from core.equilibrium.solver import Run, SolverOptions, solve
from core.equilibrium.terms import span_sizes
from core.equilibrium.vickrey import Totals, vickrey
from core.forecast._fit import FittedGame
from core.forecast.situations import Situation
from core.numerics.arrays import Floats
from core.progress import Monitor

FOR_POINTS = SolverOptions(aim=0.0015, most_rounds=800, is_brisk=True)
FOR_REPLICATES = tuple(SolverOptions(start, 0.003, 400, True) for start in ("shaded", "truthful"))
"""Replicates take these options in turn, so that their spread holds the solver's own error."""
VICKREY_PRICES = 256
# A round takes several times as long in a game with states, or under a further format.
_MOST_SLOW_ROUNDS = 400


@dataclass(frozen=True, eq=False)
class Solution:
    """One situation's game with its equilibrium under each format. Prices are in its ticks."""

    situation: Situation
    game: Game
    observed: Run
    other: Run
    answer_gap: float = math.nan
    demand_gap: float = math.nan
    """The gap (15) in equilibrium; `answer_gap` is for best responses. A replicate has neither."""

    @property
    def runs(self) -> tuple[Run, Run]:
        return self.observed, self.other

    @property
    def has_converged(self) -> bool:
        return self.observed.has_converged and self.other.has_converged

    @property
    def effect(self) -> float:
        """The effect (5) is model against model, so that errors in the values cancel."""
        return self.effect_of(self.other)

    def effect_of(self, run: Run, times_sold: float = 1.0) -> float:
        """A run's effect on the average price of all that is sold, against the observed format."""
        new, old, share = run.outcome, self.observed.outcome, self.situation.noncompetitive_share
        unpriced = share * (new.rebate / times_sold - old.rebate) if share else 0.0
        return new.totals.price - old.totals.price + unpriced

    @property
    def tick_error(self) -> float:
        """The deviation that the grid adds: where bids bunch, values are loose by a step."""
        gathered = (
            run.grid.stride * np.diff(run.outcome.reached, prepend=0).max() for run in self.runs
        )
        return float(max(gathered)) / math.sqrt(12)

    @property
    def price_miss(self) -> float:
        return self.observed.outcome.totals.price - self.situation.price

    @property
    def misfit(self) -> float:
        """The misfit (16), in supplies. A miss of one `width` in price counts as one supply."""
        situation = self.situation
        stop_out_miss = self.observed.outcome.stop_out - situation.stop_outs.mean()
        prices = math.hypot(self.price_miss, stop_out_miss / 2) / situation.width
        return math.hypot(prices, self.answer_gap, self.demand_gap) / math.sqrt(2)

    @property
    def misfit_in_ticks(self) -> float:
        return self.situation.width * self.misfit


def run_of(
    game: Game,
    format: Format,
    grid: PriceGrid,
    options: SolverOptions,
    monitor: Monitor,
    like: Run | None = None,
) -> Run:
    """Solve a game, in fewer rounds if it has states, and steadily if a `like` run had to."""
    if len(game.states.chances) > 1:
        options = options._replace(most_rounds=min(options.most_rounds, _MOST_SLOW_ROUNDS))
    if like is not None and not like.was_brisk:
        options = options._replace(is_brisk=False)
    return solve(game, format, grid, options, monitor)


def solved(
    fit: FittedGame,
    format: Format,
    options: SolverOptions,
    monitor: Monitor,
    like: Run | None = None,
) -> Run:
    """Solve a fitted game, on the grid of a `like` run or else around the observed stop-outs."""
    game, levels = fit.game, fit.frame.levels.astype(np.float64)
    span = stop_out_span(levels, game.states.chances @ fit.reached, game.floor)
    grid = like.grid if like else grid_over(*span, game.floor)
    return run_of(game, format, grid, options, monitor, like)


def solution_of(fit: FittedGame, answer_gap: float, observed: Run, other: Run) -> Solution:
    game = fit.game
    gap = fit.demand_gap(observed.grid.levels(game), demand_by_block(game, observed))
    return Solution(fit.situation, game, observed, other, answer_gap, gap)


def efficient_totals(game: Game) -> Totals:
    """The totals under Vickrey's rule with truthful bids, which give the best allocation."""
    return vickrey(game, VICKREY_PRICES).totals


def solved_under(like: Solution, format: Format, monitor: Monitor) -> Run:
    """Solve a solution's game under a further format, for comparison only."""
    grid = max(like.observed.grid, like.other.grid, key=lambda each: each.high)
    options = FOR_POINTS._replace(most_rounds=_MOST_SLOW_ROUNDS)
    return run_of(like.game, format, grid, options, monitor)


def demand_by_block(game: Game, run: Run) -> Floats:
    """By block and by the run's levels, the expected demand of one who may come."""
    demand = np.zeros((len(game.blocks), len(run.outcome.reached)))
    for places, steps in zip(kinds_of(game), run.outcome.steps, strict=True):
        sizes = span_sizes(game.blocks[places[0]].knots)
        chances = [game.blocks[place].chances.sum() for place in places]
        demand[places] = np.outer(chances, np.cumsum(sizes @ steps)) / sum(chances)
    return demand
