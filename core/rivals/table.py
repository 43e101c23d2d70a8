"""The law of rivals' demand, and the questions a bidder asks of it.

With S the rivals' demand in a row and quantities in shares of supply, a bidder wins its unit q
with probability G(q) = Pr(S ≤ supply − q). Rows are named by the numbers that `Requests` gave out,
and every answer has a first axis for the replicate.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.jit import kernel
from core.rivals.layout import Layout

# On an exact lattice, a position this near a node is on it.
_ON_NODE = 1e-9
# A chance this near 0 or 1 is that, to the transform's accuracy.
_SURE = 1e-10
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
        beyond = self.awards_beyond(requests[:, None], np.column_stack([start, end]))[:, :, 0]
        return np.clip((beyond[..., 0] - beyond[..., 1]) / (end - start), 0.0, 1.0)

    def awards_beyond(self, requests: Ints, quantity: Floats) -> Floats:
        """The integral of G from a quantity on: by item, its request and its quantity."""
        result = np.empty((len(self.area), *requests.shape, quantity.shape[1]))
        rows, room = np.ascontiguousarray(self._rows(requests)), self._room(quantity)
        scale = 1 / self.layout.lattice.nodes_per_supply
        _integrals(self.area, self._exact, rows, room, scale, result)
        return result

    def first_reaching(
        self, requests: Ints, first: Ints, last: Ints, start: Floats, end: Floats, target: Floats
    ) -> tuple[Ints, Floats]:
        """Climb rows of rising price until the mean of G reaches a target.

        Item i tries `requests[first[i]]` to `requests[last[i]]` against `target[replicate, i]`,
        unless that is NaN. Returns the place in `requests` (−1 for none) and the mean there.
        """
        place, reached = np.empty(target.shape, dtype=np.int64), np.empty(target.shape)
        rows, low, high = self._rows(requests), self._room(end), self._room(start)
        _climb(self.area, self._exact, rows, first, last, low, high, target, place, reached)
        return place, reached

    def weighted_chances(
        self, requests: Ints, weight: Floats, first: Ints, end: Ints, quantity: Floats
    ) -> Floats:
        """Item i sums the strict chance times `weight` over `requests[first[i]:end[i]]`."""
        result = np.zeros((len(self.area), len(first)))
        rows, room = self._rows(requests), self._room(quantity)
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
            for place in range(first[i], end[i]):
                chance = _chance(area[replicate, rows[place]], exact, True, room[i])
                result[replicate, i] += weight[place] * chance


@kernel
def _integrals(
    area: Floats, exact: bool, rows: Ints, room: Floats, scale: float, result: Floats
) -> None:
    """As `_integral`, with the nodes and their weights found once for all replicates."""
    last, points = area.shape[2] - 1, room.shape[1]
    place, weight = np.empty((len(room), points, 3), np.uint32), np.empty((len(room), points, 2))
    for i in range(len(room)):
        for j in range(points):
            position = max(room[i, j], 0.0)
            is_flat = exact or position <= 0.5
            node = min(math.floor(position if is_flat else position - 0.5), last - 1)
            bend = 0.0 if is_flat or node == last - 1 else (position - 0.5 - node) ** 2 / 2
            place[i, j] = node, node + 1, min(node + 2, last)
            weight[i, j] = position - node - bend, bend
    for replicate in range(len(area)):
        own = area[replicate]
        for i in range(len(rows)):
            for k in range(rows.shape[1]):
                row = np.uint64(rows[i, k])
                for j in range(points):
                    a, b = own[row, place[i, j, 0]], own[row, place[i, j, 1]]
                    c = own[row, place[i, j, 2]]
                    total = a + weight[i, j, 0] * (b - a) + weight[i, j, 1] * (c - b)
                    result[replicate, i, k, j] = total * scale


@kernel
def _climb(
    area: Floats,
    exact: bool,
    rows: Ints,
    first: Ints,
    last: Ints,
    low: Floats,
    high: Floats,
    target: Floats,
    place: Ints,
    reached: Floats,
) -> None:
    for replicate in range(len(area)):
        table = area[replicate]
        most = table[:, -1] - table[:, -2]
        for i in range(len(first)):
            wanted, found, best = target[replicate, i], -1, np.nan
            # The highest price comes first: if it falls short, so do the others.
            lower, upper, middle = first[i], last[i], last[i]
            while lower <= upper and wanted <= 1:
                is_in_reach = most[rows[middle]] >= wanted / 2
                mean = _mean(table[rows[middle]], exact, low[i], high[i]) if is_in_reach else 0.0
                if mean >= wanted:
                    found, best, upper = middle, mean, middle - 1
                else:
                    lower = middle + 1
                middle = (lower + upper) // 2
            place[replicate, i], reached[replicate, i] = found, best


@kernel
def _integrate(
    area: Floats, exact: bool, rows: Ints, ends: Floats, award: Floats, moment: Floats
) -> None:
    """In room, which falls as quantity rises.

    Between nodes both rows' chances and the weight that joins them are linear, so the integrals
    have closed forms about the middle of each stretch.
    """
    parts, last = rows.shape[1] - 1, area.shape[2] - 1
    shift, slanted = (0.0, 0.0) if exact else (0.5, 1.0)
    for replicate in range(len(area)):
        table = area[replicate]
        for i in range(len(rows)):
            length, total, first_moment = (ends[0, i] - ends[1, i]) / parts, 0.0, 0.0
            bottom, top = max(ends[1, i], ends[3, i], 0.0), min(ends[0, i], ends[2, i])
            if top <= bottom or _up_to(table[rows[i, 0]], int(top) + 1) < _SURE:
                continue
            if _up_to(table[rows[i, parts]], max(int(bottom) - 1, 0)) > 1 - _SURE:
                award[replicate, i] = top - bottom
                moment[replicate, i] = (top - bottom) * (top + bottom) / 2
                continue
            per_length = 1 / length
            for part in range(parts):
                near, far = rows[i, part], rows[i, part + 1]
                begins = ends[0, i] - part * length
                left, stop = max(begins - length, bottom), min(begins, top)
                node = math.floor(left - shift + _ON_NODE)
                while left < stop:
                    right = min(node + 1 + shift, stop)
                    width, middle = right - left, (left + right) / 2
                    here, after = min(max(node, 0), last - 1), min(node + 1, last - 1)
                    a = table[near, here + 1] - table[near, here]
                    b = table[far, here + 1] - table[far, here]
                    a_slope = (table[near, after + 1] - table[near, after] - a) * slanted
                    b_slope = (table[far, after + 1] - table[far, after] - b) * slanted
                    a += a_slope * (middle - shift - node)
                    b += b_slope * (middle - shift - node)
                    along, spread = (begins - middle) * per_length, width * width * (1 / 12)
                    mean = a + along * (b - a) - (b_slope - a_slope) * per_length * spread
                    slope = a_slope + along * (b_slope - a_slope) - (b - a) * per_length
                    total += width * mean
                    first_moment += width * (mean * middle + slope * spread)
                    left, node = right, node + 1
            award[replicate, i], moment[replicate, i] = total, first_moment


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
