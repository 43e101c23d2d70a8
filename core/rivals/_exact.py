"""The law of rivals' demand as a product of convolution powers of the strata's histograms.

Eight replicates are transformed side by side, or eight states of a lone one.
"""

import math
from collections.abc import Callable

import numpy as np

from core.numerics.arrays import LANES, Floats, aligned, padded
from core.rivals._tabulating import FieldMixtures, Rows, Walk, Work
from core.rivals._transforms import tabulate
from core.rivals.fourier import plan_for
from core.rivals.layout import Layout
from core.rivals.table import DemandTable

# States times fields times columns, short enough to cancel.
_ENTRIES_AT_ONCE = 2**19
# With more views than this, fields are better mixed after the transform back than before it.
_MOST_MIXED_SPECTRA = 6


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
        work = Work(chance, masks, running, spectra, np.zeros((3, terms), np.int64), made, *marks)
        for start in range(0, states, at_once):
            check()
            tabulate(walk, laws, rows, plan, work, area, block, start, min(start + at_once, states))
    return DemandTable(layout, area, len(chances))


def _walk(layout: Layout) -> Walk:
    pool, position = layout.pool, layout.lattice.position
    full, tied = np.append(0, layout.full), np.append(0, layout.tied)
    steps = pool.bid, pool.stratum[pool.bid], position(pool.before), position(pool.after)
    return Walk(*steps, full, tied, np.append(0, layout.theta))


def _rows(layout: Layout, states_in_turn: int) -> Rows:
    turn, lane = np.divmod(layout.state, states_in_turn)
    order = np.lexsort((layout.first_node, layout.view, turn))
    first = np.searchsorted(turn, np.arange(len(layout.full) // states_in_turn + 2))
    by_row = layout.view[order], lane[order], layout.origin[order], layout.first_node[order]
    return Rows(first, *by_row, int(layout.first_node.min(initial=layout.lattice.columns)))


def _laws(layout: Layout) -> FieldMixtures:
    views, (view, field) = np.arange(len(layout.views) + 1), np.nonzero(layout.field_chances)
    first, chance = np.searchsorted(view, views), layout.field_chances[view, field]
    if len(layout.views) <= _MOST_MIXED_SPECTRA:
        mixing = views, views[:-1], np.ones(len(layout.views)), first, chance
    else:
        every = np.arange(len(layout.fields) + 1)
        mixing, field = (first, field.copy(), chance, every, np.ones(len(every) - 1)), every[:-1]
    fields = [layout.fields[place] for place in field.tolist()]
    terms = np.array([term for each in fields for term in each], np.int64).reshape(-1, 2).T.copy()
    return FieldMixtures(*mixing, np.cumsum([0, *map(len, fields)]), terms[0], terms[1])
