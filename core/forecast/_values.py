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
from numpy.typing import NDArray

from core.arrays import Floats, Ints
from core.equilibrium.response import AWARD, PAYMENT
from core.forecast.assumptions import Shape
from core.forecast.constants import (
    LEAST_VARIANCES,
    MOST_URGENCY,
    STRAY_CHANCE,
    STRAY_SOFTNESS,
    URGENT_PART,
    VALUE_FALLS,
    VALUE_LEVELS,
)
from core.jit import kernel

_Singles = NDArray[np.float32]

_LOG_STRAY = math.log(STRAY_CHANCE)
_ROUNDS = 60
_RIDGE = 1e-3
# New candidates span these quantiles of a rough law, widened by this share and this much more.
_REACH, _MARGIN, _LEAST_MARGIN = np.array([0.01, 0.99]), 0.2, 0.03
# Of each trait, before any bid is seen: nearly even over the candidates.
_FIRST_VARIANCE = 0.25
# Whether all signals have the same mean: for 1 itself, the level, slope, urgency and capacity.
_IS_SHARED = np.array([0.0, 0, 1, 1, 0])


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

    def posterior(self, prior: _Singles) -> _Singles:
        """By candidate, the mean over the bids that were made."""
        found: _Singles = prior * (self._shares / (self._likelihood @ prior) @ self._likelihood)
        return found

    def likelihood(self, scores: Scores) -> _Singles:
        """Of any bids, by bid and candidate, up to a factor for each bid."""
        found: _Singles = self._odds(self._surplus(scores)) / self._totals
        return found

    def _surplus(self, scores: Scores) -> _Singles:
        surplus = np.empty((len(scores.sizes), len(self.types.reach)), dtype=np.float32)
        sums = scores.sums / self._softness
        bids = sums[:, AWARD : AWARD + 3].copy(), sums[:, PAYMENT].copy(), scores.sizes.copy()
        _weigh_bids(*bids, self.types.loadings, self.types.reach, surplus)
        return surplus

    def _odds(self, surplus: _Singles) -> _Singles:
        """The surplus is overwritten."""
        stray = np.empty_like(surplus)
        _exponents(surplus, self._best, stray)
        np.exp(surplus, out=surplus)
        surplus += np.exp(stray, out=stray)
        return surplus


class Law(NamedTuple):
    """The candidates' chances."""

    choices: Choices
    prior: _Singles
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
    monomials, size = [_monomials(each.types.traits) for each in signals], len(LEAST_VARIANCES)
    shares = np.array([each.total for each in signals])
    normals = np.tile(np.diag([1.0] + [_FIRST_VARIANCE] * size), (len(signals), 1, 1))
    weights, after, before = np.empty((3, len(signals), len(monomials[0])), np.float32)
    for _ in range(_ROUNDS):
        _log_densities(normals, weights)
        laws = []
        for place, (own, terms) in enumerate(zip(signals, monomials, strict=True)):
            prior = _density(weights[place] @ terms)
            laws.append((own, prior, chances := own.posterior(prior)))
            after[place], before[place] = terms @ chances, terms @ prior
        _update(normals, after, before, LEAST_VARIANCES)
        _pool(normals, shares / shares.sum(), _IS_SHARED)
    return [Law(own, prior, chances.astype(np.float64)) for own, prior, chances in laws]


@kernel
def _weigh_bids(
    value: Floats, paid: Floats, sizes: Ints, loadings: Floats, reach: Ints, surplus: _Singles
) -> None:
    for bid in range(len(sizes)):
        a, b, c, own, size = value[bid, 0], value[bid, 1], value[bid, 2], paid[bid], sizes[bid]
        for i in range(len(reach)):
            net = a * loadings[0, i] + b * loadings[1, i] + c * loadings[2, i] - own
            surplus[bid, i] = net if size <= reach[i] else -1e9


@kernel
def _exponents(surplus: _Singles, best: _Singles, stray: _Singles) -> None:
    """Of the odds, and of a stray choice. The limits keep clear of slow denormals and overflow."""
    for bid in range(len(surplus)):
        for i in range(len(best)):
            loss = min(surplus[bid, i] - best[i], 10.0)
            surplus[bid, i] = max(loss, -45.0)
            stray[bid, i] = max(loss * (1 / STRAY_SOFTNESS), -18.0) + _LOG_STRAY


def _density(log_density: _Singles) -> _Singles:
    """Up to a factor."""
    log_density -= log_density.max()
    density: _Singles = np.exp(np.maximum(log_density, -25, out=log_density))
    return density


@kernel
def _update(normals: Floats, posteriors: _Singles, priors: _Singles, least: Floats) -> None:
    """(14): one step for each normal law, from the monomials' sums under posterior and prior.

    The candidates fill a box, which cuts off a law's tails. So it does not take the posterior's
    moments, which would narrow it even where bids say nothing. It moves by what the prior's lack.
    """
    size, unused = normals.shape[1], np.empty_like(priors[0])
    for law in range(len(normals)):
        after, before = _central(posteriors[law], size), _central(priors[law], size)
        for i in range(size):
            after[i, i] += least[i - 1] if i else 0.0
            for j in range(size):
                normals[law, i, j] += after[i, j] - before[i, j]
        # Where few candidates count, the prior's moments are too rough for that.
        if not _log_density(normals[law], unused):
            for i in range(size):
                for j in range(size):
                    normals[law, i, j] = after[i, j]


@kernel
def _pool(normals: Floats, shares: Floats, is_shared: Floats) -> None:
    """Gives the laws the same covariances, and the same means in the traits that are shared."""
    laws, size, _ = normals.shape
    apart = np.zeros((laws, size))
    for i in range(size):
        mean = 0.0
        for law in range(laws):
            mean += shares[law] * normals[law, i, 0]
        for law in range(laws):
            apart[law, i] = is_shared[i] * (normals[law, i, 0] - mean)
            normals[law, i, 0] = normals[law, 0, i] = normals[law, i, 0] - apart[law, i]
    for i in range(1, size):
        for j in range(1, size):
            covariance = 0.0
            for law in range(laws):
                covariance += shares[law] * (normals[law, i, j] + apart[law, i] * apart[law, j])
            for law in range(laws):
                normals[law, i, j] = covariance


@kernel
def _log_densities(normals: Floats, weights: _Singles) -> None:
    for law in range(len(normals)):
        _log_density(normals[law], weights[law])


@kernel
def _central(sums: _Singles, size: int) -> Floats:
    """The first row and column are 1 and the traits' means, and the rest their covariances."""
    matrix, place = np.empty((size, size)), 0
    for i in range(size):
        for j in range(i + 1):
            mean = np.float64(sums[place]) / sums[0]
            matrix[i, j] = matrix[j, i] = mean - (matrix[i, 0] * matrix[j, 0] if j else 0.0)
            place += 1
    return matrix


@kernel
def _log_density(normal: Floats, weights: _Singles) -> bool:
    """Fills in the monomials' weights in it, if the law's covariances are those of any law."""
    size, matrix = len(normal), normal.copy()
    for i in range(1, size):
        for j in range(1, size):
            matrix[i, j] += normal[i, 0] * normal[j, 0]
    # With z = (1, traits), z' E[zz']⁻¹ z is 1 plus the squared distance. Sweeps give −E[zz']⁻¹.
    for k in range(size):
        pivot = matrix[k, k]
        if not pivot > 0:
            return False
        for i in range(size):
            for j in range(size):
                if i != k and j != k:
                    matrix[i, j] -= matrix[i, k] * matrix[k, j] / pivot
        for i in range(size):
            matrix[i, k] = matrix[k, i] = matrix[i, k] / pivot
        matrix[k, k] = -1 / pivot
    place = 0
    for i in range(size):
        for j in range(i + 1):
            weights[place] = matrix[i, j] / (1 + (i == j))
            place += 1
    return True


def _monomials(traits: Floats) -> _Singles:
    """The products of each pair among 1 and the traits, which are counted from their middle."""
    factors = np.vstack([np.ones(traits.shape[1]), traits - 0.5]).astype(np.float32)
    one, other = np.tril_indices(len(factors))
    found: _Singles = factors[one] * factors[other]
    return found


@cache
def even_traits(count: int) -> Floats:
    """Roberts' sequence, which fills the unit cube of four traits evenly."""
    root = 1.1673039782614187  # of x⁵ = x + 1
    return np.asarray((0.5 + np.outer(root ** -np.arange(1.0, 5), np.arange(count))) % 1, float)
