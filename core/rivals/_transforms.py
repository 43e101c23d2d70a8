"""The kernels of `_exact.py`: histograms, their spectra and powers, and back, eight at a time."""

from typing import Any

import numpy as np

from core.numerics.arrays import LANES, Floats, Ints
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import all_below, complex_at, filled, put, real_at, unless_below
from core.rivals._tabulating import FieldMixtures, Rows, Walk, Work
from core.rivals.fourier import TransformPlan, backward, forward

_NEVER_AGAIN = 2**62
# Powers whose square is below this are dropped: they change nothing, and denormal numbers are slow.
_NEGLIGIBLE = 1e-40


@kernel
def tabulate(
    walk: Walk,
    laws: FieldMixtures,
    rows: Rows,
    plan: TransformPlan,
    work: Work,
    area: Floats,
    block: int,
    start: int,
    stop: int,
) -> None:
    """Fill in the states from `start` to `stop`, for a block of the replicates in `area`.

    A law is made again only if it is wanted and one of its strata has changed. Demand only grows
    down the states, so once it surely exceeds the supply the law stays zero.
    """
    columns, half, at_once = plan.damping.shape[1], len(plan.roots), len(work.masks)
    running, spectra, made, made_at = work.running, work.spectra, work.made, work.made_at
    scratch, mixed, zero = spectra[0], spectra[1], filled(0.0)
    put(scratch, 0, filled(1.0))
    put(scratch, 1, zero)
    one = complex_at(scratch, 0)
    stratum_held, count_held, reach_held = work.held[0], work.held[1], work.held[2]
    for first in range(start, stop, at_once):
        is_open = False
        for law in range(len(made)):
            is_open |= made_at[law] != _NEVER_AGAIN
        if is_open:
            _advance(walk, first, work.chance, work.masks, running, work.changed_at)
        first_row, end_row = rows.first[first // at_once], rows.first[first // at_once + 1]
        for row in range(first_row, end_row):
            view = rows.seen_from[row]
            for place in range(laws.first_in_view[view], laws.first_in_view[view + 1]):
                work.wanted_at[laws.in_view[place]] = first
        for place in range(len(stratum_held)):
            stratum_held[place] = -1

        for law in range(len(made)):
            first_field, end_field = laws.first_field[law], laws.first_field[law + 1]
            first_term, end_term = laws.first_term[first_field], laws.first_term[end_field]
            is_stale = made_at[law] < 0
            for term in range(first_term, end_term):
                is_stale |= work.changed_at[laws.stratum[term]] > made_at[law]
            if work.wanted_at[law] != first or not is_stale:
                continue

            is_one_power = end_field - first_field == end_term - first_term == 1
            for k in range(0 if is_one_power else 2 * half + 2):
                put(mixed, k, zero)
            for field in range(first_field, end_field):
                terms, reach = laws.first_term[field + 1] - laws.first_term[field], half + 1
                for place in range(terms):
                    term = laws.first_term[field] + place
                    stratum, count = laws.stratum[term], laws.rivals[term]
                    spectrum, power = spectra[2 + 2 * place], spectra[3 + 2 * place]
                    if stratum != stratum_held[place]:
                        forward(plan, running[stratum], columns, scratch, spectrum)
                    if stratum != stratum_held[place] or count < count_held[place]:
                        stratum_held[place], count_held[place] = stratum, 0
                        reach_held[place] = kept = _reach(spectrum, half + 1, count)
                        for k in range(half + 2):
                            put(power, k, one * (1.0 if k < kept else 0.0))
                    if count > count_held[place]:
                        _multiply(power, reach_held[place], spectrum, count - count_held[place])
                    count_held[place], reach = count, min(reach, reach_held[place])
                for k in range(0 if is_one_power else reach):
                    product = one * laws.chance[field]
                    for place in range(terms):
                        factor = complex_at(spectra, (3 + 2 * place) * (half + 2) + k)
                        product = unless_below(product * factor, _NEGLIGIBLE)
                    put(mixed, k, complex_at(mixed, k) + product)

            spectrum = spectra[3 if is_one_power else 1]
            up_to = backward(plan, spectrum, scratch, rows.lowest_node, made[law])
            made_at[law] = first
            if all_below(up_to, plan.no_chance**2):
                made_at[law] = _NEVER_AGAIN
                for node in range(made.shape[1]):
                    put(made[law], node, zero)

        _fill_rows(laws, rows, first_row, end_row, made, mixed, zero, columns, area, block)


@inner_kernel
def _advance(
    walk: Walk, first: int, chance: Floats, masks: Floats, running: Floats, changed_at: Ints
) -> None:
    """Move each bid's mass along, until each mask's lanes are at a state from the `first` on.

    Mass is split between the nodes around it, and what lies past the supply is dropped.
    """
    columns = running.shape[1] - 1
    for new in range(first + 1, min(first + 1 + len(masks), len(walk.full))):
        old, mask = max(new - len(masks), 0), real_at(masks, new - first - 1)
        was_tied, old_part, is_full, part = (
            walk.tied[old],
            walk.theta[old],
            walk.full[new],
            walk.theta[new],
        )
        for step in range(walk.full[old], walk.tied[new]):
            before, after, stratum = walk.before[step], walk.after[step], walk.stratum[step]
            source = before + old_part * (after - before) if step < was_tied else before
            target = before + part * (after - before) if step >= is_full else after
            mass, changed_at[stratum] = real_at(chance, walk.bid[step]) * mask, first
            for position, sign in ((source, -1.0), (target, 1.0)):
                if position < columns:
                    at, upper = stratum * (columns + 1) + int(position), position - int(position)
                    put(running, at, real_at(running, at) + mass * (sign * (1 - upper)))
                    put(running, at + 1, real_at(running, at + 1) + mass * (sign * upper))


@inner_kernel
def _fill_rows(
    laws: FieldMixtures,
    rows: Rows,
    first: int,
    end: int,
    made: Floats,
    mixed: Floats,
    zero: Any,
    columns: int,
    area: Floats,
    block: int,
) -> None:
    """Four nodes are mixed at a time, so that their sums stay in registers."""
    blocks = area.shape[1] // LANES
    for row in range(first, end):
        view, origin, nodes = (
            rows.seen_from[row],
            rows.origin[row],
            (rows.first_node[row], columns + 1),
        )
        if row == first or view != rows.seen_from[row - 1]:
            places = np.uint64(laws.first_in_view[view]), np.uint64(laws.first_in_view[view + 1])
            for node in range(nodes[0], nodes[1], 4):
                a = b = c = d = zero
                for place in range(places[0], places[1]):
                    at = laws.in_view[place] * made.shape[1] + node - rows.lowest_node
                    share = laws.share[place]
                    a, b = a + real_at(made, at) * share, b + real_at(made, at + 1) * share
                    c, d = c + real_at(made, at + 2) * share, d + real_at(made, at + 3) * share
                put(mixed, node, a)
                put(mixed, node + 1, b)
                put(mixed, node + 2, c)
                put(mixed, node + 3, d)
        for node in range(nodes[0], nodes[1] if blocks else 0):
            put(area, (origin + node) * blocks + block, real_at(mixed, node))
        for node in range(nodes[0], 0 if blocks else nodes[1]):
            area[origin + node, 0] = mixed[node, rows.lane[row]]


@inner_kernel
def _reach(spectrum: Floats, reach: int, power: int) -> int:
    """The frequency from which this power is negligible."""
    smallest = _NEGLIGIBLE ** (1 / max(power, 1))
    while power and reach and all_below(complex_at(spectrum, reach - 1), smallest):
        reach -= 1
    return reach


@inner_kernel
def _multiply(product: Floats, reach: int, spectrum: Floats, power: int) -> None:
    """Two frequencies at a time, so that neither has to wait for its last square."""
    smallest = _NEGLIGIBLE ** (1 / power)
    for k in range(0, reach, 2):
        a, base_a = complex_at(product, k), unless_below(complex_at(spectrum, k), smallest)
        b, base_b = complex_at(product, k + 1), unless_below(complex_at(spectrum, k + 1), smallest)
        left = power
        while left > 1:
            if left & 1:
                a, b = a * base_a, b * base_b
            base_a, base_b, left = base_a * base_a, base_b * base_b, left >> 1
        put(product, k, unless_below(a * base_a, _NEGLIGIBLE))
        put(product, k + 1, unless_below(b * base_b, _NEGLIGIBLE))
