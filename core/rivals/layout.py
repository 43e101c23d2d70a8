"""The rows and columns of a table of rivals' demand, which no replicate changes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.numerics.arrays import Floats, Ints
from core.rivals.beliefs import Field, View
from core.rivals.pool import Pool

_MOST_EXACT_NODES = 4096
# With the node at zero this makes 1,024 columns, which suits the transform.
SPLIT_NODES = 1023
_MOST_REFINED_ENTRIES = 2**18
ALL_TIED = 64
"""θ, the share of tied demand that is served first, is counted in this many parts."""


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced quantities from zero to the supply, or a little beyond."""

    nodes_per_supply: float
    columns: int
    exact: bool
    """Whether every demand lies on a node. If not, each is split between its two neighbours."""

    def position(self, shares: Floats) -> Floats:
        position = shares * self.nodes_per_supply
        return np.rint(position) if self.exact else position


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """A table's rows: each is a *state* of the pool's demand, from the best down, under a view.

    In state i the pool's first `full[i]` steps count whole, and those from there to `tied[i]`
    count by `theta[i]`.
    """

    pool: Pool
    lattice: Lattice
    full: Ints
    tied: Ints
    theta: Floats
    views: tuple[View, ...]
    state: Ints
    """Each row's state, ascending."""
    view: Ints
    first_node: Ints
    """Each row's lowest node. Less demand is never asked about, and is left out of a table."""
    row_of_request: Ints

    @cached_property
    def origin(self) -> Ints:
        """By row, the entry of a table at which its node 0 would be."""
        return np.cumsum(self.lattice.columns + 1 - self.first_node)

    @property
    def entries(self) -> int:
        """The length of a table for one replicate."""
        return int(self.origin[-1:].sum()) + self.lattice.columns + 1

    @cached_property
    def fields(self) -> list[Field]:
        return sorted({field for view in self.views for field, _ in view})

    @cached_property
    def field_counts(self) -> Ints:
        """The number of rivals, by field and stratum."""
        counts = np.zeros((len(self.fields), self.pool.strata), dtype=np.int64)
        for row, field in zip(counts, self.fields, strict=True):
            for stratum, count in field:
                row[stratum] = count
        return counts

    @cached_property
    def field_chances(self) -> Floats:
        """The chance of each field, by view and field."""
        place = {field: index for index, field in enumerate(self.fields)}
        chances = np.zeros((len(self.views), len(self.fields)))
        for row, view in zip(chances, self.views, strict=True):
            for field, chance in view:
                row[place[field]] = chance
        return chances


class Requests:
    """Collects the rows that several users need of one table, and numbers their requests."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._views: dict[View, int] = {}
        self._asked = [np.zeros((3, 0), dtype=np.int64)]
        self._up_to = [np.zeros(0)]
        self._count = 0
        self._beyond = 0.0
        self.parts = 1
        """Into how many parts the requests so far cut θ."""

    def add(
        self,
        views: Sequence[View],
        view: ArrayLike,
        level: ArrayLike,
        tied_parts: ArrayLike,
        up_to: ArrayLike = np.inf,
    ) -> Ints:
        """Ask for rivals' demand at `level`, counting `tied_parts` of the steps that tie.

        `view` is a place in `views`, and `up_to` is the largest quantity whose chance will be
        asked for. The arrays are broadcast together.
        """
        known = np.array([self._views.setdefault(each, len(self._views)) for each in views])
        asked = np.array(np.broadcast_arrays(known[np.asarray(view)], level, tied_parts), np.int64)
        self._asked.append(asked.reshape(3, -1))
        self._up_to.append(np.broadcast_to(up_to, asked[0].shape).ravel())
        divisor = math.gcd(ALL_TIED, *np.unique(tied_parts).tolist())
        self.parts = max(self.parts, ALL_TIED // divisor)
        first, self._count = self._count, self._count + asked[0].size
        return np.arange(first, self._count).reshape(asked[0].shape)

    def can_refine(self, parts: int) -> bool:
        """Whether θ in twice as many parts keeps the lattice as exact, and the table small."""
        now, finer = self._lattice(parts, None), self._lattice(2 * parts, None)
        entries = 2 * parts * len(self._pool.levels) * finer.columns
        return finer.exact == now.exact and entries <= _MOST_REFINED_ENTRIES

    def reach_beyond(self, share: float) -> None:
        """Tabulate demand that exceeds the supply by this much."""
        self._beyond = max(self._beyond, share)

    def layout(self, nodes: int | None = None) -> Layout:
        """Lay out all that was asked for. `nodes` forces a split lattice of that size."""
        pool, (view, level, tied_parts) = self._pool, np.concatenate(self._asked, axis=1)
        above = np.searchsorted(-pool.level, -level, side="left")
        at_or_above = np.searchsorted(-pool.level, -level, side="right")
        full = np.where(tied_parts == ALL_TIED, at_or_above, above)
        tied = np.where(tied_parts == 0, above, at_or_above)
        key = (full + tied) * ALL_TIED + np.where(full < tied, tied_parts, 0)
        _, first, state = np.unique(key, return_index=True, return_inverse=True)
        views = max(len(self._views), 1)
        rows, row_of_request = np.unique(state * views + view, return_inverse=True)
        lattice, up_to = self._lattice(self.parts, nodes), np.zeros(len(rows))
        np.maximum.at(up_to, row_of_request, np.concatenate(self._up_to))
        # A reading takes in the nodes next to it.
        first_node = np.maximum((pool.top - up_to) * lattice.nodes_per_supply - 3, 0)
        return Layout(
            pool=pool,
            lattice=lattice,
            full=full[first],
            tied=tied[first],
            theta=tied_parts[first] / ALL_TIED,
            views=tuple(self._views),
            state=rows // views,
            view=rows % views,
            first_node=np.minimum(first_node.astype(np.int64), lattice.columns - 1),
            row_of_request=row_of_request,
        )

    def _lattice(self, parts: int, nodes: int | None) -> Lattice:
        pool, reach = self._pool, 1 + Fraction(self._beyond)
        if nodes is None and pool.lot_share and parts / pool.lot_share <= _MOST_EXACT_NODES:
            exact_nodes = parts / pool.lot_share
            return Lattice(float(exact_nodes), math.floor(exact_nodes * reach) + 1, exact=True)
        nodes = nodes or SPLIT_NODES
        return Lattice(nodes / pool.top, math.ceil((nodes + 1) * reach), exact=False)
