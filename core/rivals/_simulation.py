"""The law of rivals' demand by resampling, as in Hortaçsu and McAdams (2010), section 3.1."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.rivals.layout import Layout
from core.rivals.table import DemandTable
from core.rivals.urn import Urn

_ENTRIES_AT_ONCE = 2**19


def simulate(
    layout: Layout,
    chances: Floats,
    draws: int,
    generators: Sequence[np.random.Generator],
    check: Callable[[], None] = lambda: None,
) -> DemandTable:
    """Tabulate `draws` sets of rivals for each row of `chances`; a view's bidders share them."""
    area = np.zeros((len(chances), len(layout.state), layout.lattice.columns + 1))
    for table, chance, generator in zip(area, chances, generators, strict=True):
        for view in range(len(layout.views)):
            rows = np.flatnonzero(layout.view == view)
            for positions in draw_demands(layout, view, chance, draws, generator):
                check()
                _count(positions, rows, table)
    return DemandTable.of_masses(layout, area / draws)


def draw_demands(
    layout: Layout, view: int, chance: Floats, draws: int, generator: np.random.Generator
) -> Iterator[Floats]:
    """Yield batches of rivals' demand in nodes of the lattice, by row of the view and draw."""
    pool, states = layout.pool, layout.state[layout.view == view]
    marks = np.unique([layout.full[states], layout.tied[states]])
    full, tied = (np.searchsorted(marks, each[states]) for each in (layout.full, layout.tied))
    by_bid, first_step = pool.by_bid
    size = layout.lattice.position(pool.after) - layout.lattice.position(pool.before)
    # A step counts in the urn's rows from that of the first mark beyond it.
    place = np.searchsorted(marks, by_bid, side="right").astype(np.float64) - 1
    urn = Urn(pool.stratum, first_step, place, size[by_bid])
    theta = layout.theta[states, None]
    fields, weights = zip(*layout.views[view], strict=True)
    totals = generator.multinomial(draws, weights)
    for field, total in zip(compress(fields, totals), totals[totals > 0].tolist(), strict=True):
        at_once = max(_ENTRIES_AT_ONCE // (len(marks) + len(states) + sum(n for _, n in field)), 1)
        for done in range(0, total, at_once):
            count = min(at_once, total - done)
            demand = urn.demand(urn.independent_picks(field, chance, count, generator), len(marks))
            yield demand[full] + theta * (demand[tied] - demand[full])


@kernel
def _count(positions: Floats, rows: Ints, counts: Floats) -> None:
    """Add each draw's demand to `counts[row, node + 1]`."""
    width = counts.shape[1]
    for place in range(len(rows)):
        for demand in positions[place]:
            if demand < width - 1:
                node = int(demand)
                counts[rows[place], node + 1] += 1 - (demand - node)
                if node + 2 < width:
                    counts[rows[place], node + 2] += demand - node
