"""The standard normal law."""

from statistics import NormalDist

from core.arrays import Floats

NORMAL_95 = NormalDist().inv_cdf(0.95)


def normal_cdf(scores: Floats) -> Floats:
    from scipy.special import ndtr  # on demand: SciPy would slow every start

    chances: Floats = ndtr(scores)
    return chances
