"""Normal laws over candidates that fill a box, fitted by expectation and maximisation.

A law is held as a matrix: 1 and the traits' means in its first row and column, and their
covariances in the rest. The *factors* are 1 and the four traits, counted from their middle.
Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

from typing import Any

import numpy as np

from core.forecast.constants import LEAST_VARIANCES
from core.numerics.arrays import SINGLE_LANES, Bools, Floats, Ints, Singles, aligned
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import exp, filled, if_below, largest, number_at, put, real_at, total

_ROUNDS = 60
# Each trait starts with this variance, which is nearly even over the candidates.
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
            _moments(factors[place], prior, before)
            _moments(factors[place], posterior, after)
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
def _density(m: Floats, factors: Singles, density: Singles) -> None:
    """Fill in the density from `_invert`'s `m`, with a peak of 1 and 0 for spare candidates."""
    vectors, most = len(density) // SINGLE_LANES, filled(np.float32(-np.inf))
    for vector in range(vectors):
        one, a, b, c, d = _factors(factors, vector)
        own = (one - 1.0) * 1e30 + a * (a * (m[1, 1] / 2) + m[1, 0])
        own = own + b * (b * (m[2, 2] / 2) + a * m[2, 1] + m[2, 0])
        own = own + c * (c * (m[3, 3] / 2) + b * m[3, 2] + a * m[3, 1] + m[3, 0])
        own = own + d * (d * (m[4, 4] / 2) + c * m[4, 3] + b * m[4, 2] + a * m[4, 1] + m[4, 0])
        most = if_below(most, own, own, most)
        put(density, vector, own)
    peak = largest(most)
    for vector in range(vectors):
        own = real_at(density, vector) - peak
        put(density, vector, exp(if_below(own, -25.0, -25.0, own)) * real_at(factors, vector))


@inner_kernel
def _posterior(likelihood: Singles, shares: Floats, prior: Singles, posterior: Singles) -> None:
    """Sum the bids' posteriors. One is added as the next is summed, to read memory only once."""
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
def _moments(factors: Singles, weights: Singles, law: Floats) -> None:
    """Fill `law` with the moments of the weighted candidates. Every sum stays in a register."""
    w = wa = wb = wc = wd = filled(np.float32(0.0))
    aa = ba = bb = ca = cb = cc = da = db = dc = dd = w
    for vector in range(len(weights) // SINGLE_LANES):
        (_, a, b, c, d), own = _factors(factors, vector), real_at(weights, vector)
        w, wa, wb, wc, wd = w + own, wa + own * a, wb + own * b, wc + own * c, wd + own * d
        aa, ba, bb = aa + own * a * a, ba + own * b * a, bb + own * b * b
        ca, cb, cc = ca + own * c * a, cb + own * c * b, cc + own * c * c
        da, db, dc, dd = da + own * d * a, db + own * d * b, dc + own * d * c, dd + own * d * d
    sums, place = (w, wa, aa, wb, ba, bb, wc, ca, cb, cc, wd, da, db, dc, dd), 0
    for i in range(len(law)):
        for j in range(i + 1):
            mean = np.float64(total(sums[place])) / total(w)
            law[i, j] = law[j, i] = mean - (law[i, 0] * law[j, 0] if j else 0.0)
            place += 1


@inner_kernel
def _factors(factors: Singles, vector: int) -> tuple[Any, ...]:
    a, b = real_at(factors[1], vector), real_at(factors[2], vector)
    c, d = real_at(factors[3], vector), real_at(factors[4], vector)
    return real_at(factors[0], vector), a, b, c, d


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
    # By sweeping, which also tests the pivots. numba's np.linalg takes five times as long to run
    # and four to compile, and its other rounding would move the fit.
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
