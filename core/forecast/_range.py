"""The range: sampling and solver error, the readings that stand, and the model's miss."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.forecast._model import Fit, Reading
from core.forecast._readings import Inquiry, Tried
from core.forecast._solution import Effort, Solution, solution_of, solved
from core.forecast._workers import Workers
from core.normal import NORMAL_95, student_margin
from core.progress import Monitor
from core.results.forecast import FitGrade, Ranged

_REPLICATES, _FEWEST_REPLICATES = 16, 5
# Replicates start in turn from each of these, so that their spread holds the solver's own error.
REPLICATE_EFFORTS = Effort("shaded", 0.003, 400), Effort("truthful", 0.003, 400)
# A misfit is poor from this many times the true model's.
_POOR_MISFITS = 1.8
# Misses in price, in standard errors of the book's price and in widths of its bids.
_GOOD_MISS, _POOR_MISS = (2.0, 0.1), (4.0, 0.25)


Replicates = Sequence[Sequence[Solution]]
"""A market's, by situation."""


class Variants(NamedTuple):
    """An effect in ticks by situation, found in several ways. It is NaN where there is no price."""

    point: Floats
    replicates: Floats
    """By situation and replicate."""
    readings: Mapping[Reading, Floats]
    """Under the other readings that stand."""


class Doubt(NamedTuple):
    """In money. Those of several markets add up."""

    variance: float = 0.0
    variance_of_variance: float = 0.0
    below: float = 0.0
    """How far the lowest reading that stands lies below the chosen one, and the miss with it."""
    above: float = 0.0
    least_width: float = 0.0


def replicates_of(inquiry: Inquiry, seed: int, workers: Workers, worth: float) -> Replicates:
    """The inquiry is widened first."""
    inquiry.widen(0.3 * worth)
    kinds = sum(len(situation.kinds) for situation in inquiry.situations)
    count = max(round(_REPLICATES / math.sqrt(kinds)), _FEWEST_REPLICATES)
    tasks = (
        partial(_replicate, inquiry, place, [seed, place, number], workers.monitor)
        for place in range(len(inquiry.situations))
        for number in range(count)
    )
    found = workers.run(tasks, 0.7 * worth)
    return [found[first : first + count] for first in range(0, len(found), count)]


def format_variants(inquiry: Inquiry, replicates: Replicates) -> Variants:
    """Of the other format's effect."""
    assert inquiry.chosen is not None
    again = np.array([[each.effect for each in own] for own in replicates])
    readings = {each.reading: each.effects for each in inquiry.other_standing}
    return Variants(inquiry.chosen.effects, again, readings)


def doubt_about(inquiry: Inquiry, variants: Variants, money: Floats) -> Doubt:
    """`money` is what a tick is worth in each situation."""
    chosen, point = inquiry.chosen, variants.point[:, None]
    assert chosen is not None
    gain, *others = (float(money @ own) for own in (variants.point, *variants.readings.values()))
    gains = [gain, *filter(math.isfinite, others)]
    again = np.where(np.isnan(variants.replicates), point, variants.replicates)
    # Around the point and not their own mean, so that a bias which redrawing shows counts too.
    variances = money**2 * np.mean((again - point) ** 2, axis=1)
    tick_errors = [each.tick_error for each in chosen.solutions]
    miss = abs(float(money @ [each.price_miss for each in chosen.solutions]))
    beyond_noise = max(miss - NORMAL_95 * _price_error(chosen, money), 0)
    return Doubt(
        float(variances.sum() + money**2 @ np.square(tick_errors)),
        float(2 * np.sum(variances**2) / again.shape[1]),
        gain - min(gains) + beyond_noise / 2,
        max(gains) - gain + beyond_noise / 2,
        0.0 if grade_of(chosen) == "good" else miss,
    )


def ranged(gain: float, doubts: Sequence[Doubt], confidence: float) -> Ranged:
    """Markets' sampling errors are independent, but a wrong reading is wrong for them all."""
    total = Doubt(*np.sum(doubts, axis=0).tolist())
    # Satterthwaite: degrees of freedom = 2 variance² / its variance
    freedom = (
        2 * total.variance**2 / total.variance_of_variance
        if total.variance_of_variance
        else math.inf
    )
    error = student_margin(confidence, freedom) * math.sqrt(total.variance)
    low, high = gain - total.below - error, gain + total.above + error
    short = max(total.least_width - (high - low), 0)
    return Ranged(gain, low - short / 2, high + short / 2)


def grade_of(tried: Tried) -> FitGrade:
    """A model that fits only if bidders fear what never happens is at best fair."""
    error, miss = _price_error(tried, tried.tick_money), abs(tried.price_miss)
    width = float(tried.tick_money @ [each.situation.width for each in tried.solutions])
    if tried.misfit > _POOR_MISFITS * tried.usual_misfit:
        return "poor"
    if miss > max(_POOR_MISS[0] * error, _POOR_MISS[1] * width):
        return "poor"
    is_near = tried.is_near and miss <= max(_GOOD_MISS[0] * error, _GOOD_MISS[1] * width)
    has_doubts = tried.reading.supply_doubt or tried.reading.level_doubt
    return "good" if is_near and not has_doubts else "fair"


def _price_error(tried: Tried, money: Floats) -> float:
    """In money, the standard error of the book's average price."""
    prices = (each.situation.cleared[:, 1] for each in tried.solutions)
    return math.sqrt(money**2 @ [own.var(ddof=1) / len(own) for own in prices])


def _replicate(inquiry: Inquiry, place: int, key: list[int], monitor: Monitor) -> Solution:
    """Whole auctions are redrawn, and everything is fitted and solved again."""
    assert inquiry.chosen is not None
    situation, like = inquiry.situations[place], inquiry.chosen.solutions[place]
    count = len(situation.bids.auctions)
    weights = np.bincount(np.random.default_rng(key).integers(count, size=count), minlength=count)
    fit = Fit(situation, inquiry.chosen.reading, weights.astype(np.float64), monitor)
    effort = REPLICATE_EFFORTS[key[-1] % len(REPLICATE_EFFORTS)]
    formats = zip(inquiry.formats, like.runs, strict=True)
    return solution_of(fit, *(solved(fit, format, effort, monitor, run) for format, run in formats))
