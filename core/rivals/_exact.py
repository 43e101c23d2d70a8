"""The law of rivals' demand as a convolution power of the pool's histogram."""

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from core._arrays import Floats, Ints
from core._jit import kernel
from core.rivals._layout import Layout
from core.rivals._table import DemandTable

# Mass that wraps around the transform comes back scaled by exp(−23), or 1e-10.
_DAMPING = 23.0
# A block of transforms this large stays in the processor's cache.
_BLOCK_ENTRIES = 2**16
# Powers below this are dropped: they change nothing, and denormal numbers are slow.
_NEGLIGIBLE = 1e-20


def convolve(layout: Layout, weights: Floats, rivals: int) -> DemandTable:
    """Tabulate the demand of `rivals` independent draws, for each row of bid `weights`."""
    columns = layout.lattice.columns
    length = scipy.fft.next_fast_len(2 * columns, real=True)
    damping = np.exp(-_DAMPING * np.arange(columns) / length)
    undamping = 1 / damping

    # One buffer holds the histograms first, and then the table that replaces them.
    area = np.empty((len(weights), len(layout.full), columns + 1))
    _histograms(
        layout.pool.bid,
        *layout.positions(),
        layout.full,
        layout.tied,
        weights / weights.sum(axis=1, keepdims=True),
        damping,
        area,
    )
    # Blocks never span replicates, so that a replicate's digits do not depend on its batch.
    block_rows = max(_BLOCK_ENTRIES // length, 1)
    # Reused, because fresh buffers this large cost a page fault for every page.
    signals = np.empty((block_rows, length))
    spectra = np.empty((block_rows, length // 2 + 1), dtype=np.complex128)
    for table in area:
        for start in range(0, len(table), block_rows):
            block = table[start : start + block_rows]
            signal, spectrum = signals[: len(block)], spectra[: len(block)]
            signal[:, :columns], signal[:, columns:] = block[:, :columns], 0.0
            np.fft.rfft(signal, out=spectrum)
            _raise_to_power(spectrum.reshape(-1), rivals)
            _accumulate(np.fft.irfft(spectrum, length, out=signal), undamping, block)
    return DemandTable(layout, area)


@kernel
def _deposit(histogram: Floats, position: float, mass: float) -> None:
    """Split mass between the nodes around `position`; what lies past the supply is dropped."""
    if position < len(histogram):
        node = int(position)
        upper = mass * (position - node)
        histogram[node] += mass - upper
        if node + 1 < len(histogram):
            histogram[node + 1] += upper


@kernel
def _histograms(
    bid: Ints,
    before: Floats,
    partial: Floats,
    after: Floats,
    full: Ints,
    tied: Ints,
    weights: Floats,
    damping: Floats,
    result: Floats,
) -> None:
    """Walk down the prices, moving each bid's mass along as its steps come in."""
    columns = len(damping)
    for replicate in range(len(weights)):
        weight = weights[replicate]
        running = np.zeros(columns)
        running[0] = 1.0
        done = 0
        for row in range(len(full)):
            for step in range(done, full[row]):
                _deposit(running, before[step], -weight[bid[step]])
                _deposit(running, after[step], weight[bid[step]])
            done = full[row]
            histogram = result[replicate, row, :columns]
            for node in range(columns):
                histogram[node] = running[node]
            for step in range(done, tied[row]):
                _deposit(histogram, before[step], -weight[bid[step]])
                _deposit(histogram, partial[step], weight[bid[step]])
            for node in range(columns):
                histogram[node] *= damping[node]


@kernel
def _raise_to_power(spectrum: NDArray[np.complex128], power: int) -> None:
    smallest_square = _NEGLIGIBLE ** (2 / power)
    for i in range(len(spectrum)):
        base = spectrum[i]
        if base.real * base.real + base.imag * base.imag < smallest_square:
            spectrum[i] = 0.0
            continue
        result, remaining = 1.0 + 0.0j, power
        while remaining:
            if remaining & 1:
                result *= base
            base *= base
            remaining >>= 1
        spectrum[i] = result


@kernel
def _accumulate(damped: Floats, undamping: Floats, area: Floats) -> None:
    for row in range(len(area)):
        chance = total = 0.0
        area[row, 0] = 0.0
        for node in range(len(undamping)):
            chance += damped[row, node] * undamping[node]
            total += chance
            area[row, node + 1] = total
