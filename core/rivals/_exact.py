"""The law of rivals' demand as a product of convolution powers of the strata's histograms.

Eight replicates are transformed side by side, or eight states of a lone one.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from core.numerics.arrays import LANES, Floats, Ints, aligned, padded
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import all_below, complex_at, filled, put, real_at, unless_below
from core.rivals.fourier import TransformPlan, backward, forward, plan_for
from core.rivals.layout import Layout
from core.rivals.table import DemandTable

# One call does at most so many states times fields times columns, so that it can be cancelled.
_ENTRIES_AT_ONCE = 2**19
# With more views than this, fields are better mixed after the transform back than before it.
_MOST_MIXED_SPECTRA = 6
_NEVER_AGAIN = 2**62
# Powers whose square is below this are dropped: they change nothing, and denormal numbers are slow.
_NEGLIGIBLE = 1e-40


class _PoolWalk(NamedTuple):
    """The pool's steps, in nodes, and the layout's states after a first in which none counts."""

    bid: Ints
    stratum: Ints
    before: Floats
    after: Floats
    full: Ints
    tied: Ints
    theta: Floats


class _FieldMixtures(NamedTuple):
    """The laws to transform back. A view mixes laws, a law mixes fields, and a field has terms."""

    first_in_view: Ints
    in_view: Ints
    share: Floats
    first_field: Ints
    chance: Floats
    first_term: Ints
    stratum: Ints
    rivals: Ints


class _RowsToFill(NamedTuple):
    """A table's rows in the order of filling: by turn, by view, and from the longest down."""

    first: Ints
    """The first row of each turn, which does as many states as there are masks."""
    seen_from: Ints
    lane: Ints
    origin: Ints
    first_node: Ints
    lowest_node: int


class _ConvolutionScratch(NamedTuple):
    """The working arrays for one block of replicates."""

    chance: Floats
    masks: Floats
    running: Floats
    """By stratum, the histogram of one bid's demand in the current state."""
    spectra: Floats
    """Two spare spectra; then for each place in a field, its stratum's and a power of that."""
    held: Ints
    """By place in a field: the stratum, count and reach of that power."""
    made: Floats
    """By law, the sums that a `DemandTable` holds, from the lowest node on."""
    changed_at: Ints
    """The state in which each stratum last changed. The next two fields are by law."""
    wanted_at: Ints
    made_at: Ints


def convolve(
    layout: Layout, chances: Floats, check: Callable[[], None] = lambda: None
) -> DemandTable:
    """Tabulate rivals' demand for each row of the bids' `chances`."""
    is_lone, blocks = len(chances) == 1, math.ceil(len(chances) / LANES)
    masks = np.eye(LANES) if is_lone else np.ones((1, LANES))
    plan, walk, laws = plan_for(layout.lattice), _walk(layout), _laws(layout)
    rows, columns, states = _rows(layout, len(masks)), layout.lattice.columns, len(layout.full)
    at_once = LANES * max(_ENTRIES_AT_ONCE // (LANES * columns * max(len(laws.chance), 1)), 1)
    count, terms = len(laws.first_field) - 1, int(np.diff(laws.first_term).max(initial=0))

    area = aligned(layout.entries, 1 if is_lone else padded(len(chances)))
    area[: columns + 1] = 0.0
    spectra = aligned(2 + 2 * terms, 2 * len(plan.roots) + 4, LANES)
    made = aligned(count, columns + 4 - rows.lowest_node, LANES)
    running = aligned(layout.pool.strata, columns + 1, LANES)
    spectra[:], made[:, 0], made[:, -3:] = 0.0, 0.0, 0.0
    for block in range(blocks):
        own, chance = chances[block * LANES :][:LANES].T, aligned(layout.pool.size, LANES)
        chance[:, : own.shape[1]], chance[:, own.shape[1] :] = own, own[:, :1]
        running[:], running[:, 0] = 0.0, 1.0
        marks = (np.full(size, -1) for size in (len(running), count, count))
        work = _ConvolutionScratch(
            chance, masks, running, spectra, np.zeros((3, terms), np.int64), made, *marks
        )
        for start in range(0, states, at_once):
            check()
            _tabulate(
                walk, laws, rows, plan, work, area, block, start, min(start + at_once, states)
            )
    return DemandTable(layout, area, len(chances))


def _walk(layout: Layout) -> _PoolWalk:
    pool, position = layout.pool, layout.lattice.position
    full, tied = np.append(0, layout.full), np.append(0, layout.tied)
    steps = pool.bid, pool.stratum[pool.bid], position(pool.before), position(pool.after)
    return _PoolWalk(*steps, full, tied, np.append(0, layout.theta))


def _rows(layout: Layout, states_in_turn: int) -> _RowsToFill:
    turn, lane = np.divmod(layout.state, states_in_turn)
    order = np.lexsort((layout.first_node, layout.view, turn))
    first = np.searchsorted(turn, np.arange(len(layout.full) // states_in_turn + 2))
    by_row = layout.view[order], lane[order], layout.origin[order], layout.first_node[order]
    return _RowsToFill(first, *by_row, int(layout.first_node.min(initial=layout.lattice.columns)))


def _laws(layout: Layout) -> _FieldMixtures:
    views, (view, field) = np.arange(len(layout.views) + 1), np.nonzero(layout.field_chances)
    first, chance = np.searchsorted(view, views), layout.field_chances[view, field]
    if len(layout.views) <= _MOST_MIXED_SPECTRA:
        mixing = views, views[:-1], np.ones(len(layout.views)), first, chance
    else:
        every = np.arange(len(layout.fields) + 1)
        mixing, field = (first, field.copy(), chance, every, np.ones(len(every) - 1)), every[:-1]
    fields = [layout.fields[place] for place in field.tolist()]
    terms = np.array([term for each in fields for term in each], np.int64).reshape(-1, 2).T.copy()
    return _FieldMixtures(*mixing, np.cumsum([0, *map(len, fields)]), terms[0], terms[1])


@kernel
def _tabulate(
    walk: _PoolWalk,
    laws: _FieldMixtures,
    rows: _RowsToFill,
    plan: TransformPlan,
    work: _ConvolutionScratch,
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
    walk: _PoolWalk, first: int, chance: Floats, masks: Floats, running: Floats, changed_at: Ints
) -> None:
    """Move each bid's mass along, until each mask's lanes are at a state from the `first` on.

    Mass is split between the nodes around it, and what lies past the supply is dropped.
    """
    columns = running.shape[1] - 1
    for new in range(first + 1, min(first + 1 + len(masks), len(walk.full))):
        old, mask = max(new - len(masks), 0), real_at(masks, new - first - 1)
        was_tied, old_part = walk.tied[old], walk.theta[old]
        is_full, part = walk.full[new], walk.theta[new]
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
    laws: _FieldMixtures,
    rows: _RowsToFill,
    first: int,
    end: int,
    made: Floats,
    mixed: Floats,
    zero: Any,
    columns: int,
    area: Floats,
    block: int,
) -> None:
    """Mix each view's laws into its rows, four nodes at a time so that sums stay in registers."""
    blocks = area.shape[1] // LANES
    for row in range(first, end):
        view, origin = rows.seen_from[row], rows.origin[row]
        nodes = rows.first_node[row], columns + 1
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
    """The frequency from which this power of the spectrum is negligible."""
    smallest = _NEGLIGIBLE ** (1 / max(power, 1))
    while power and reach and all_below(complex_at(spectrum, reach - 1), smallest):
        reach -= 1
    return reach


@inner_kernel
def _multiply(product: Floats, reach: int, spectrum: Floats, power: int) -> None:
    """Multiply `product` by a power of the spectrum. Two frequencies at a time hide latency."""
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
