"""The kernels' Fourier transforms, which only a kernel can call."""

import numpy as np

from core.numerics.arrays import LANES, aligned
from core.numerics.jit import kernel
from core.rivals.fourier import backward, forward


def random_histograms(count, columns):
    """By batch, node and lane."""
    histograms = aligned(count, columns, LANES)
    histograms[:] = np.random.default_rng(0).dirichlet(np.ones(columns), (count, LANES)).mT
    return histograms


def there_and_back(plan, histograms, sums):
    """`sums` gets what `backward` gives for the last batch."""
    _there_and_back(plan, histograms, aligned(2, 2 * len(plan.roots) + 2, LANES), sums)


@kernel
def _there_and_back(plan, histograms, spectra, sums):
    for batch in range(len(histograms)):
        forward(plan, histograms[batch], histograms.shape[1], spectra[0], spectra[1])
        backward(plan, spectra[1], spectra[0], np.int64(0), sums)
