"""The rows and columns of a table of rivals' demand, which no replicate changes."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from core._arrays import Floats, Ints
from core.rivals._pool import Pool

_MOST_EXACT_NODES = 4096
# With the node at zero this makes 1,024 columns, and so a transform of length 2,048.
_SPLIT_NODES = 1023


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced quantities from zero to the supply."""

    nodes_per_supply: float
    exact: bool
    """Whether every demand lies on a node. If not, each is split between its two neighbours."""

    @property
    def columns(self) -> int:
        return math.floor(self.nodes_per_supply) + 1

    def position(self, shares: Floats) -> Floats:
        position = shares * self.nodes_per_supply
        return np.rint(position) if self.exact else position


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """Levels at which the pool demands the same share one row. Rows run from the best level down.

    In row i the pool's first `full[i]` steps count whole, and those from there to `tied[i]`
    count in part.
    """

    pool: Pool
    lattice: Lattice
    levels: Ints
    """Ascending."""
    row_of_level: Ints
    full: Ints
    tied: Ints
    theta: Fraction

    def rows(self, levels: Ints) -> Ints:
        """The rows of levels that were asked for in `make_layout`."""
        return self.row_of_level[np.searchsorted(self.levels, levels)]

    def positions(self) -> tuple[Floats, Floats, Floats]:
        """Where each step's bid lies on the lattice without the step, with part, and with all.

        Not kept, because many auctions can share one large pool.
        """
        before, after = self.pool.before, self.pool.after
        partial = before + float(self.theta) * (after - before)
        position = self.lattice.position
        return position(before), position(partial), position(after)


def make_layout(pool: Pool, levels: Ints, theta: Fraction, nodes: int | None = None) -> Layout:
    """Lay out demand at `levels`, counting the share `theta` of steps that tie with a level.

    `nodes` forces a split lattice of that size.
    """
    exact_nodes = theta.denominator / pool.lot_share
    if nodes is None and exact_nodes <= _MOST_EXACT_NODES:
        lattice = Lattice(float(exact_nodes), exact=True)
    else:
        lattice = Lattice(float(nodes or _SPLIT_NODES), exact=False)

    levels = np.unique(levels)
    above = np.searchsorted(-pool.level, -levels, side="left")
    at_or_above = np.searchsorted(-pool.level, -levels, side="right")
    full = at_or_above if theta == 1 else above
    tied = above if theta == 0 else at_or_above
    _, first, row_of_level = np.unique(full + tied, return_index=True, return_inverse=True)
    return Layout(
        pool=pool,
        lattice=lattice,
        levels=levels,
        row_of_level=row_of_level,
        full=full[first],
        tied=tied[first],
        theta=theta,
    )
