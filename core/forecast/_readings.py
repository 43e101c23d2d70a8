"""The readings of a market's bids: which to try, which to go by, and which the bids reject."""

import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.auction.formats import Format, format_named
from core.equilibrium.solver import SOLVED_FORMATS, Run
from core.forecast._markets import Market
from core.forecast._model import Fit, Reading
from core.forecast._scale import Proceeds, proceeds_of, tick_money
from core.forecast._situations import Situation
from core.forecast._solution import Effort, Solution, solution_of, solved, solved_under
from core.forecast._values import Shape
from core.forecast._workers import Workers
from core.results.money import currency_factor

# Enough doubt can explain nearly any bids, so its limits are assumed. About the level, a
# bidder is taken to know at least what its own view tells it.
_SUPPLY_DOUBTS = 0.2, 0.3, 0.4, 0.5, 0.65
_LEVEL_DOUBTS = 0.25, 0.5, 0.75, 1.0
_SHAPES = Shape(tail=0.15), Shape(tail=-0.07, is_curved=False), Shape(softness=2e-3)
# A reading that assumes more is preferred only if it cuts the misfit to this share.
_CLEARLY_BETTER, _AS_NEAR = 0.6, 1.25
# A reading is rejected if what it adds to the chosen misfit is this many times the true model's.
_REJECTED = 1.5
# The true model's misfit is about this many standard errors of the book's mean demand, joined
# with what the grids and the few types add. Auctions that are unlike each other make those errors
# large, which excuses only so much.
_USUAL_ERRORS, _OWN_MISFIT, _MOST_USUAL = 2.0, 0.06, 0.11
# A fit is near up to this many times that.
_NEAR = 1.35


class Tried(NamedTuple):
    """A reading, solved in each of a market's situations."""

    reading: Reading
    solutions: Sequence[Solution]
    tick_money: Floats

    @property
    def has_converged(self) -> bool:
        return all(each.has_converged for each in self.solutions)

    @property
    def effects(self) -> Floats:
        """By situation, how many ticks better the other format's price is."""
        return np.array([each.effect for each in self.solutions])

    @property
    def gain(self) -> float:
        """What the other format would bring the auctioneer, in the file's units of money."""
        return float(self.tick_money @ self.effects)

    @property
    def price_miss(self) -> float:
        """The model's revenue less the book's."""
        return float(self.tick_money @ [each.price_miss for each in self.solutions])

    @property
    def misfit(self) -> float:
        return self.mean([each.misfit for each in self.solutions])

    @property
    def usual_misfit(self) -> float:
        """What the true model would have."""
        error = self.mean([each.demand_error for each in self.solutions])
        return min(math.hypot(_USUAL_ERRORS * error, _OWN_MISFIT), _MOST_USUAL)

    @property
    def is_near(self) -> bool:
        return self.misfit <= _NEAR * self.usual_misfit

    def mean(self, by_situation: Sequence[float]) -> float:
        return float(np.average(by_situation, weights=self.tick_money))


class Inquiry:
    """All that has been tried on one market."""

    def __init__(self, market: Market, situations: Sequence[Situation], workers: Workers) -> None:
        self.market, self.situations, self._workers = market, situations, workers
        self.formats = market.format, market.other_format
        self.tried: dict[Reading, Tried] = {}
        self.chosen: Tried | None = None
        """`None` if no reading has an equilibrium."""
        self.plain: Tried | None = None
        """The best reading without doubts. No misfit rejects it, for bids that look doubtful may be
        spread by habit, which says nothing of what bidders would do under another format."""
        self.further: dict[Format, list[Run]] = {}
        """By situation under the chosen reading: what `compare` has solved."""
        self._fits: dict[Reading, list[Fit]] = {}
        self._gaps: dict[Reading, float] = {}

    @cached_property
    def proceeds(self) -> Proceeds:
        return proceeds_of(self.market.auctions)

    @cached_property
    def tick_money(self) -> Floats:
        return np.array(list(map(math.fsum, self._tick_money_by_auction)))

    @cached_property
    def tick_currency(self) -> Floats:
        """By situation, what a tick is worth in whole units of the currency."""
        pairs = zip(self._tick_money_by_auction, self.situations, strict=True)
        return np.array([own @ list(map(currency_factor, s.bids.auctions)) for own, s in pairs])

    @cached_property
    def _tick_money_by_auction(self) -> list[Floats]:
        return list(map(tick_money, self.situations))

    @property
    def tells_doubts(self) -> bool:
        """Doubt makes a uniform-price bidder truthful, and truth can explain any bids at all."""
        return format_named(self.market.format).stop_out_weight != 1

    def choose(self, worth: float) -> None:
        """The reading that assumes least, unless another fits clearly better."""
        self._fit([Reading()], worth / 10)
        plain = [Reading()]
        if any(fit.has_step_cost for fit in self._fits[Reading()]):
            plain += [Reading(stops_short=True), Reading(has_step_cost=False)]
        self._solve(plain, 0.3 * worth)
        self.chosen = self.plain = best = self._best(plain)
        is_enough = best is not None and best.misfit <= best.usual_misfit
        scales = [] if is_enough or not self.tells_doubts else self._doubt_scales(Reading())
        self._fit([reading for scale in scales for reading in scale], 0.3 * worth)
        wary = [self._least_doubt(scale) for scale in scales]
        self._solve(wary, 0.3 * worth)
        if (rival := self._best(wary)) and (
            not best or rival.misfit < _CLEARLY_BETTER * best.misfit
        ):
            self.chosen = rival
        # They are large, and few are needed again.
        self._fits.clear()

    def compare(self, worth: float) -> None:
        """Solves the formats that are neither observed nor other, if that is still to do."""
        assert self.chosen is not None
        formats = [each for each in SOLVED_FORMATS if each not in (*self.formats, *self.further)]
        for format in formats:
            monitor = self._workers.monitor
            tasks = (partial(solved_under, each, format, monitor) for each in self.chosen.solutions)
            self.further[format] = self._workers.run(tasks, worth / len(formats))

    def widen(self, worth: float) -> None:
        """Tries more doubt, and other shapes for the law of values."""
        chosen = self.chosen
        assert chosen is not None
        supply, level = self._doubt_scales(chosen.reading)
        if self._needs_no_doubt:
            # Bids that need no doubt to explain them are given only a little.
            self._solve(supply[:1], worth / 2)
        elif not self.tells_doubts:
            self._solve([supply[0], supply[2], level[0]], worth / 2)
        else:
            while readings := self._next_readings():
                self._solve(readings, worth / 8)
        self._solve([chosen.reading._replace(shape=s) for s in _SHAPES], worth / 2, chosen)
        self._fits.clear()

    def _next_readings(self) -> list[Reading]:
        """On each scale, the highest that is not yet ruled out, until one stands."""
        found = []
        for scale in self._doubt_scales(Reading()):
            for reading in reversed(scale):
                if reading not in self.tried:
                    found.append(reading)
                if reading not in self.tried or self.stands(self.tried[reading]):
                    break
        return found

    @property
    def is_doubt_unbounded(self) -> bool:
        """Whether the bids allow the most doubt that is tried."""
        tops = (self.tried.get(scale[-1]) for scale in self._doubt_scales(Reading()))
        return any(top and self.stands(top) for top in tops)

    @property
    def has_closer_reading(self) -> bool:
        """Whether one with more doubt fits markedly better, though not enough to be chosen."""
        assert self.chosen is not None
        closest = self._best([each for each in self.tried if each.shape == Shape()])
        return closest is not None and _AS_NEAR * closest.misfit < self.chosen.misfit

    @property
    def other_standing(self) -> list[Tried]:
        """The readings that the range spans, besides the chosen one."""
        return [t for t in self.tried.values() if self.stands(t) and t is not self.chosen]

    def stands(self, tried: Tried) -> bool:
        """Whether it has an equilibrium, and the bids do not reject it."""
        assert self.chosen is not None
        limit = math.hypot(self.chosen.misfit, _REJECTED * tried.usual_misfit)
        has_much_doubt = tried.reading.level_doubt or tried.reading.supply_doubt > _SUPPLY_DOUBTS[0]
        if has_much_doubt and self._needs_no_doubt:
            # It assumes more, so it must at least fit as well.
            limit = self.chosen.misfit
        return tried.has_converged and (tried is self.plain or tried.misfit <= limit)

    @property
    def _needs_no_doubt(self) -> bool:
        return self.chosen is self.plain and self.chosen is not None and self.chosen.is_near

    def _best(self, readings: Sequence[Reading]) -> Tried | None:
        converged = [self.tried[each] for each in readings if self.tried[each].has_converged]
        return min(converged, key=lambda tried: tried.misfit, default=None)

    def _least_doubt(self, scale: Sequence[Reading]) -> Reading:
        """The first under which best bids come about as near to the bids as under any."""
        least = min(self._gaps[each] for each in scale)
        return next(each for each in scale if self._gaps[each] <= _AS_NEAR * least)

    def _doubt_scales(self, like: Reading) -> list[list[Reading]]:
        plain = like._replace(supply_doubt=0.0, level_doubt=0.0)
        return [
            [plain._replace(supply_doubt=doubt) for doubt in _SUPPLY_DOUBTS],
            [plain._replace(level_doubt=doubt) for doubt in _LEVEL_DOUBTS],
        ]

    def _fit(self, readings: Sequence[Reading], worth: float) -> None:
        monitor, new = self._workers.monitor, [each for each in readings if each not in self._fits]
        tasks = (
            partial(Fit, situation, reading, np.ones(len(situation.bids.auctions)), monitor)
            for reading in new
            for situation in self.situations
        )
        found = iter(self._workers.run(tasks, worth))
        for reading in new:
            self._fits[reading] = fits = [next(found) for _ in self.situations]
            self._gaps[reading] = float(self.tick_money @ [each.answer_gap for each in fits])

    def _solve(self, readings: Sequence[Reading], worth: float, like: Tried | None = None) -> None:
        new = [each for each in readings if each not in self.tried]
        self._fit(new, worth / 5)
        runs = (
            [each.runs for each in like.solutions]
            if like
            else [(None, None)] * len(self.situations)
        )
        tasks = (
            partial(solved, fit, format, Effort(), self._workers.monitor, run)
            for reading in new
            for fit, own in zip(self._fits[reading], runs, strict=True)
            for format, run in zip(self.formats, own, strict=True)
        )
        found = iter(self._workers.run(tasks, 0.8 * worth))
        for reading in new:
            solutions = [solution_of(fit, next(found), next(found)) for fit in self._fits[reading]]
            self.tried[reading] = Tried(reading, solutions, self.tick_money)
