"""The law of rivals' demand, and the questions a bidder asks of it.

With S the rivals' demand in a row and quantities in shares of supply, a bidder wins its unit q
with probability G(q) = Pr(S ≤ 1 − q).
"""

import math
from dataclasses import dataclass

import numpy as np

from core._arrays import Floats, Ints
from core._jit import kernel
from core.rivals._layout import Layout

# On an exact lattice, a position this near a node is on it.
_ON_NODE = 1e-9


@dataclass(frozen=True, eq=False)
class DemandTable:
    """`area[replicate, row, j]` is the sum of Pr(S ≤ node i) over i < j."""

    layout: Layout
    area: Floats

    def chance(self, rows: Ints, quantity: Floats, *, strict: bool = False) -> Floats:
        """G for each replicate and each row-quantity pair; `strict` gives Pr(S < 1 − q)."""
        position = self._room(quantity)
        if self.layout.lattice.exact:
            node = np.floor(position + (-_ON_NODE if strict else _ON_NODE))
            return self._cumulative(rows, node)
        # The chance up to a node of a split lattice holds half a node further on.
        shifted = np.maximum(position - 0.5, 0.0)
        node = np.floor(shifted)
        weight = shifted - node
        chance = (1 - weight) * self._cumulative(rows, node)
        chance += weight * self._cumulative(rows, node + 1)
        return np.where(position > 0 if strict else position >= 0, chance, 0.0)

    def mean_chance(self, rows: Ints, start: Floats, end: Floats) -> Floats:
        """The mean of G from `start` to `end`, for each replicate and each triple."""
        result = np.empty((len(self.area), len(rows)))
        exact = self.layout.lattice.exact
        _mean_chances(self.area, exact, rows, self._room(end), self._room(start), result)
        return result

    def first_reaching(
        self, rungs: Ints, first: Ints, last: Ints, start: Floats, end: Floats, target: Floats
    ) -> tuple[Ints, Floats]:
        """Climb rows of rising price until the mean of G reaches a target.

        Item i tries `rungs[first[i]]` to `rungs[last[i]]` against `target[replicate, i]`, and is
        skipped if that is NaN. Returns the place in `rungs` (−1 for none) and the mean there.
        """
        place = np.full(target.shape, -1, dtype=np.int64)
        reached = np.full(target.shape, np.nan)
        exact = self.layout.lattice.exact
        low, high = self._room(end), self._room(start)
        _climb(self.area, exact, rungs, first, last, low, high, target, place, reached)
        return place, reached

    def _room(self, quantity: Floats) -> Floats:
        """How much rivals may demand, in nodes, for this quantity still to be won."""
        return (1.0 - quantity) * self.layout.lattice.nodes_per_supply

    def _cumulative(self, rows: Ints, node: Floats) -> Floats:
        column = np.clip(node, 0, self.layout.lattice.columns - 1).astype(np.int64)
        chance = self.area[:, rows, column + 1] - self.area[:, rows, column]
        return np.where(node < 0, 0.0, np.clip(chance, 0.0, 1.0))


@kernel
def _integral(area: Floats, exact: bool, position: float) -> float:
    """The integral of Pr(S ≤ x) from zero to `position`."""
    if position <= 0.0:
        return 0.0
    if exact:
        node = min(math.floor(position), len(area) - 2)
        return float(area[node] + (position - node) * (area[node + 1] - area[node]))
    at_zero = area[1]
    if position <= 0.5:
        return float(position * at_zero)
    # The distribution function is linear between the midpoints of nodes.
    node = math.floor(position - 0.5)
    part = position - 0.5 - node
    here, following = area[node + 1] - area[node], area[node + 2] - area[node + 1]
    return float(area[node] + here * (0.5 + part) + (following - here) * part * part / 2)


@kernel
def _mean(area: Floats, exact: bool, low: float, high: float) -> float:
    mean = (_integral(area, exact, high) - _integral(area, exact, low)) / (high - low)
    return min(max(mean, 0.0), 1.0)


@kernel
def _mean_chances(
    area: Floats, exact: bool, rows: Ints, low: Floats, high: Floats, result: Floats
) -> None:
    for replicate in range(len(area)):
        for i in range(len(rows)):
            result[replicate, i] = _mean(area[replicate, rows[i]], exact, low[i], high[i])


@kernel
def _climb(
    area: Floats,
    exact: bool,
    rungs: Ints,
    first: Ints,
    last: Ints,
    low: Floats,
    high: Floats,
    target: Floats,
    place: Ints,
    reached: Floats,
) -> None:
    for replicate in range(len(area)):
        for i in range(len(first)):
            if math.isnan(target[replicate, i]):
                continue
            lower, upper = first[i], last[i]
            while lower <= upper:
                middle = (lower + upper) // 2
                mean = _mean(area[replicate, rungs[middle]], exact, low[i], high[i])
                if mean >= target[replicate, i]:
                    place[replicate, i], reached[replicate, i] = middle, mean
                    upper = middle - 1
                else:
                    lower = middle + 1
