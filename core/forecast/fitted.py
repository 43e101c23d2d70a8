"""A fitted market: its readings solved and weighed, and then what its range and details need."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from core.auction import Format
from core.equilibrium.game import Game
from core.equilibrium.solver import SOLVED_FORMATS, Run, SolverOptions
from core.equilibrium.vickrey import Totals
from core.forecast._curves import fitted_values
from core.forecast._fit import fit_game
from core.forecast.assumptions import ModelReading
from core.forecast.constants import FEWEST_REPLICATES, REPLICATES
from core.forecast.faults import PartFault, attempted
from core.forecast.formed import FormedMarket, formed_market
from core.forecast.markets import Market
from core.forecast.readings import Readings, SolvedReading, leading, try_readings, with_other_shapes
from core.forecast.solutions import FOR_REPLICATES, Solution, efficient_totals, solved, solved_under
from core.forecast.workers import Workers
from core.numerics.arrays import Floats
from core.progress import Monitor
from core.results.forecast import FittedValues
from core.settings.base import BaseSettings

_NO_EQUILIBRIUM = (
    "The solver found no equilibrium for the values fitted to these bids, so there is no forecast. "
    "More auctions, with more varied bids, may give one."
)


@dataclass(frozen=True, eq=False)
class FittedMarket:
    """A market with its weighed readings. Later stages fill in the other fields."""

    formed: FormedMarket
    readings: Readings
    values: Mapping[str, FittedValues] = field(default_factory=dict)
    """Bidders' values by auction. This and the next are *details*: no answer rests on them."""
    efficient: Mapping[Game, Totals] = field(default_factory=dict)
    """What Vickrey's rule gives, for the readings that count in the point."""
    replicates: Sequence[Sequence[Solution]] = ()
    """The leading reading on redrawn books, by situation. It is empty until the range is made."""
    further: Mapping[Format, Sequence[Run]] | PartFault | None = None
    """By situation: the leading reading under each format that the answer does not rest on."""

    @property
    def market(self) -> Market:
        return self.formed.market

    @property
    def leading(self) -> SolvedReading:
        """The reading with the most weight. The fit is judged by it."""
        found = leading(self.readings)
        assert found is not None
        return found

    @property
    def weighted(self) -> list[SolvedReading]:
        """The readings that count in the point."""
        return [each for each in self.readings if each.weight]

    @property
    def allowed(self) -> list[SolvedReading]:
        """The readings that the range spans."""
        return [each for each in self.readings if each.is_allowed]


def fit_market(
    market: Market, settings: BaseSettings, workers: Workers
) -> FittedMarket | PartFault:
    steps = settings.max_steps
    [formed] = workers.once({(market.auctions, steps): partial(formed_market, market, steps)})
    readings = try_readings(formed, settings, workers)
    return FittedMarket(formed, readings) if leading(readings) else PartFault(_NO_EQUILIBRIUM)


def with_details(fitted: FittedMarket, workers: Workers) -> FittedMarket:
    """The market with its bidders' value curves, and with Vickrey's totals."""
    lead, games = fitted.leading, [own.game for each in fitted.weighted for own in each.solutions]
    tasks: dict[object, Callable[[], Any]] = {
        (efficient_totals, game): partial(efficient_totals, game) for game in games
    }
    for each in lead.solutions:
        task = partial(fitted_values, each.situation, lead.reading, workers.monitor)
        tasks[fitted_values, each.game] = task
    found = workers.once(tasks)
    values = {name: own for each in found[len(games) :] for name, own in each.items()}
    return replace(fitted, values=values, efficient=dict(zip(games, found, strict=False)))


def with_range(fitted: FittedMarket, settings: BaseSettings, workers: Workers) -> FittedMarket:
    """The market with what its range needs: other shapes of the law of values, and replicates."""
    formed, lead = fitted.formed, fitted.leading
    readings = with_other_shapes(formed, fitted.readings, settings, workers)
    kinds = sum(len(situation.kinds) for situation in formed.situations)
    count = max(round(REPLICATES / math.sqrt(kinds)), FEWEST_REPLICATES)
    again = partial(_replicate, lead.reading, formed.formats, workers.monitor)
    tasks = {
        (_replicate, like.game, turn): partial(again, like, weights, FOR_REPLICATES[turn % 2])
        for place, like in enumerate(lead.solutions)
        for turn, weights in enumerate(_redrawn(like, count, place))
    }
    found = workers.once(tasks)
    replicates = [found[first : first + count] for first in range(0, len(found), count)]
    return replace(fitted, readings=readings, replicates=replicates)


def further_tasks(
    fitted: FittedMarket, monitor: Monitor
) -> dict[tuple[Format, Game], Callable[[], Run]]:
    return {
        (format, each.game): partial(solved_under, each, format, monitor)
        for format in SOLVED_FORMATS
        if format not in fitted.formed.formats
        for each in fitted.leading.solutions
    }


def with_further_formats(fitted: FittedMarket, workers: Workers) -> FittedMarket:
    def solved_runs() -> Mapping[Format, Sequence[Run]]:
        tasks, runs = further_tasks(fitted, workers.monitor), defaultdict(list)
        for (format, _), run in zip(tasks, workers.once(tasks), strict=True):
            runs[format].append(run)
        return dict(runs)

    return replace(fitted, further=attempted(solved_runs, "a further format is not compared"))


def _redrawn(like: Solution, count: int, place: int) -> list[Floats]:
    """For each replicate, how often each auction counts. Over them all, each counts equally.

    The draws are always the same, so that no choice of seed can turn a verdict.
    """
    auctions = len(like.situation.bids.auctions)
    draws = np.random.default_rng(place).permutation(auctions * count).reshape(count, -1) % auctions
    return [np.bincount(own, minlength=auctions).astype(np.float64) for own in draws]


def _replicate(
    reading: ModelReading,
    formats: Sequence[Format],
    monitor: Monitor,
    like: Solution,
    weights: Floats,
    options: SolverOptions,
) -> Solution:
    """Fit and solve a situation again, with its auctions counted by these `weights`."""
    fit = fit_game(like.situation, reading, weights, monitor)
    runs = zip(formats, like.runs, strict=True)
    observed, other = (solved(fit, format, options, monitor, run) for format, run in runs)
    return Solution(fit.situation, fit.game, observed, other)
