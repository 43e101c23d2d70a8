"""An effect's point and range: over the readings, with sampling error and the model's miss.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.forecast.assumptions import ModelReading
from core.forecast.constants import GOOD_MISS, MISFIT_ERROR, NEAR, POOR, POOR_MISS
from core.forecast.fitted import FittedMarket
from core.numerics.arrays import Floats
from core.numerics.confidence import student_margin
from core.results.forecast import FitGrade, Ranged


class Effect(NamedTuple):
    """What another format or a policy does to the price in one market, in ticks by situation.

    It is NaN where the solver found no equilibrium, or nothing is sold.
    """

    fitted: FittedMarket
    by_reading: Mapping[ModelReading, Floats]
    """The effect under each reading with weight, and with a range under all allowed ones."""
    replicates: Floats | None = None
    """The leading reading's effect by situation and replicate, once the range is made."""
    times_sold: Floats | float = 1.0
    """By situation, what is then sold as a multiple of today's."""
    is_exact: bool = False
    """Whether nothing changes, so that the range is the point."""
    size_error: Floats | float = 0.0
    """By situation, the deviation that doubt about how bids grow with the size adds."""

    @property
    def leading(self) -> Floats:
        return self.by_reading[self.fitted.leading.reading]

    @property
    def point(self) -> Floats:
        """(17): the mean over the readings that have a price, by their weights."""
        pairs = [(self.by_reading[each.reading], each.weight) for each in self.fitted.weighted]
        if not (priced := [pair for pair in pairs if np.isfinite(pair[0]).all()]):
            return self.leading
        effects, weights = zip(*priced, strict=True)
        found: Floats = np.average(effects, axis=0, weights=weights)
        return found


class Uncertainty(NamedTuple):
    """The parts of a range (19), in money. Those of several markets add up."""

    variance: float = 0.0
    variance_of_variance: float = 0.0
    model_error: float = 0.0
    """The standard deviation that the model's misfit adds."""
    below: float = 0.0
    """How far the lowest allowed reading lies below the point."""
    above: float = 0.0
    least_width: float = 0.0


def format_effect(fitted: FittedMarket) -> Effect:
    """The effect of changing to the other format."""
    again = [[s.effect if s.has_converged else np.nan for s in own] for own in fitted.replicates]
    by_reading = {each.reading: each.effects for each in fitted.allowed}
    return Effect(fitted, by_reading, np.array(again) if again else None)


def share_of_the_way(third: Floats, one: Floats, other: Floats) -> Floats:
    """How much a third format's price is like the other's, from 0 at the one's to 1."""
    near, far = np.abs(third - one), np.abs(third - other)
    found: Floats = np.divide(near, near + far, out=np.full(len(near), 0.5), where=near + far > 0)
    return found


def moved_with(leading: Floats, one: Effect, other: Effect) -> Effect:
    """A third format's effect, from its `leading` reading alone: it moves as two others do."""
    weight = share_of_the_way(leading, one.leading, other.leading)

    def moved(first: Floats, second: Floats) -> Floats:
        shift = (1 - weight) * (first.T - one.leading) + weight * (second.T - other.leading)
        found: Floats = (leading + shift).T
        return found

    by_reading = {key: moved(own, other.by_reading[key]) for key, own in one.by_reading.items()}
    if one.replicates is None or other.replicates is None:
        return Effect(one.fitted, by_reading)
    return Effect(one.fitted, by_reading, moved(one.replicates, other.replicates))


def uncertainty_of(effect: Effect, money: Floats, times: int = 1) -> Uncertainty:
    """An effect's uncertainty with `times` as many auctions. `money` is a tick's, by situation."""
    assert effect.replicates is not None
    fitted, gain = effect.fitted, float(money @ effect.point)
    by_reading = (float(money @ own) for own in effect.by_reading.values())
    gains = [gain, *filter(math.isfinite, by_reading)]
    # Around the reading's own effect and not their mean, so that a bias counts too.
    squares = (effect.replicates - effect.leading[:, None]) ** 2
    counts = np.maximum(np.isfinite(squares).sum(axis=1), 1)
    variances = money**2 * np.nansum(squares, axis=1) / counts / times
    solutions = fitted.leading.solutions
    # (19): what the model misses of the bids is an error that no redrawing shows
    missed = MISFIT_ERROR * float(money @ [each.misfit_in_ticks for each in solutions])
    tick_errors = [each.tick_error for each in solutions]
    return Uncertainty(
        float(variances.sum() + money**2 @ np.square(tick_errors)),
        float(2 * np.sum(variances**2 / counts)),
        missed,
        gain - min(gains),
        max(gains) - gain,
        0.0 if grade_of(fitted) == "good" else abs(float(money @ fitted.leading.price_misses)),
    )


def ranged(gain: float, parts: Sequence[Uncertainty], confidence: float) -> Ranged:
    """The range (19). Sampling errors are independent, but a wrong model is wrong everywhere."""
    total = Uncertainty(*np.sum(parts, axis=0).tolist())
    variance = total.variance + total.model_error**2
    # Satterthwaite: degrees of freedom = 2 variance² / its variance
    freedom = (
        2 * variance**2 / total.variance_of_variance if total.variance_of_variance else math.inf
    )
    error = student_margin(confidence, freedom) * math.sqrt(variance)
    low, high = gain - total.below - error, gain + total.above + error
    short = max(total.least_width - (high - low), 0)
    return Ranged(gain, low - short / 2, high + short / 2)


def grade_of(fitted: FittedMarket) -> FitGrade:
    """Grade the fit. A model that fits only if bidders fear what never happens is at best fair."""
    formed, lead, money = fitted.formed, fitted.leading, fitted.formed.tick_money
    miss, misfit = abs(float(money @ lead.price_misses)), lead.misfit / formed.usual_misfit
    units = _price_error(fitted, money), float(money @ [each.width for each in formed.situations])
    if misfit > POOR or miss > np.multiply(POOR_MISS, units).max():
        return "poor"
    is_near = misfit <= NEAR and miss <= np.multiply(GOOD_MISS, units).max()
    return "good" if is_near and not lead.reading.supply_fear else "fair"


def _price_error(fitted: FittedMarket, money: Floats) -> float:
    """The standard error of the book's average price, in money."""
    prices = (each.cleared[:, 1] for each in fitted.formed.situations)
    return math.sqrt(money**2 @ [own.var(ddof=1) / len(own) for own in prices])
