"""A law of value curves under which each observed bid is chosen about as often as it was seen.

A type is a level, a slope, an urgency for the first units and a capacity. Numbers in brackets are
those of the equations in docs/methods/forecast-model.md.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from core.forecast._choices import BidChoices, Candidates
from core.forecast._normal_laws import fit_normal_laws
from core.forecast.assumptions import ValueShape
from core.forecast.constants import MOST_URGENCY, URGENT_PART, VALUE_FALLS, VALUE_LEVELS
from core.numerics.arrays import Floats, Ints, Singles
from core.numerics.jit import kernel
from core.numerics.sequences import midpoints, scattered

_RIDGE = 1e-3
# New candidates span these quantiles of a rough law, widened by this share and this much more.
_REACH, _MARGIN, _LEAST_MARGIN = np.array([0.01, 0.99]), 0.2, 0.03
# Whether all signals have the same mean: for the level, slope, urgency and capacity.
_IS_SHARED = np.array([False, True, True, False])


def basis_at(along: Floats) -> Floats:
    """The three basis curves of (12), at these shares of the last knot."""
    return np.array([np.ones_like(along), -along, np.exp(-along / URGENT_PART)])


def basis_on(knots: Floats) -> Floats:
    """The basis curves at the middle of each stretch, by curve and stretch."""
    return basis_at((knots[1:] + knots[:-1]) / 2 / knots[-1])


def candidates(
    traits: Floats,
    shape: ValueShape,
    centres: Floats,
    spread: float,
    usual_parts: Floats,
    sizes: Ints,
) -> Candidates:
    """Turn each signal's traits into candidate types, with capacities from the ascending `sizes`.

    The level is the value at a usual part of the last knot, which bids tell most of.
    """
    usual_part = usual_parts[:, None]
    score = VALUE_LEVELS[0] + (VALUE_LEVELS[1] - VALUE_LEVELS[0]) * traits[:, 0]
    level = centres[:, None] + spread * (score + shape.tail * np.maximum(score, 0) ** 2)
    log_range = math.log(VALUE_FALLS[1] / VALUE_FALLS[0])
    fall = spread * VALUE_FALLS[0] * np.exp(log_range * traits[:, 1])
    bend = (2 * traits[0, 2] - 1) * np.abs(2 * traits[0, 2] - 1) * shape.is_curved
    # Urgency below zero flattens the first units, but never so much that values rise.
    urgency = bend * np.where(bend > 0, spread * MOST_URGENCY, fall * URGENT_PART)
    first = level + fall * usual_part - urgency * np.exp(-usual_part / URGENT_PART)
    reach = sizes[(traits[0, 3] * len(sizes)).astype(np.int64)]
    return Candidates(traits, np.stack([first, fall, urgency], axis=1), reach)


class ValueLaws(NamedTuple):
    """The fitted law of types: each candidate's chance, by signal and candidate."""

    choices: BidChoices
    priors: Singles
    chances: Floats
    """The mean of the bids' posteriors."""

    @property
    def types(self) -> Candidates:
        return self.choices.types

    def traits_around(self, count: int) -> Floats:
        """Traits for new candidates, even over the levels and slopes that each law reaches."""
        traits = np.tile(even_traits(count), (len(self.chances), 1, 1))
        for trait, order in enumerate(_orders(self.chances.shape[1])):
            picks = order[_quantiles(self.chances[:, order], _REACH)]
            low, high = np.take_along_axis(self.types.traits[:, trait], picks, 1).T[:, :, None]
            margin = _MARGIN * (high - low) + _LEAST_MARGIN
            low, high = np.clip([low - margin, high + margin], 0, 1)
            traits[:, trait] = low + (high - low) * traits[:, trait]
        return traits

    def representatives(self, count: int) -> Ints:
        """Equally likely candidates, spread evenly over the level and, within that, the slope."""
        width = self.chances.shape[1]
        strips = round(math.sqrt(2 * count))
        strip = ((self.chances.cumsum(axis=1) - 1e-9) * strips).astype(np.int16)
        # The slope goes down in one strip of levels, and up in the next.
        by_fall = _orders(width)[1]
        both_ways = np.append(by_fall, by_fall[::-1])
        strip = strip[:, both_ways]
        strip[strip % 2 == np.repeat([0, 1], width)] = np.iinfo(np.int16).max
        order = both_ways[np.argsort(strip, axis=1, kind="stable")[:, :width]]
        picks = _quantiles(np.take_along_axis(self.chances, order, 1), midpoints(count))
        return np.take_along_axis(order, picks, 1)

    def calibrated(self, chosen: Ints, basis: Floats, prices: Floats) -> Floats:
        """Chances for a few candidates, which keep each law's mean demand at its `prices`."""
        demand = np.zeros((*prices.shape, self.chances.shape[1]))
        _demand(self.types.loadings, self.types.reach, basis, prices, demand)
        own = np.take_along_axis(demand, chosen[:, None], 2)
        weights = self.chances / self.chances.sum(axis=1, keepdims=True)
        mean = np.einsum("spc,sc->sp", demand, weights)[:, :, None]
        apart = own - own.mean(axis=2, keepdims=True)
        covariance = apart @ apart.mT / chosen.shape[1]
        ridge = _RIDGE * np.linalg.trace(covariance) + 1e-12
        covariance += ridge[:, None, None] * np.eye(prices.shape[1])
        tilt = np.linalg.solve(covariance, mean - own.mean(axis=2, keepdims=True))
        chances: Floats = np.clip(1 + tilt.mT @ apart, 0.1, 3)[:, 0]
        chances /= chances.sum(axis=1, keepdims=True)
        return chances

    def posterior_draws(self, signal: int, sums: Floats, sizes: Ints, count: int) -> Ints:
        """For each of any bids, `count` equally likely candidates from its posterior."""
        likelihood = self.choices.likelihood(np.full(len(sizes), signal), sums, sizes)
        prior = self.priors[signal]
        posterior = np.multiply(likelihood[:, : len(prior)], prior, dtype=float)
        return _quantiles(posterior, midpoints(count))


def fit_laws(
    choices: BidChoices, sums: Floats, sizes: Ints, counts: Floats, first: Ints
) -> ValueLaws:
    """Fit the laws to the bids that were made. Each signal's bids start at its `first`.

    A signal moves the mean level and capacity, and no more. Bids with the highest signals bunch,
    and say little of their values. The others speak for them.
    """
    signals = np.repeat(np.arange(len(first) - 1), np.diff(first))
    likelihood = choices.likelihood(signals, sums[signals, np.arange(len(signals))], sizes)
    priors, chances = fit_normal_laws(choices.types.traits, likelihood, first, counts, _IS_SHARED)
    return ValueLaws(choices, priors, chances.astype(np.float64))


@cache
def even_traits(count: int) -> Floats:
    """Roberts' sequence, which fills the unit cube of four traits evenly, in order of the first."""
    root = 1.1673039782614187  # of x⁵ = x + 1
    traits = scattered(np.arange(count), (root ** -np.arange(1.0, 5))[:, None], start=0.5)
    return np.ascontiguousarray(traits[:, np.argsort(traits[0])], float)


@cache
def _orders(count: int) -> Ints:
    """The candidates' order by level, and by slope. Stretching their traits changes neither."""
    return np.argsort(even_traits(count)[:2], axis=1)


def _quantiles(weights: Floats, shares: Floats) -> Ints:
    """By row, where the running sum of its weights reaches each of the ascending shares."""
    places = np.empty((len(weights), len(shares)), np.int64)
    _reach(np.ascontiguousarray(weights), weights.sum(axis=1), shares, places)
    return places


@kernel
def _reach(weights: Floats, totals: Floats, shares: Floats, places: Ints) -> None:
    for row in range(len(weights)):
        place, running = 0, weights[row, 0]
        for share in range(len(shares)):
            while running < shares[share] * totals[row] and place + 1 < weights.shape[1]:
                place += 1
                running += weights[row, place]
            places[row, share] = place


@kernel
def _demand(loadings: Floats, reach: Ints, basis: Floats, prices: Floats, demand: Floats) -> None:
    """Add each candidate's demand in stretches to `demand`, by signal, price and candidate."""
    for signal in range(len(demand)):
        for place in range(prices.shape[1]):
            for stretch in range(basis.shape[1]):
                a, b, c = basis[0, stretch], basis[1, stretch], basis[2, stretch]
                own, price, found = loadings[signal], prices[signal, place], demand[signal, place]
                for i in range(len(reach)):
                    value = a * own[0, i] + b * own[1, i] + c * own[2, i]
                    found[i] += 1.0 if (value > price) & (stretch < reach[i]) else 0.0
