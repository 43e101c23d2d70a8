"""A law of value curves under which each observed bid is chosen about as often as it was seen.

A type is a level, a slope, an urgency for the first units and a capacity. Surplus is linear in the
first three, so one product scores every observed bid under thousands of candidate types. Numbers in
brackets are those of the equations in docs/forecast-model.md.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.equilibrium.response import AWARD, PAYMENT
from core.forecast._normal_laws import NormalLaws, Singles
from core.forecast.assumptions import Shape
from core.forecast.constants import (
    MOST_URGENCY,
    STRAY_CHANCE,
    STRAY_SOFTNESS,
    URGENT_PART,
    VALUE_FALLS,
    VALUE_LEVELS,
)
from core.jit import kernel

_LOG_STRAY = math.log(STRAY_CHANCE)
_ROUNDS = 60
_RIDGE = 1e-3
# New candidates span these quantiles of a rough law, widened by this share and this much more.
_REACH, _MARGIN, _LEAST_MARGIN = np.array([0.01, 0.99]), 0.2, 0.03
# Whether all signals have the same mean: for the level, slope, urgency and capacity.
_IS_SHARED = np.array([False, True, True, False])


class Candidates(NamedTuple):
    traits: Floats
    """By trait and candidate, between 0 and 1. The prior is normal in these."""
    loadings: Floats
    reach: Ints


class Scores(NamedTuple):
    """Distinct bids, as a bidder with these rivals would weigh them."""

    sums: Floats
    """By bid, the sums of its steps' terms, with their cost in the payment."""
    sizes: Ints
    """By bid, its last knot."""
    counts: Floats


def basis_at(along: Floats) -> Floats:
    """By curve, at these parts of the last knot."""
    return np.array([np.ones_like(along), -along, np.exp(-along / URGENT_PART)])


def basis_on(knots: Floats) -> Floats:
    """By curve and stretch."""
    return basis_at((knots[1:] + knots[:-1]) / 2 / knots[-1])


def candidates(
    traits: Floats, shape: Shape, centre: float, spread: float, usual_part: float, sizes: Ints
) -> Candidates:
    """The level is the value at `usual_part` of the last knot, which bids tell most about.

    Capacities are drawn from the ascending `sizes`.
    """
    score = VALUE_LEVELS[0] + (VALUE_LEVELS[1] - VALUE_LEVELS[0]) * traits[0]
    level = centre + spread * (score + shape.tail * np.maximum(score, 0) ** 2)
    fall = spread * VALUE_FALLS[0] * (VALUE_FALLS[1] / VALUE_FALLS[0]) ** traits[1]
    bend = (2 * traits[2] - 1) * np.abs(2 * traits[2] - 1) * shape.is_curved
    # Urgency below zero flattens the first units, but never so much that values rise.
    urgency = bend * np.where(bend > 0, spread * MOST_URGENCY, fall * URGENT_PART)
    first = level + fall * usual_part - urgency * np.exp(-usual_part / URGENT_PART)
    reach = sizes[(traits[3] * len(sizes)).astype(np.int64)]
    return Candidates(traits, np.array([first, fall, urgency]), reach)


class Choices:
    """How often each candidate would choose each bid, and the bids that they must account for."""

    def __init__(self, types: Candidates, scores: Scores, made: slice, softness: float) -> None:
        """The types choose among all the bids, and it is those that they `made` that count.

        `softness` is in price times shares of supply.
        """
        self.types, self._softness = types, softness
        surplus = self._surplus(scores)
        self._best = surplus.max(axis=0)
        odds = self._odds(surplus)
        seen = np.maximum(scores.counts / scores.counts.mean(), 1e-6).astype(np.float32)
        self._totals = np.maximum(seen @ odds, np.float32(1e-20))
        # (13): Pr(bid | type) ∝ times seen × exp(surplus / softness)
        self._likelihood = odds[made] / self._totals
        self._likelihood /= self._likelihood.max(axis=1, keepdims=True)
        self.total = float(scores.counts[made].sum())
        """The chance of all the bids that were made."""
        self._shares = (scores.counts[made] / self.total).astype(np.float32)

    def posterior(self, prior: Singles) -> Singles:
        """By candidate, the mean over the bids that were made."""
        found: Singles = prior * (self._shares / (self._likelihood @ prior) @ self._likelihood)
        return found

    def likelihood(self, scores: Scores) -> Singles:
        """Of any bids, by bid and candidate, up to a factor for each bid."""
        found: Singles = self._odds(self._surplus(scores)) / self._totals
        return found

    def _surplus(self, scores: Scores) -> Singles:
        surplus = np.empty((len(scores.sizes), len(self.types.reach)), dtype=np.float32)
        sums = scores.sums / self._softness
        bids = sums[:, AWARD : AWARD + 3].copy(), sums[:, PAYMENT].copy(), scores.sizes.copy()
        _weigh_bids(*bids, self.types.loadings, self.types.reach, surplus)
        return surplus

    def _odds(self, surplus: Singles) -> Singles:
        """The surplus is overwritten."""
        stray = np.empty_like(surplus)
        _exponents(surplus, self._best, stray)
        np.exp(surplus, out=surplus)
        surplus += np.exp(stray, out=stray)
        return surplus


class Law(NamedTuple):
    """The candidates' chances."""

    choices: Choices
    prior: Singles
    chances: Floats
    """The mean of the bids' posteriors."""

    @property
    def types(self) -> Candidates:
        return self.choices.types

    def traits_around(self, count: int) -> Floats:
        """For new candidates, spread evenly over the levels and slopes that this law reaches."""
        traits = even_traits(count).copy()
        for new, old in zip(traits[:2], self.types.traits, strict=False):
            low, high = np.quantile(old, _REACH, weights=self.chances, method="inverted_cdf")
            margin = _MARGIN * (high - low) + _LEAST_MARGIN
            new[:] = np.interp(new, (0, 1), np.clip([low - margin, high + margin], 0, 1))
        return traits

    def representatives(self, count: int) -> Ints:
        """Equally likely candidates, spread evenly over the level and, within that, the slope."""
        level, fall = self.types.traits[:2]
        order = np.argsort(level)
        strip = np.empty(len(order))
        strip[order] = np.floor(
            (np.cumsum(self.chances[order]) - 1e-9) * round(math.sqrt(2 * count))
        )
        order = np.lexsort((np.where(strip % 2, fall, -fall), strip))
        running = np.cumsum(self.chances[order])
        picks: Ints = np.searchsorted(running, (np.arange(count) + 0.5) / count * running[-1])
        return order[picks]

    def calibrated(self, chosen: Ints, features: Floats) -> Floats:
        """Chances for a few candidates, under which each row of `features` keeps its mean."""
        own, mean = features[:, chosen], features @ self.chances / self.chances.sum()
        apart = own - own.mean(axis=1, keepdims=True)
        covariance = apart @ apart.T / len(chosen)
        covariance += (_RIDGE * covariance.trace() + 1e-12) * np.eye(len(own))
        tilt = np.linalg.solve(covariance, mean - own.mean(axis=1))
        chances: Floats = np.clip(1 + tilt @ apart, 0.1, 3)
        return chances / float(chances.sum())

    def posterior_draws(self, scores: Scores, count: int) -> Ints:
        """For any bids, so many equally likely candidates each."""
        order = np.argsort(self.types.traits[0])
        posterior = (self.choices.likelihood(scores) * self.prior)[:, order]
        running, places = np.cumsum(posterior, axis=1, dtype=np.float64), np.arange(count) + 0.5
        return order[[np.searchsorted(row, places / count * row[-1]) for row in running]]


def fit_laws(signals: Sequence[Choices]) -> list[Law]:
    """By expectation and maximisation. A signal moves the mean level and capacity, and no more.

    Bids with the highest signals bunch, and say little of their values. The others speak for them.
    """
    shares = np.array([each.total for each in signals])
    normals = NormalLaws([each.types.traits for each in signals], shares / shares.sum(), _IS_SHARED)
    for _ in range(_ROUNDS):
        priors = normals.densities()
        posteriors = list(map(Choices.posterior, signals, priors))
        normals.update(posteriors, priors)
    return list(map(Law, signals, priors, (each.astype(np.float64) for each in posteriors)))


@kernel
def _weigh_bids(
    value: Floats, paid: Floats, sizes: Ints, loadings: Floats, reach: Ints, surplus: Singles
) -> None:
    for bid in range(len(sizes)):
        a, b, c, own, size = value[bid, 0], value[bid, 1], value[bid, 2], paid[bid], sizes[bid]
        for i in range(len(reach)):
            net = a * loadings[0, i] + b * loadings[1, i] + c * loadings[2, i] - own
            surplus[bid, i] = net if size <= reach[i] else -1e9


@kernel
def _exponents(surplus: Singles, best: Singles, stray: Singles) -> None:
    """Of the odds, and of a stray choice. The limits keep clear of slow denormals and overflow."""
    for bid in range(len(surplus)):
        for i in range(len(best)):
            loss = min(surplus[bid, i] - best[i], 10.0)
            surplus[bid, i] = max(loss, -45.0)
            stray[bid, i] = max(loss * (1 / STRAY_SOFTNESS), -18.0) + _LOG_STRAY


@cache
def even_traits(count: int) -> Floats:
    """Roberts' sequence, which fills the unit cube of four traits evenly."""
    root = 1.1673039782614187  # of x⁵ = x + 1
    return np.asarray((0.5 + np.outer(root ** -np.arange(1.0, 5), np.arange(count))) % 1, float)
