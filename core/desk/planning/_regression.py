"""A regression whose errors persist, fitted anew before every observation of a series.

    y_t = a + x_t · b + level_t + noise_t,    level_t = persistence × level_(t−1) + news_t

Kalman's filter takes the level out of y and of each regressor alike, and b is then found by least
squares. How much of the error is level, how long that lasts, and whether other
series follow the same law, is not chosen: each answer counts by how likely it makes the series.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.on_demand import special

_LAWS = np.array([(0.0, 0.0), *product((0.5, 0.8, 0.95, 0.99), (0.05, 0.2, 0.5, 1.0))])
"""Each law is the level's persistence and the variance of its news. The noise has the rest of 1."""
# A series that is unlike the others may have any deviation within a range of ten to one.
_LOG_RANGE = math.log(10)
_ROUNDS = 4
# Figures that never vary, or that follow the size exactly, are still known only to rounding.
_LEAST_VARIANCE = 1e-12


class Student(NamedTuple):
    """Student's law, with an entry for each case."""

    middle: Floats
    scale: Floats
    freedom: Floats

    def quantile(self, share: float) -> Floats:
        found: Floats = self.middle + self.scale * special.stdtrit(self.freedom, share)
        return found

    def chance_below(self, value: float) -> Floats:
        found: Floats = special.stdtr(self.freedom, (value - self.middle) / self.scale)
        return found


class Prior(NamedTuple):
    """What is believed of b beforehand, by case and regressor."""

    mean: Floats
    deviation: Floats


class Sums(NamedTuple):
    """Holds sums by case and law, net of the constant and the level. Several series' sums add."""

    squares: Floats
    """These are the cross-products of the regressors and y, which comes last."""
    log_variances: Floats
    observations: Floats


class Posterior(NamedTuple):
    """Holds the fitted coefficients b and the errors' variance, by case and law."""

    b: Floats
    inverse: Floats
    variance: Floats
    freedom: Floats
    log_likelihood: Floats


class Regression:
    """Filters `y` and the rows of `x`. An observation counts `memory` times as much as the next."""

    def __init__(self, y: Floats, x: Floats, memory: float = 1.0) -> None:
        # Counted from the first observation, so that sums of squares lose no digits.
        origin = np.array([0.0, *x[0], y[0]])
        columns = np.column_stack([np.ones(len(y)), x, y]) - origin
        (persistence, news), shape = _LAWS.T, (len(y) + 1, len(_LAWS))
        # Entry t of each of these knows the first t observations alone.
        levels, squares = np.zeros((*shape, len(origin))), np.zeros((*shape, *origin.shape * 2))
        variances = np.tile(1 - news + news / (1 - persistence**2), (shape[0], 1))
        log_variances, count = np.zeros(shape), np.zeros(shape)
        for t, row in enumerate(columns):
            surprise, variance = row - levels[t], variances[t]
            gain = 1 - (1 - news) / variance
            levels[t + 1] = persistence[:, None] * (levels[t] + gain[:, None] * surprise)
            variances[t + 1] = 1 + persistence**2 * gain * (1 - news)
            square = surprise[:, :, None] * surprise[:, None] / variance[:, None, None]
            squares[t + 1] = memory * squares[t] + square
            log_variances[t + 1] = memory * log_variances[t] + np.log(variance)
            count[t + 1] = memory * count[t] + 1

        squares[0, :, 0, 0], count[0] = 1, 1
        weight, left = squares[..., 0, 0], 1 - levels[..., 0]
        means = squares[..., 0, 1:] / weight[..., None]
        centred = squares[..., 1:, 1:] - squares[..., 1:, :1] * means[..., None, :]
        self._sums = Sums(centred, log_variances + np.log(weight), count - 1)
        self._foreseen = origin[1:] + levels[..., 1:] + left[..., None] * means
        self._unforeseen = variances + left**2 / weight

    def sums(self, seen: Ints) -> Sums:
        """Gives a case for each entry of `seen`, which uses only that many first observations."""
        return Sums(*(each[seen] for each in self._sums))

    def next_at(self, seen: Ints, x: Floats, fit: Posterior) -> Student:
        """Gives the law of the y that follows `seen` observations, if its regressors are `x`."""
        copies = fit.variance.shape[1] // len(_LAWS)
        foreseen = np.tile(self._foreseen[seen], (1, copies, 1))
        gap = x[:, None] - foreseen[..., :-1]
        of_b = np.einsum("...i,...ij,...j", gap, fit.inverse, gap)
        unforeseen = np.tile(self._unforeseen[seen], copies) + of_b
        return _over_laws(fit, foreseen[..., -1] + np.sum(gap * fit.b, -1), unforeseen)


def posterior(own: Sums, prior: Prior, others: Sequence[Sums] = ()) -> Posterior:
    """Fits each law. With `others` it does so twice: for this series alone, and for all as one."""
    alone = _fit(own, prior)
    if not others:
        return alone
    rest = Sums(*(np.sum(each, axis=0) for each in zip(*others, strict=True)))
    is_enough = rest.observations > prior.mean.shape[1] + 1
    joint = _fit(Sums(*map(np.add, own, rest)), prior)
    with np.errstate(all="ignore"):
        of_rest = np.logaddexp.reduce(_fit(rest, prior).log_likelihood, axis=1, keepdims=True)
    # Pr(own | rest) = Pr(own, rest) / Pr(rest)
    given_rest = np.where(is_enough, joint.log_likelihood - of_rest, -np.inf)
    apart = alone.log_likelihood - math.log(len(_LAWS) * _LOG_RANGE)
    pairs = zip((*alone[:-1], apart), (*joint[:-1], given_rest), strict=True)
    return Posterior(*(np.concatenate(pair, axis=1) for pair in pairs))


def coefficient(fit: Posterior, regressor: int) -> Student:
    return _over_laws(fit, fit.b[..., regressor], fit.inverse[..., regressor, regressor])


def _fit(sums: Sums, prior: Prior) -> Posterior:
    squares, count = sums.squares, sums.observations
    xx, xy, yy = squares[..., :-1, :-1], squares[..., :-1, -1], squares[..., -1, -1]
    mean, precision = prior.mean[:, None], prior.deviation[:, None] ** -2.0
    # This much weight keeps regressors apart that have so far moved in step.
    least = 1e-10 * np.abs(np.diagonal(xx, axis1=-2, axis2=-1))
    variance = np.fmax(yy / count, _LEAST_VARIANCE)
    # The prior's weight depends on the error's variance, and that on the fit.
    for _ in range(_ROUNDS):
        weight = np.maximum(variance[..., None] * precision, least)
        normal = xx + weight[..., None] * np.eye(xx.shape[-1])
        inverse = np.linalg.inv(normal).astype(np.float64)
        b = np.einsum("...ij,...j->...i", inverse, xy + weight * mean)
        residual = yy - 2 * np.sum(b * xy, -1) + np.einsum("...i,...ij,...j", b, xx, b)
        freedom = count - np.einsum("...ij,...ji", inverse, xx)
        variance = np.fmax(residual / freedom, _LEAST_VARIANCE)
    spread = sums.log_variances + np.linalg.slogdet(normal)[1] - np.log(weight).sum(-1)
    of_errors = (
        special.gammaln(count / 2) - count / 2 * np.log(np.pi * count * variance) - math.log(2)
    )
    return Posterior(b, inverse, variance, freedom, of_errors - spread / 2)


def _over_laws(fit: Posterior, middles: Floats, multiples: Floats) -> Student:
    """Mixes the laws by their likelihood. Each one's variance is `multiples` times its errors'."""
    chances = np.exp(fit.log_likelihood - fit.log_likelihood.max(1, keepdims=True))

    def mean(values: Floats) -> Floats:
        found: Floats = np.average(values, axis=1, weights=chances)
        return found

    middle = mean(middles)
    square = mean(fit.variance * multiples + (middles - middle[:, None]) ** 2)
    return Student(middle, np.sqrt(square), 1 / mean(1 / fit.freedom))
