"""Normal laws over candidates that fill a box, fitted by expectation and maximisation.

A law is held as a matrix: 1 and the traits' means in its first row and column, and their
covariances in the rest. The *factors* are 1 and the traits, counted from their middle. Numbers in
brackets are those of the equations in docs/forecast-model.md.
"""

import numpy as np

from core.arrays import SINGLE_LANES, Bools, Floats, Ints, Singles, aligned
from core.forecast.constants import LEAST_VARIANCES
from core.jit import inner_kernel, kernel
from core.lanes import exp, filled, if_below, largest, number_at, put, real_at, total

_ROUNDS = 60
# Of each trait, before any bid is seen: nearly even over the candidates.
_FIRST_VARIANCE = 0.25


def fit_normal_laws(
    traits: Floats, likelihood: Singles, first: Ints, counts: Floats, is_shared: Bools
) -> tuple[Singles, Singles]:
    """By law and candidate: the prior up to a factor, and the mean of its bids' posteriors.

    `traits` are by law, trait and candidate. The `likelihood` and the `counts` are by bid, and each
    law's bids start at its `first`. The laws share their covariances, and some of their means.
    """
    (count, _, candidates), size, width = traits.shape, len(is_shared) + 1, likelihood.shape[1]
    factors = aligned(count, size, width, zeroed=True, dtype=np.float32)
    factors[:, 0, :candidates], factors[:, 1:, :candidates] = 1.0, traits - 0.5
    laws = np.tile(np.diag([1.0] + [_FIRST_VARIANCE] * len(is_shared)), (count, 1, 1))
    by_law = np.add.reduceat(counts, first[:-1])
    bids = likelihood, first, counts / np.repeat(by_law, np.diff(first))
    pooling = by_law / by_law.sum(), np.append(0.0, is_shared), np.append(0.0, LEAST_VARIANCES)
    found = aligned(2, count, width, dtype=np.float32)
    _iterate(laws, factors, *bids, *pooling, found, np.empty((3, size, size)))
    return found[0, :, :candidates], found[1, :, :candidates]


@kernel
def _iterate(
    laws: Floats,
    factors: Singles,
    likelihood: Singles,
    first: Ints,
    bid_shares: Floats,
    law_shares: Floats,
    is_shared: Floats,
    least: Floats,
    found: Singles,
    matrices: Floats,
) -> None:
    before, after, inverse = matrices[0], matrices[1], matrices[2]
    for _ in range(_ROUNDS):
        for place in range(len(laws)):
            law, prior, posterior = laws[place], found[0, place], found[1, place]
            bids = slice(first[place], first[place + 1])
            _invert(law, inverse)
            _density(inverse, factors[place], prior)
            _posterior(likelihood[bids], bid_shares[bids], prior, posterior)
            _moments(factors[place], prior, posterior, before, after)
            # (14): The box cuts off a law's tails. So it does not take the posterior's moments,
            # which would narrow it even where bids say nothing. It moves by what the prior's lack.
            for i in range(len(law)):
                after[i, i] += least[i]
                for j in range(len(law)):
                    law[i, j] += after[i, j] - before[i, j]
            # Where few candidates count, the prior's moments are too rough for that.
            for i in range(0 if _invert(law, inverse) else len(law)):
                for j in range(len(law)):
                    law[i, j] = after[i, j]
        _pool(laws, law_shares, is_shared, before[0])


@inner_kernel
def _density(inverse: Floats, factors: Singles, density: Singles) -> None:
    """Up to a factor, which makes the largest 1. Spare candidates have factors of 0, and none."""
    vectors, most = len(density) // SINGLE_LANES, filled(np.float32(-np.inf))
    for vector in range(vectors):
        put(density, vector, (real_at(factors, vector) - 1.0) * 1e30)
    for i in range(1, len(inverse)):
        for j in range(i + 1):
            weight = inverse[i, j] / (1 + (i == j))
            for vector in range(vectors):
                both = real_at(factors, i * vectors + vector) * real_at(
                    factors, j * vectors + vector
                )
                put(density, vector, real_at(density, vector) + both * weight)
    for vector in range(vectors):
        most = if_below(most, real_at(density, vector), real_at(density, vector), most)
    peak = largest(most)
    for vector in range(vectors):
        own = real_at(density, vector) - peak
        put(density, vector, exp(if_below(own, -25.0, -25.0, own)) * real_at(factors, vector))


@inner_kernel
def _posterior(likelihood: Singles, shares: Floats, prior: Singles, posterior: Singles) -> None:
    """Each bid is added while the next one's chance is summed, so memory is read only once."""
    vectors, weight, zero = len(prior) // SINGLE_LANES, 0.0, filled(np.float32(0.0))
    for vector in range(vectors):
        put(posterior, vector, zero)
    for bid in range(len(shares) + 1):
        own, last = min(bid, len(shares) - 1) * vectors, max(bid - 1, 0) * vectors
        even = odd = zero
        for i in range(0, vectors, 2):
            even = even + real_at(likelihood, own + i) * real_at(prior, i)
            odd = odd + real_at(likelihood, own + i + 1) * real_at(prior, i + 1)
            for j in (i, i + 1):
                put(posterior, j, real_at(posterior, j) + real_at(likelihood, last + j) * weight)
        weight = number_at(shares, own // vectors) / total(even + odd)
    for vector in range(vectors):
        put(posterior, vector, real_at(posterior, vector) * real_at(prior, vector))


@inner_kernel
def _moments(factors: Singles, one: Singles, other: Singles, first: Floats, second: Floats) -> None:
    """The laws that have the moments of two sets of weights."""
    vectors, one_total, other_total = len(one) // SINGLE_LANES, 1.0, 1.0
    for i in range(len(factors)):
        for j in range(i + 1):
            a = b = filled(np.float32(0.0))
            for vector in range(vectors):
                both = real_at(factors, i * vectors + vector) * real_at(
                    factors, j * vectors + vector
                )
                a, b = a + both * real_at(one, vector), b + both * real_at(other, vector)
            if i == 0:
                one_total, other_total = total(a), total(b)
            for law, mean in ((first, total(a) / one_total), (second, total(b) / other_total)):
                law[i, j] = law[j, i] = mean - (law[i, 0] * law[j, 0] if j else 0.0)


@inner_kernel
def _pool(laws: Floats, shares: Floats, is_shared: Floats, means: Floats) -> None:
    """Gives the laws the same covariances, and the same means in the traits that are shared."""
    count, size, _ = laws.shape
    for i in range(1, size):
        means[i] = 0.0
        for law in range(count):
            means[i] += shares[law] * laws[law, i, 0]
        for j in range(1, i + 1):
            covariance = 0.0
            for law in range(count):
                apart = (laws[law, i, 0] - means[i]) * (laws[law, j, 0] - means[j])
                covariance += shares[law] * (laws[law, i, j] + is_shared[i] * is_shared[j] * apart)
            for law in range(count):
                laws[law, i, j] = laws[law, j, i] = covariance
    for i in range(1, size):
        for law in range(count if is_shared[i] else 0):
            laws[law, i, 0] = laws[law, 0, i] = means[i]


@inner_kernel
def _invert(law: Floats, matrix: Floats) -> bool:
    """Fills in −E[zz']⁻¹ for the factors z, if the law's covariances are those of any law.

    z' E[zz']⁻¹ z is 1 plus the squared distance from the mean.
    """
    size = len(law)
    for i in range(size):
        for j in range(size):
            matrix[i, j] = law[i, j] + (law[i, 0] * law[j, 0] if i and j else 0.0)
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
    return True
