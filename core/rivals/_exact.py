"""The law of rivals' demand as a product of convolution powers of the urns' histograms."""

from collections.abc import Sequence

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from core._arrays import Floats, Ints
from core._jit import kernel
from core.rivals._beliefs import Field
from core.rivals._layout import Layout
from core.rivals._table import DemandTable

_Spectra = NDArray[np.complex128]

# Mass that wraps around the transform comes back scaled by exp(−23), or 1e-10.
_DAMPING = 23.0
# A block of transforms this large stays in the processor's cache.
_BLOCK_ENTRIES = 2**16
# Powers below this are dropped: they change nothing, and denormal numbers are slow.
_NEGLIGIBLE = 1e-20


def convolve(layout: Layout, chances: Floats) -> DemandTable:
    """Tabulate rivals' demand for each row of the bids' `chances`."""
    pool, columns = layout.pool, layout.lattice.columns
    length = scipy.fft.next_fast_len(2 * columns, real=True)
    damping = np.exp(-_DAMPING * np.arange(columns) / length)
    position = layout.lattice.position
    steps = pool.bid, pool.urn[pool.bid], position(pool.before), position(pool.after)
    states = layout.full, layout.tied, layout.theta
    fields = *_terms(layout.fields), layout.field_chances

    # Blocks never span replicates, so that a replicate's digits do not depend on its batch.
    size = max(_BLOCK_ENTRIES // (length * pool.urns), 1)
    starts = range(0, len(layout.full), size)
    first_rows = np.searchsorted(layout.state, [*starts, len(layout.full)])
    most_rows = int(np.diff(first_rows).max(initial=0))
    # Reused, because fresh buffers this large cost a page fault for every page.
    histograms, sums = np.zeros((size, pool.urns, length)), np.empty((most_rows, length))
    spectra = np.empty((size, pool.urns, length // 2 + 1), dtype=np.complex128)
    mixed = np.empty((most_rows, length // 2 + 1), dtype=np.complex128)

    area = np.empty((len(chances), len(layout.state), columns + 1))
    for table, chance in zip(area, chances, strict=True):
        running = np.zeros((pool.urns, columns))
        running[:, 0] = 1.0
        for start, first, last in zip(starts, first_rows, first_rows[1:], strict=False):
            count, rows = min(size, len(layout.full) - start), last - first
            _fill(*steps, *states, start, chance, damping, running, histograms[:count])
            np.fft.rfft(histograms[:count], out=spectra[:count])
            _mix(spectra, start, layout.state[first:last], layout.view[first:last], *fields, mixed)
            np.fft.irfft(mixed[:rows], length, out=sums[:rows])
            _accumulate(sums, damping, table[first:last])
    return DemandTable(layout, area)


def _terms(fields: Sequence[Field]) -> tuple[Ints, Ints]:
    """The distinct pairs of urn and count, and each field's places among them, padded with −1."""
    terms = sorted({term for field in fields for term in field})
    place, longest = {term: i for i, term in enumerate(terms)}, max(map(len, fields), default=0)
    padded = [[*map(place.__getitem__, field), *[-1] * (longest - len(field))] for field in fields]
    return np.array(terms, np.int64).reshape(-1, 2), np.array(padded, np.int64, ndmin=2)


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
def _fill(
    bid: Ints,
    urn: Ints,
    before: Floats,
    after: Floats,
    full: Ints,
    tied: Ints,
    theta: Floats,
    start: int,
    chance: Floats,
    damping: Floats,
    running: Floats,
    result: Floats,
) -> None:
    """Walk down the states from `start`, moving each bid's mass along as its steps come in."""
    urns, columns = running.shape
    for state in range(start, start + len(result)):
        for step in range(full[state - 1] if state else 0, full[state]):
            _deposit(running[urn[step]], before[step], -chance[bid[step]])
            _deposit(running[urn[step]], after[step], chance[bid[step]])
        histograms = result[state - start]
        for each in range(urns):
            for node in range(columns):
                histograms[each, node] = running[each, node]
        for step in range(full[state], tied[state]):
            partial = before[step] + theta[state] * (after[step] - before[step])
            _deposit(histograms[urn[step], :columns], before[step], -chance[bid[step]])
            _deposit(histograms[urn[step], :columns], partial, chance[bid[step]])
        for each in range(urns):
            for node in range(columns):
                histograms[each, node] *= damping[node]


@kernel
def _multiply_by_power(factor: _Spectra, spectrum: _Spectra, power: int, product: _Spectra) -> None:
    smallest_square = _NEGLIGIBLE ** (2 / power)
    for i in range(len(spectrum)):
        base, result, remaining = spectrum[i], factor[i], power
        is_negligible = abs(result.real) + abs(result.imag) < _NEGLIGIBLE
        if is_negligible or base.real * base.real + base.imag * base.imag < smallest_square:
            product[i] = 0.0
            continue
        while remaining:
            if remaining & 1:
                result *= base
            base *= base
            remaining >>= 1
        product[i] = result


@kernel
def _raise(spectra: _Spectra, terms: Ints, ones: _Spectra, powers: _Spectra) -> None:
    """Each term is an urn and a count, in order, so each power builds on the one before."""
    for term in range(len(terms)):
        urn, count = terms[term]
        if term and terms[term - 1, 0] == urn:
            more = count - terms[term - 1, 1]
            _multiply_by_power(powers[term - 1], spectra[urn], more, powers[term])
        else:
            _multiply_by_power(ones, spectra[urn], count, powers[term])


@kernel
def _mix(
    spectra: _Spectra,
    start: int,
    state: Ints,
    view: Ints,
    terms: Ints,
    field_terms: Ints,
    field_chances: Floats,
    result: _Spectra,
) -> None:
    """Each field's spectrum is made once a state, and mixed for every view that needs it."""
    length, made_for = spectra.shape[2], np.full(len(field_terms), -1)
    ones = np.ones(length, dtype=np.complex128)
    powers = np.empty((len(terms), length), dtype=np.complex128)
    products = np.empty((len(field_terms), length), dtype=np.complex128)
    for row in range(len(state)):
        if row == 0 or state[row] != state[row - 1]:
            _raise(spectra[state[row] - start], terms, ones, powers)
        mixed = result[row]
        mixed[:] = 0.0
        for field in range(len(field_terms)):
            chance, product = field_chances[view[row], field], products[field]
            if chance == 0:
                continue
            if made_for[field] != state[row]:
                made_for[field] = state[row]
                product[:] = 1.0
                for term in field_terms[field]:
                    for i in range(length if term >= 0 else 0):
                        product[i] *= powers[term, i]
            for i in range(length):
                mixed[i] += chance * product[i]


@kernel
def _accumulate(damped: Floats, damping: Floats, area: Floats) -> None:
    undamping = 1 / damping
    for row in range(len(area)):
        chance = total = 0.0
        area[row, 0] = 0.0
        for node in range(len(undamping)):
            chance += damped[row, node] * undamping[node]
            total += chance
            area[row, node + 1] = total
