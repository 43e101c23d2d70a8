import numpy as np
import pytest

from core.numerics.arrays import LANES
from core.rivals.fourier import plan_for
from core.rivals.layout import Lattice
from tests.transforms import random_histograms, there_and_back


@pytest.mark.parametrize("columns", [5, 24, 37, 128, 160, 192, 224, 1024])
@pytest.mark.parametrize(
    ("exact", "is_shortest", "error"),
    [(True, False, 1e-10), (False, False, 1e-8), (False, True, 1e-7)],
)
def test_there_and_back_gives_the_distribution_function(columns, exact, is_shortest, error):
    plan = plan_for(Lattice(columns - 1.0, columns, exact), is_shortest=is_shortest)
    histograms, sums = random_histograms(1, columns), np.zeros((columns + 1, LANES))
    there_and_back(plan, histograms, sums)
    np.testing.assert_allclose(np.diff(sums, axis=0), histograms[0].cumsum(axis=0), 0, error)
