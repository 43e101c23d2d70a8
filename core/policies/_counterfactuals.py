"""A fitted game solved again under a policy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from core.auction import Format
from core.equilibrium.game import Game
from core.equilibrium.grid import PriceGrid, grid_over, stop_out_span
from core.equilibrium.solver import Run, SolverOptions
from core.equilibrium.vickrey import vickrey
from core.forecast.faults import PartFault, attempted
from core.forecast.fitted import FittedMarket
from core.forecast.readings import SolvedReading
from core.forecast.solutions import FOR_POINTS, VICKREY_PRICES, Solution, run_of, solved_under
from core.forecast.workers import Workers
from core.numerics.arrays import Floats
from core.policies._changed_game import GameChange, resized, ruled
from core.policies._size_evidence import response_in
from core.policies.policy import Policy
from core.policies.terms import changes_of
from core.progress import Monitor

NO_FIGURE = "there is no figure for this policy"
# An auction that sells less than this share has no price to speak of.
_HARDLY_ANY = 0.02
# This share of a grid is its margins. They are taken off, since a new grid adds its own.
_MARGINS = 0.2
_K = TypeVar("_K")


class Counterfactual(NamedTuple):
    """One situation under a policy. Without a `run` or a `fault`, nobody would bid."""

    before: Solution
    game: Game
    run: Run | None
    supply_factor: float = 1.0
    fault: PartFault | None = None

    @property
    def sells(self) -> bool:
        return self.run is not None and self.run.outcome.totals.sold > _HARDLY_ANY

    @property
    def has_price(self) -> bool:
        return self.run is not None and self.sells and self.run.has_converged

    @property
    def effect(self) -> float:
        """Gives the change in price from today's format and terms, in ticks, or else NaN."""
        if self.run is None or not (self.has_price and self.before.has_converged):
            return np.nan
        return self.before.effect_of(self.run, self.times_sold)

    @property
    def times_sold(self) -> float:
        """Gives all that is sold as a multiple of today's, before any growth of the bids."""
        assert self.run is not None
        unpriced, today = self.before.situation.noncompetitive_share, self.before.observed
        won = self.supply_factor * self.run.outcome.totals.sold / today.outcome.totals.sold
        return unpriced + (1 - unpriced) * won


_Solving = Callable[[Monitor], Counterfactual]


def tasks_for(
    fitted: FittedMarket, reading: SolvedReading, policy: Policy, format: Format
) -> list[_Solving]:
    """Makes a task for each of the market's situations, which solves it under the policy."""
    further = fitted.further if isinstance(fitted.further, Mapping) else {}
    today = further.get(format) if reading is fitted.leading else None
    changes = changes_in(fitted, policy)
    known: Sequence[Run | None] = today or [None] * len(changes)
    return [
        partial(counterfactual, fitted, before, change, format, FOR_POINTS, run)
        for before, change, run in zip(reading.solutions, changes, known, strict=True)
    ]


def solved_all(
    tasks: Mapping[_K, Sequence[_Solving]], workers: Workers
) -> dict[_K, list[Counterfactual]]:
    """Runs all the tasks in one batch, so that no thread waits for another."""
    every = (partial(task, workers.monitor) for own in tasks.values() for task in own)
    found = iter(workers.run(every))
    return {key: list(islice(found, len(own))) for key, own in tasks.items()}


def effects_of(found: Sequence[Counterfactual]) -> Floats:
    return np.array([each.effect for each in found])


def changes_in(fitted: FittedMarket, policy: Policy) -> list[GameChange]:
    if policy.changes_supply:
        policy = replace(policy, size_response=response_in(fitted, policy.size_response).value)
    return changes_of(policy, fitted.formed.situations, fitted.market.auctions[-1])


def counterfactual(
    fitted: FittedMarket,
    before: Solution,
    change: GameChange,
    format: Format,
    options: SolverOptions,
    today: Run | None,
    monitor: Monitor,
    like: Run | None = None,
) -> Counterfactual:
    """Solves one situation under a change. A `like` run under the same policy gives the grid.

    `today` is a further format's run on today's terms, if it is known.
    """

    def solved() -> Counterfactual:
        game = ruled(resized(before.game, change), change)
        known = dict(zip(fitted.formed.formats, before.runs, strict=True)).get(format, today)
        if game is before.game:
            return Counterfactual(before, game, known or solved_under(before, format, monitor))
        if max(game.expected_values(block)[0].max() for block in game.blocks) <= game.floor:
            return Counterfactual(before, game, None)
        grid = like.grid if like else _grid(before, game)
        run = run_of(game, format, grid, options, monitor, like or known)
        return Counterfactual(before, game, run, change.supply_factor)

    if isinstance(found := attempted(solved, NO_FIGURE), PartFault):
        return Counterfactual(before, before.game, None, fault=found)
    return found


def _grid(before: Solution, game: Game) -> PriceGrid:
    """Moves today's price grid as far as truthful stop-outs move. The solver may refit it."""
    today, spans = before.observed.grid, []
    for own in (before.game, game):
        truthful = vickrey(own, VICKREY_PRICES // len(own.states.chances), with_payment=False)
        spans.append(stop_out_span(own.level_of(truthful.prices), truthful.reached, own.floor))
    low, high = np.subtract(spans[1], spans[0]) + np.array([today.low, today.high])
    low = max(low, game.floor)
    margin = _MARGINS * max(high - low, 0) / 2
    return grid_over(low + margin, max(high - margin, low + margin + 1), game.floor)
