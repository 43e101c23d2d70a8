"""The readings of a market's bids: which to try, which the bids reject, and how much each counts.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.auction.formats import format_named
from core.forecast._fit import FittedGame, fit_game
from core.forecast.assumptions import (
    COMMON_VALUE,
    FEW_STEPS,
    SHAPE,
    SUPPLY_FEAR,
    USUAL_VIEW,
    VIEW,
    ModelReading,
    share_of_views,
)
from core.forecast.constants import (
    FEAR_ODDS,
    HOPELESS_GAP,
    HOPELESS_RATIO,
    LEAST_MISFIT,
    NEAR,
    REJECTED,
    TASTE_IN_BIDS,
)
from core.forecast.formed import FormedMarket
from core.forecast.situations import Situation
from core.forecast.solutions import FOR_POINTS, Solution, solution_of, solved
from core.forecast.workers import Workers
from core.numerics.arrays import Floats
from core.progress import Monitor
from core.results.forecast import ALLOWED, Role
from core.settings.base import BaseSettings


@dataclass(frozen=True, eq=False)
class SolvedReading:
    """One reading of a market, with its equilibria and its standing among the others."""

    reading: ModelReading
    solutions: Sequence[Solution]
    """There is one a situation, or none if best responses lay too far from the bids."""
    misfit: float
    """The mean misfit (16), which is infinite without solutions."""
    is_variant: bool
    """Whether it departs from the readings that vary only what bidders know and the curse."""
    role: Role = "rejected"
    weight: float = 0.0

    @property
    def is_allowed(self) -> bool:
        """Whether it has an equilibrium, and the bids do not reject it."""
        return self.role in ALLOWED

    @property
    def has_converged(self) -> bool:
        return all(each.has_converged for each in self.solutions)

    @property
    def effects(self) -> Floats:
        """By situation, how many ticks better the other format's price is."""
        return np.array([each.effect for each in self.solutions])

    @property
    def price_misses(self) -> Floats:
        """By situation, the model's price less the book's."""
        return np.array([each.price_miss for each in self.solutions])


Readings = tuple[SolvedReading, ...]


class _TriedReading:
    """One situation's reading, kept for later runs. Its large fit is dropped once solved."""

    def __init__(self, situation: Situation, reading: ModelReading, monitor: Monitor) -> None:
        weights = np.ones(len(situation.bids.auctions))
        self._fit_game = partial(fit_game, situation, reading, weights)
        self.fit: FittedGame | None = None
        self.solution: Solution | None = None
        fit = self.fitted(monitor)
        self.answer_gap, self.has_step_cost = fit.answer_gap, fit.has_step_cost

    def fitted(self, monitor: Monitor) -> FittedGame:
        self.fit = self.fit or self._fit_game(monitor)
        return self.fit


def leading(readings: Readings) -> SolvedReading | None:
    """The reading with the most weight, if any has an equilibrium."""
    return next((each for each in readings if each.role == "chosen"), None)


def try_readings(formed: FormedMarket, settings: BaseSettings, workers: Workers) -> Readings:
    """Fit, solve and weigh all the readings that may count in the point."""
    views = VIEW.allowed(settings) if formed.has_surprises else VIEW.values[:1]
    view = USUAL_VIEW if USUAL_VIEW in views else views[0]
    usual = ModelReading(
        view, COMMON_VALUE.allowed(settings)[0], few_steps=FEW_STEPS.allowed(settings)[0]
    )
    first = usual if formed.has_reference else VIEW.put(usual, views[0])

    # Few steps are accounted for first, under one view, and the best account serves for the rest.
    fits, found = _fitted(formed, [first], workers), list[SolvedReading]()
    if any(fit.has_step_cost for fit in fits[first]):
        fits |= _fitted(formed, FEW_STEPS.varied(first, settings)[1:], workers)
        found, fits = _solved(formed, fits, workers), {}
        best = min(found, key=lambda each: (not each.has_converged, each.misfit))
        found = [replace(each, is_variant=each is not best) for each in found]
        usual, first = FEW_STEPS.put(usual, best.reading.few_steps), best.reading

    wanted = [VIEW.put(usual, each) for each in views]
    wanted += COMMON_VALUE.varied(usual, settings)[1:] if view else []
    fits |= _fitted(formed, [each for each in wanted if each != first], workers)
    readings = weighed(formed, [*found, *_solved(formed, fits, workers, found)])

    lead = leading(readings)
    if lead is None or lead.misfit <= NEAR * formed.usual_misfit:
        return readings
    fears = [each for each in SUPPLY_FEAR.varied(lead.reading, settings) if each.supply_fear]
    return _with_variants(formed, readings, fears, workers)


def with_other_shapes(
    formed: FormedMarket, readings: Readings, settings: BaseSettings, workers: Workers
) -> Readings:
    """Add readings with other shapes of values, which widen the range but leave the point."""
    lead = leading(readings)
    assert lead is not None
    return _with_variants(formed, readings, SHAPE.varied(lead.reading, settings)[1:], workers)


def weighed(formed: FormedMarket, readings: Sequence[SolvedReading]) -> Readings:
    """The readings with their roles and weights, in the order of their assumptions."""
    plain = (e for e in readings if e.has_converged and _odds(formed, e.reading))
    best = min((each.misfit for each in plain if not each.reading.supply_fear), default=math.inf)

    # (18): where even the best reading misses, its miss is the measure of the others'
    limit = math.hypot(best, REJECTED * max(formed.usual_misfit, best))

    def is_allowed(each: SolvedReading) -> bool:
        # Fear assumes more, so it must at least fit as well. Nor does it rule out the rest: bids
        # that look fearful may be spread by habit.
        is_near = each.misfit <= (best if each.reading.supply_fear else limit)
        return is_near and bool(each.solutions) and each.has_converged

    # (17): weight ∝ odds / misfit⁴
    odds = np.array([is_allowed(each) * _odds(formed, each.reading) for each in readings])
    weights = odds / [math.hypot(each.misfit, LEAST_MISFIT) ** 4 for each in readings]
    # With no reference, the book lacks what every bidder's screen showed.
    known = weights * [not each.reading.view for each in readings]
    weights = known if known.any() and not formed.has_reference else weights

    found = []
    for place, each in enumerate(readings):
        role: Role = "in-range" if is_allowed(each) else "rejected"
        role = "chosen" if weights.any() and place == weights.argmax() else role
        role = role if each.has_converged else "not-converged"
        weight = float(weights[place] / (math.fsum(weights) or 1))
        found.append(replace(each, role=role, weight=weight))
    return tuple(
        sorted(found, key=lambda e: (e.is_variant, e.reading.common_value, e.reading.view))
    )


def _odds(formed: FormedMarket, reading: ModelReading) -> float:
    """A reading's prior odds (17), before the bids are seen."""
    if reading.shape != SHAPE.values[0]:
        return 0.0
    if format_named(formed.market.format).stop_out_weight == 1:
        # Fear makes a uniform-price bidder truthful, and truth can explain any bids at all.
        return 0.0 if reading.supply_fear else share_of_views(reading.view, 1.0)
    return share_of_views(reading.view, TASTE_IN_BIDS) * (FEAR_ODDS if reading.supply_fear else 1)


def _with_variants(
    formed: FormedMarket, readings: Readings, wanted: Sequence[ModelReading], workers: Workers
) -> Readings:
    fits = _fitted(formed, wanted, workers)
    found = [replace(each, is_variant=True) for each in _solved(formed, fits, workers, readings)]
    return weighed(formed, [*readings, *found])


def _fitted(
    formed: FormedMarket, readings: Sequence[ModelReading], workers: Workers
) -> dict[ModelReading, list[_TriedReading]]:
    """Fit each reading to each situation, but solve none."""
    tasks = {
        (formed, place, reading): partial(_TriedReading, situation, reading, workers.monitor)
        for reading in readings
        for place, situation in enumerate(formed.situations)
    }
    found = iter(workers.once(tasks))
    return {each: [next(found) for _ in formed.situations] for each in dict.fromkeys(readings)}


def _solved(
    formed: FormedMarket,
    fits: Mapping[ModelReading, Sequence[_TriedReading]],
    workers: Workers,
    earlier: Sequence[SolvedReading] = (),
) -> list[SolvedReading]:
    gaps = {reading: formed.mean([fit.answer_gap for fit in own]) for reading, own in fits.items()}
    known = (formed.mean([s.answer_gap for s in e.solutions]) for e in earlier if e.solutions)
    limit = max(HOPELESS_RATIO * min([*gaps.values(), *known], default=0), HOPELESS_GAP)
    hopeful = {reading: own if gaps[reading] <= limit else () for reading, own in fits.items()}
    due = [each for own in hopeful.values() for each in own if each.solution is None]
    held = workers.run(partial(each.fitted, workers.monitor) for each in due)
    tasks = (
        partial(solved, fit, format, FOR_POINTS, workers.monitor)
        for fit in held
        for format in formed.formats
    )
    runs = iter(workers.run(tasks))
    judged = workers.run(
        partial(solution_of, fit, each.answer_gap, next(runs), next(runs))
        for each, fit in zip(due, held, strict=True)
    )
    for each, solution in zip(due, judged, strict=True):
        each.solution = solution
    found = []
    for reading, own in hopeful.items():
        for each in fits[reading]:
            each.fit = None
        solutions = [each.solution for each in own if each.solution]
        misfit = formed.mean([each.misfit for each in solutions]) if solutions else math.inf
        found.append(SolvedReading(reading, solutions, misfit, is_variant=False))
    return found
