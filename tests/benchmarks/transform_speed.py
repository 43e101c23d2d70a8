"""Sets the kernels' own Fourier transforms against SciPy's."""

import timeit

import numpy as np
from scipy import fft

from core.numerics.arrays import LANES
from core.rivals.fourier import plan_for
from core.rivals.layout import SPLIT_NODES, Lattice
from tests.transforms import random_histograms, there_and_back

BATCHES = 8, 64, 512, 4096


def seconds(work, histograms):
    return min(timeit.repeat(work, number=5, repeat=9)) / 5 / histograms


def transforms():
    """There and back, with the damping and the running sums that the kernels do as they go."""
    for name, columns, is_shortest in (
        ("The solver's", 128, True),
        ("A study's", SPLIT_NODES + 1, False),
    ):
        plan = plan_for(Lattice(columns - 1.0, columns, exact=False), is_shortest=is_shortest)
        length, damping = 2 * len(plan.roots), plan.damping[0]
        histograms = random_histograms(BATCHES[-1] // LANES, columns)
        there_and_back(plan, histograms, sums := np.zeros((columns + 1, LANES)))
        own = seconds(lambda: there_and_back(plan, histograms, sums), BATCHES[-1])  # noqa: B023
        rows, bare, whole = histograms.swapaxes(1, 2).reshape(-1, columns), [], []
        for batch in (rows[:size].copy() for size in BATCHES):

            def alone(batch=batch, length=length):
                return fft.irfft(fft.rfft(batch, length), length)

            def with_sums(batch=batch, damping=damping, columns=columns):
                return (alone(batch * damping)[:, :columns] / damping).cumsum(1).cumsum(1)

            bare.append(seconds(alone, len(batch)))
            whole.append(seconds(with_sums, len(batch)))
        print(
            f"{name} length of {length:,}: {own * 1e6:.2f} µs a histogram. In its best batch SciPy "
            f"takes {min(whole) / own:.1f} times as long, and {min(bare) / own:.1f} for the "
            "transforms alone"
        )
