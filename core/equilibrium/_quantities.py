"""What is read from a law of demand, as weights on its nodes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.rivals.layout import Lattice

_ON_NODE = 1e-9


class Quantities(NamedTuple):
    """Weights on the nodes of demand, which tell what it leaves of the supply."""

    lattice: Lattice
    top: float

    def awards_beyond(self, quantities: Floats) -> Floats:
        """By quantity and node: the integral of G from that quantity on."""
        past = self._room(quantities) - np.arange(self.lattice.columns)
        if not self.lattice.exact:
            # The distribution function is linear between the midpoints of nodes.
            ramp = np.clip(past[:, 1:] + 0.5, 0, 1) ** 2 / 2
            past[:, 1:] = np.where(past[:, 1:] < 0.5, ramp, past[:, 1:])
        return np.maximum(past, 0) / self.lattice.nodes_per_supply

    def chances_short(self, quantities: Floats) -> Floats:
        """The same for the chance that demand is less than the supply without each quantity."""
        room, nodes = self._room(quantities), np.arange(self.lattice.columns)
        if self.lattice.exact:
            return (nodes <= room - _ON_NODE).astype(np.float64)
        counted = np.clip(np.maximum(room - 0.5, 0) + 1 - nodes, 0, 1)
        found: Floats = counted * (room >= _ON_NODE)
        return found

    def _room(self, quantities: Floats) -> Floats:
        return (self.top - quantities[:, None]) * self.lattice.nodes_per_supply


class Readings(NamedTuple):
    """Each *row* is a weighted sum over a few nodes of what `backward` gives, under one view."""

    seen_from: Ints
    sizes: Floats
    """What it would be without any demand."""
    first: Ints
    nodes: Ints
    weights: Floats


def readings_of(rows: Sequence[tuple[int, Floats]]) -> Readings:
    weights = np.concatenate([own for _, own in rows])
    # A node's mass is the second difference of the sums, and so are the weights the other way.
    on_sums = np.diff(weights, 2, append=np.zeros((len(weights), 2)))
    row, node = np.nonzero(np.abs(on_sums) > 1e-13)
    view = np.repeat([each for each, _ in rows], [len(own) for _, own in rows])
    first = np.searchsorted(row, np.arange(len(weights) + 1))
    return Readings(view, weights[:, 0].copy(), first, node + 1, on_sums[row, node])
