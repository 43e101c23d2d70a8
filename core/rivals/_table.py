"""The law of rivals' demand, and the questions a bidder asks of it.

With S the rivals' demand in a row and quantities in shares of supply, a bidder wins its unit q
with probability G(q) = Pr(S ≤ supply − q). Rows are named by the numbers that `Requests` gave out,
and every answer has a first axis for the replicate.
"""

import math
from dataclasses import dataclass

import numpy as np

from core._arrays import Floats, Ints
from core._jit import kernel
from core.rivals._layout import Layout

# On an exact lattice, a position this near a node is on it.
_ON_NODE = 1e-9
_GAUSS_POINT = 1 / math.sqrt(3)
_KERNEL_REACH = 6.0


@dataclass(frozen=True, eq=False)
class DemandTable:
    """`area[replicate, row, j]` is the sum of Pr(S ≤ node i) over i < j."""

    layout: Layout
    area: Floats

    def chance(self, requests: Ints, quantity: Floats, *, strict: bool = False) -> Floats:
        """G for each request-quantity pair; `strict` counts only S < supply − q."""
        result = np.empty((len(self.area), requests.size))
        rows, room = self._rows(requests).ravel(), self._room(quantity).ravel()
        _chances(self.area, self._exact, strict, rows, room, result)
        return result.reshape(len(self.area), *requests.shape)

    def mean_chance(self, requests: Ints, start: Floats, end: Floats) -> Floats:
        """The mean of G from `start` to `end`."""
        result = np.empty((len(self.area), len(requests)))
        low, high = self._room(end), self._room(start)
        _mean_chances(self.area, self._exact, self._rows(requests), low, high, result)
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
        rows, low, high = self._rows(rungs), self._room(end), self._room(start)
        _climb(self.area, self._exact, rows, first, last, low, high, target, place, reached)
        return place, reached

    def weighted_chances(
        self, rungs: Ints, weight: Floats, first: Ints, end: Ints, quantity: Floats
    ) -> Floats:
        """Item i sums the strict chance times `weight` over `rungs[first[i]:end[i]]`."""
        result = np.zeros((len(self.area), len(first)))
        rows, room = self._rows(rungs), self._room(quantity)
        _sum_chances(self.area, self._exact, rows, weight, first, end, room, result)
        return result

    def awards(
        self, requests: Ints, start: Floats, end: Floats, lower: Floats, upper: Floats
    ) -> tuple[Floats, Floats]:
        """The integrals of W and of q W from `lower` to `upper`.

        W moves evenly through an item's row of `requests` as q goes from `start` to `end`.
        """
        award, moment = np.zeros((2, len(self.area), len(requests)))
        ends = np.array([self._room(each) for each in (start, end, lower, upper)])
        _integrate(self.area, self._exact, self._rows(requests), ends, award, moment)
        scale = self.layout.lattice.nodes_per_supply
        return award / scale, (self.layout.pool.top * award - moment / scale) / scale

    def density(self, requests: Ints, quantity: Floats, bandwidth: Floats) -> Floats:
        """Of residual supply at `quantity`, by a normal kernel; 0 where the bandwidth is."""
        result, scale = np.zeros(bandwidth.shape), self.layout.lattice.nodes_per_supply
        _smooth(self.area, self._rows(requests), self._room(quantity), bandwidth * scale, result)
        return result * scale

    @property
    def _exact(self) -> bool:
        return self.layout.lattice.exact

    def _rows(self, requests: Ints) -> Ints:
        return self.layout.row_of_request[requests]

    def _room(self, quantity: Floats) -> Floats:
        """How much rivals may demand, in nodes, for this quantity still to be won."""
        return (self.layout.pool.top - quantity) * self.layout.lattice.nodes_per_supply


@kernel
def _up_to(area: Floats, node: int) -> float:
    node = min(node, len(area) - 2)
    return float(area[node + 1] - area[node]) if node >= 0 else 0.0


@kernel
def _chance(area: Floats, exact: bool, strict: bool, position: float) -> float:
    nudged = position - _ON_NODE if strict else position + _ON_NODE
    if exact or nudged < 0:
        chance = _up_to(area, math.floor(nudged))
    else:
        # The chance up to a node of a split lattice holds half a node further on.
        shifted = max(position - 0.5, 0.0)
        node = math.floor(shifted)
        chance = (node + 1 - shifted) * _up_to(area, node)
        chance += (shifted - node) * _up_to(area, node + 1)
    return min(max(chance, 0.0), 1.0)


@kernel
def _integral(area: Floats, exact: bool, position: float) -> float:
    """The integral of Pr(S ≤ x) from zero to `position`."""
    if position <= 0.0:
        return 0.0
    if exact:
        node = min(math.floor(position), len(area) - 2)
        return float(area[node] + (position - node) * (area[node + 1] - area[node]))
    if position <= 0.5:
        return float(position * area[1])
    # The distribution function is linear between the midpoints of nodes.
    node = math.floor(position - 0.5)
    part = position - 0.5 - node
    here, following = _up_to(area, node), _up_to(area, node + 1)
    return float(area[node] + here * (0.5 + part) + (following - here) * part * part / 2)


@kernel
def _mean(area: Floats, exact: bool, low: float, high: float) -> float:
    mean = (_integral(area, exact, high) - _integral(area, exact, low)) / (high - low)
    return min(max(mean, 0.0), 1.0)


@kernel
def _chances(
    area: Floats, exact: bool, strict: bool, rows: Ints, room: Floats, result: Floats
) -> None:
    for replicate in range(len(area)):
        for i in range(len(rows)):
            result[replicate, i] = _chance(area[replicate, rows[i]], exact, strict, room[i])


@kernel
def _sum_chances(
    area: Floats,
    exact: bool,
    rows: Ints,
    weight: Floats,
    first: Ints,
    end: Ints,
    room: Floats,
    result: Floats,
) -> None:
    for replicate in range(len(area)):
        for i in range(len(first)):
            for rung in range(first[i], end[i]):
                chance = _chance(area[replicate, rows[rung]], exact, True, room[i])
                result[replicate, i] += weight[rung] * chance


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


@kernel
def _integrate(
    area: Floats, exact: bool, rows: Ints, ends: Floats, award: Floats, moment: Floats
) -> None:
    """In room, which falls as quantity rises. Between nodes, two Gauss points are exact."""
    parts, shift = rows.shape[1] - 1, 0.0 if exact else 0.5
    for replicate in range(len(area)):
        for i in range(len(rows)):
            length = (ends[0, i] - ends[1, i]) / parts
            for part in range(parts if length > 0 else 0):
                near, far = area[replicate, rows[i, part]], area[replicate, rows[i, part + 1]]
                begins = ends[0, i] - part * length
                left, stop = max(begins - length, ends[3, i], 0.0), min(begins, ends[2, i])
                while left < stop:
                    right = min(math.floor(left - shift + _ON_NODE) + 1 + shift, stop)
                    half = (right - left) / 2
                    for side in (-_GAUSS_POINT, _GAUSS_POINT):
                        room = left + half * (1 + side)
                        along = (begins - room) / length
                        chance = (1 - along) * _chance(near, exact, False, room)
                        chance += along * _chance(far, exact, False, room)
                        award[replicate, i] += half * chance
                        moment[replicate, i] += half * chance * room
                    left = right


@kernel
def _smooth(area: Floats, rows: Ints, room: Floats, bandwidth: Floats, result: Floats) -> None:
    for replicate in range(len(area)):
        for i in range(len(rows)):
            row, width = area[replicate, rows[i]], bandwidth[replicate, i]
            if width < 1e-4:
                continue
            first = max(math.ceil(room[i] - _KERNEL_REACH * width), 0)
            last = min(math.floor(room[i] + _KERNEL_REACH * width), len(row) - 2)
            for node in range(first, last + 1):
                mass = _up_to(row, node) - _up_to(row, node - 1)
                result[replicate, i] += mass * math.exp(-0.5 * ((node - room[i]) / width) ** 2)
            result[replicate, i] /= width * math.sqrt(2 * math.pi)
