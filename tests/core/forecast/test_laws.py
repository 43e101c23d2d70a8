"""The kernels that fit a law of values, against their formulas and a known law."""

import numpy as np
import pytest

from core.forecast._choices import BidChoices
from core.forecast._normal_laws import fit_normal_laws
from core.forecast._values import candidates, even_traits
from core.forecast.assumptions import ValueShape
from core.forecast.constants import STRAY_CHANCE, STRAY_SOFTNESS

COUNT = 1001


def test_a_bid_is_as_likely_as_the_formula_says():
    random, softness = np.random.default_rng(0), 0.2
    traits, sizes = np.array([even_traits(COUNT)] * 2), np.arange(12) % 3 + 1
    types = candidates(
        traits, ValueShape(), np.array([0.0, 1.0]), 1.0, np.full(2, 0.5), np.arange(1, 4)
    )
    sums, counts = random.normal(size=(2, 12, 5)), random.random(12)
    choices = BidChoices(types, sums, sizes, counts, softness)
    for signal, (own, loadings) in enumerate(zip(sums, types.loadings, strict=True)):
        surplus = (own[:, 1:4] @ loadings - own[:, :1]) / softness
        surplus[sizes[:, None] > types.reach] = -np.inf
        gain = surplus - surplus.max(axis=0)
        odds = np.exp(gain) + STRAY_CHANCE * np.exp(np.maximum(gain / STRAY_SOFTNESS, -18))
        expected = odds / (counts / counts.mean() @ odds)
        found = choices.likelihood(np.full(12, signal), own, sizes)[:, :COUNT]
        np.testing.assert_allclose(found, expected, rtol=2e-3)


def test_laws_are_found_from_noisy_sights_of_their_draws():
    random, traits, bids = np.random.default_rng(0), even_traits(4 * COUNT), 500
    means, deviation, noise = np.array([[0.4, 0.5, 0.45, 0.6], [0.6, 0.5, 0.45, 0.4]]), 0.11, 0.06
    seen = random.normal(np.repeat(means, bids, axis=0), np.hypot(deviation, noise))
    likelihood = np.zeros((2 * bids, 4032), np.float32)
    likelihood[:, : 4 * COUNT] = np.exp(-0.5 * (((seen[:, :, None] - traits) / noise) ** 2).sum(1))
    first, is_shared = bids * np.arange(3), np.array([False, True, True, False])
    priors, _ = fit_normal_laws(
        np.array([traits] * 2), likelihood, first, np.ones(2 * bids), is_shared
    )
    for prior, mean in zip(priors, means, strict=True):
        assert np.average(traits, axis=1, weights=prior) == pytest.approx(mean, abs=0.02)
        # The last two traits have a least variance, which widens them on purpose.
        spreads = np.sqrt(np.diag(np.cov(traits, aweights=prior)))
        assert spreads[:2] == pytest.approx(deviation, abs=0.015)
