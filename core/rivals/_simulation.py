"""The law of rivals' demand by resampling, as in Hortaçsu and McAdams (2010), section 3.1."""

from collections.abc import Sequence

import numpy as np

from core._arrays import Floats, Ints
from core._jit import kernel
from core.rivals._layout import Layout
from core.rivals._table import DemandTable

_PICKS_AT_ONCE = 2**18


def simulate(
    layout: Layout,
    weights: Floats,
    rivals: int,
    draws: int,
    generators: Sequence[np.random.Generator],
) -> DemandTable:
    """Tabulate `draws` sets of rivals for each row of bid `weights`; all bidders share them."""
    pool = layout.pool
    by_bid = np.argsort(pool.bid, kind="stable")
    first_step = np.searchsorted(pool.bid[by_bid], np.arange(pool.size + 1))
    # A step counts in part from one row on, and whole from the same or a later one.
    partial_row = np.searchsorted(layout.tied, by_bid, side="right")
    full_row = np.searchsorted(layout.full, by_bid, side="right")
    before, partial, after = layout.positions()
    part, rest = (partial - before)[by_bid], (after - partial)[by_bid]

    area = np.zeros((len(weights), len(layout.full), layout.lattice.columns + 1))
    at_once = max(_PICKS_AT_ONCE // rivals, 1)
    for table, weight, generator in zip(area, weights, generators, strict=True):
        for done in range(0, draws, at_once):
            shape = (min(at_once, draws - done), rivals)
            picks = generator.choice(pool.size, shape, p=weight / weight.sum())
            _count(picks, first_step, partial_row, part, full_row, rest, table)
    return DemandTable(layout, area.cumsum(axis=2).cumsum(axis=2) / draws)


@kernel
def _count(
    picks: Ints,
    first_step: Ints,
    partial_row: Ints,
    part: Floats,
    full_row: Ints,
    rest: Floats,
    counts: Floats,
) -> None:
    """Add each draw's demand to `counts[row, node + 1]`."""
    rows, width = counts.shape
    for draw in picks:
        added = np.zeros(rows + 1)
        for bid in draw:
            for step in range(first_step[bid], first_step[bid + 1]):
                added[partial_row[step]] += part[step]
                added[full_row[step]] += rest[step]
        demand = 0.0
        for row in range(rows):
            demand += added[row]
            if demand >= width - 1:
                break
            node = int(demand)
            counts[row, node + 1] += 1 - (demand - node)
            if node + 2 < width:
                counts[row, node + 2] += demand - node
