"""Normal laws over candidates that fill a box, and the step that fits them to a posterior.

A law is held as a matrix: 1 and the traits' means in its first row and column, and their
covariances in the rest. A *monomial* is the product of two among 1 and the traits. Numbers in
brackets are those of the equations in docs/forecast-model.md.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from core.arrays import Bools, Floats
from core.forecast.constants import LEAST_VARIANCES
from core.jit import kernel

Singles = NDArray[np.float32]
# Of each trait, before any bid is seen: nearly even over the candidates.
_FIRST_VARIANCE = 0.25


class NormalLaws:
    """One for each set of candidates. They share their covariances, and some of their means."""

    def __init__(self, traits: Sequence[Floats], shares: Floats, is_shared: Bools) -> None:
        """`traits` are by law, trait and candidate. `shares` say how much each law counts."""
        self._monomials, self._shares = list(map(_monomials, traits)), shares
        self._is_shared = np.append(0.0, is_shared)
        first = np.diag([1.0] + [_FIRST_VARIANCE] * len(is_shared))
        self._laws = np.tile(first, (len(traits), 1, 1))

    def densities(self) -> list[Singles]:
        """By law and candidate, up to a factor."""
        weights = np.empty((len(self._laws), len(self._monomials[0])), np.float32)
        _log_densities(self._laws, weights)
        return list(map(_density, map(np.matmul, weights, self._monomials)))

    def update(self, posteriors: Sequence[Singles], priors: Sequence[Singles]) -> None:
        sums = (
            np.array(list(map(np.matmul, self._monomials, own))) for own in (posteriors, priors)
        )
        _update(self._laws, next(sums), next(sums), LEAST_VARIANCES)
        _pool(self._laws, self._shares, self._is_shared)


def _density(log_density: Singles) -> Singles:
    """Up to a factor."""
    log_density -= log_density.max()
    density: Singles = np.exp(np.maximum(log_density, -25, out=log_density))
    return density


@kernel
def _update(normals: Floats, posteriors: Singles, priors: Singles, least: Floats) -> None:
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
def _log_densities(normals: Floats, weights: Singles) -> None:
    for law in range(len(normals)):
        _log_density(normals[law], weights[law])


@kernel
def _central(sums: Singles, size: int) -> Floats:
    """The law that has these sums of the monomials."""
    matrix, place = np.empty((size, size)), 0
    for i in range(size):
        for j in range(i + 1):
            mean = np.float64(sums[place]) / sums[0]
            matrix[i, j] = matrix[j, i] = mean - (matrix[i, 0] * matrix[j, 0] if j else 0.0)
            place += 1
    return matrix


@kernel
def _log_density(normal: Floats, weights: Singles) -> bool:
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


def _monomials(traits: Floats) -> Singles:
    """The products of each pair among 1 and the traits, which are counted from their middle."""
    factors = np.vstack([np.ones(traits.shape[1]), traits - 0.5]).astype(np.float32)
    one, other = np.tril_indices(len(factors))
    found: Singles = factors[one] * factors[other]
    return found
