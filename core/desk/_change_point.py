"""Where the level of a series shifts, with a bound on the chance of finding that in noise.

The statistic is the largest over all dates of a two-sample test, and its p-value is the bound
from Hotelling's volume of a tube. A series that wanders has its variance inflated, by its own
persistence or by that of series like it, whichever is more.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats
from core.numerics.on_demand import special

_SHORTEST = 4
"""Each side of a change needs at least so many observations."""
FEWEST = 3 * _SHORTEST
_MOST_PERSISTENCE, _LONGEST_SPELL = 0.95, 16
# Among fewer series than this, the one that has changed would set the median.
_FEWEST_ALIKE = 3


class Split(NamedTuple):
    p_value: float
    place: int
    """This is the place of the first observation after the change."""


ShiftTest = Callable[[Floats], Split]


def splits(series: Floats, test: ShiftTest, level: float) -> list[Split]:
    """Finds every change, in order. The chance of finding one in noise is at most about `level`."""
    count = len(series)
    if count < FEWEST:
        return []
    # A spell that ends again hides in the whole series, but shows in one of its halves.
    starts = (0, count // 4, count - count // 2) if count >= 4 * FEWEST else ()
    windows = [(0, count, 0.7 if starts else 1.0), *((start, count // 2, 0.1) for start in starts)]
    found = []
    for start, length, weight in windows:
        own = test(series[start : start + length])
        found.append(Split(own.p_value / weight, start + own.place))
    best = min(found)
    if best.p_value > level:
        return []
    later = splits(series[best.place :], test, level)
    return [
        *splits(series[: best.place], test, level),
        best,
        *(Split(each.p_value, best.place + each.place) for each in later),
    ]


def usual_inflation(like_series: Iterable[Floats]) -> float:
    """Gives the series' median ratio of long-run variance to plain variance, but at least 1."""
    ratios = []
    for series in like_series:
        centred, spell = series - series.mean(), min(len(series) // 4, _LONGEST_SPELL)
        if (variance := float(centred.var())) > 1e-18:
            sums = np.convolve(centred, np.ones(spell), "valid")
            ratios.append(np.mean(sums**2) / (spell * (1 - spell / len(series)) * variance))
    return max(float(np.median(ratios)), 1.0) if len(ratios) >= _FEWEST_ALIKE else 1.0


def shift_in_level(series: Floats, least_inflation: float) -> Split:
    """Tests for a shift by a t-test of normal scores, so that a few wild bids count for little."""
    count = len(series)
    _, kind, ties = np.unique(series, return_inverse=True, return_counts=True)
    if ties.max() > count - _SHORTEST:
        return Split(1.0, _SHORTEST)
    scores = special.ndtri((ties.cumsum() - (ties - 1) / 2) / (count + 1))[kind]
    place, explained = _best_step(scores)
    residuals = _residuals(scores, place)
    noise = max(float(residuals @ residuals), 1e-12) * max(_inflation(residuals), least_inflation)
    # t² = f × explained / noise, and P(max |t| > t) ≤ P(|T| > t) + L/π × (1 + t²/f)^(−(f − 1)/2).
    freedom, ratio = count - 2, explained / noise
    chance = 2 * special.stdtr(freedom, -math.sqrt(freedom * ratio))
    chance += _path_length(count) / math.pi * (1 + ratio) ** (-(freedom - 1) / 2)
    # Ranks blur the date of a large change, so it is found from the figures themselves.
    levels = np.median(series[:place]), np.median(series[place:])
    if levels[0] != levels[1]:
        place, _ = _best_step(series.clip(min(levels), max(levels)))
    return Split(float(chance), place)


def shift_in_rate(series: Floats, least_inflation: float) -> Split:
    """Tests shares from 0 to 1 for a shift, by a likelihood ratio that suits rare events too."""

    def likelihood(hits: Floats, tries: Floats) -> Floats:
        rate = np.clip(hits / tries, 0, 1)
        found: Floats = tries * (special.xlogy(rate, rate) + special.xlogy(1 - rate, 1 - rate))
        return found

    count, (before, hits) = len(series), _running(series)
    total = series.sum(keepdims=True)
    gain = likelihood(hits, before) + likelihood(total - hits, count - before)
    gain -= likelihood(total, np.array([float(count)]))
    place = int(before[gain.argmax()])
    inflation = max(_inflation(_residuals(series, place)), least_inflation)
    squared = max(2 * float(gain.max()), 0) / inflation
    chance = math.erfc(math.sqrt(squared / 2))
    return Split(chance + _path_length(count) / math.pi * math.exp(-squared / 2), place)


def _running(series: Floats) -> tuple[Floats, Floats]:
    """Gives the number and the sum of the observations before each possible change."""
    before = np.arange(_SHORTEST, len(series) - _SHORTEST + 1)
    return before.astype(np.float64), series.cumsum()[before - 1]


def _best_step(series: Floats) -> tuple[int, float]:
    """Fits one step by least squares, and gives its place and the sum of squares it explains."""
    before, sums = _running(series - series.mean())
    explained = sums**2 * len(series) / (before * (len(series) - before))
    return int(before[explained.argmax()]), float(explained.max())


def _residuals(series: Floats, place: int) -> Floats:
    return np.concatenate([part - part.mean() for part in (series[:place], series[place:])])


def _inflation(residuals: Floats) -> float:
    """Gives the long-run variance over the plain one: (1 + r) / (1 − r), for autocorrelation r."""
    if (squares := float(residuals @ residuals)) < 1e-12:
        return 1.0
    persistence = float(residuals[1:] @ residuals[:-1]) / squares
    # Fitting the best step takes persistence out of the residuals, the more so the fewer they are.
    persistence += 3 * (1 + 2 * max(persistence, 0)) / len(residuals)
    persistence = min(max(persistence, 0), _MOST_PERSISTENCE)
    return (1 + persistence) / (1 - persistence)


def _path_length(count: int) -> float:
    """Gives L, the sum of the angles between the tests at neighbouring dates."""
    k = np.arange(_SHORTEST, count - _SHORTEST)
    return float(np.arccos(np.sqrt(k * (count - k - 1) / ((k + 1) * (count - k)))).sum())
