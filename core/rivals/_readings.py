"""The kernels behind the methods of `DemandTable`, which say what the arguments are.

A row is named by its origin. *Room* is the most that rivals may demand, in nodes of the lattice.
"""

import math
from typing import Any

import numpy as np

from core.numerics.arrays import LANES, Floats, Ints
from core.numerics.jit import kernel
from core.numerics.lanes import all_below, filled, if_below, put, real_at

# On an exact lattice, a position this near a node is on it.
_ON_NODE = 1e-9
# A chance this near 0 or 1 is that, to the transform's accuracy.
_SURE = 1e-10
_KERNEL_REACH = 6.0


@kernel
def _up_to(area: Floats, columns: int, row: int, replicate: int, node: int) -> float:
    at = row + min(node, columns - 1)
    return float(area[at + 1, replicate] - area[at, replicate]) if node >= 0 else 0.0


@kernel
def _reading(columns: int, exact: bool, position: float) -> tuple[int, int, float, float]:
    """How to integrate Pr(S ≤ x) to `position`: the first and last node, and two rises' weights.

    On a split lattice the distribution function is linear between the midpoints of nodes.
    """
    position = max(position, 0.0)
    is_flat = exact or position <= 0.5
    node = min(math.floor(position if is_flat else position - 0.5), columns - 1)
    bend = 0.0 if is_flat or node == columns - 1 else (position - 0.5 - node) ** 2 / 2
    return node, min(node + 2, columns), position - node - bend, bend


@kernel
def _integral(area: Floats, row: int, block: int, reading: tuple[int, int, float, float]) -> Any:
    """The integral that a `_reading` describes, for a block of replicates or a lone one."""
    (node, last, near, far), blocks = reading, area.shape[1] // LANES
    if blocks:
        at, end = (row + node) * blocks + block, (row + last) * blocks + block
        a, b, c = real_at(area, at), real_at(area, at + blocks), real_at(area, end)
    else:
        a, b = filled(area[row + node, 0]), filled(area[row + node + 1, 0])
        c = filled(area[row + last, 0])
    return a + (b - a) * near + (c - b) * far


@kernel
def sum_chances(
    area: Floats,
    columns: int,
    exact: bool,
    strict: bool,
    rows: Ints,
    weight: Floats,
    first: Ints,
    end: Ints,
    room: Floats,
    result: Floats,
) -> None:
    for i in range(len(first)):
        nudged = room[i] - _ON_NODE if strict else room[i] + _ON_NODE
        # The chance up to a node of a split lattice holds half a node further on.
        shifted = max(room[i] - 0.5, 0.0)
        node = math.floor(nudged if exact else shifted)
        part = 0.0 if exact else shifted - node
        for place in range(first[i], end[i] if nudged >= 0 else 0):
            for replicate in range(len(result)):
                chance = (1 - part) * _up_to(area, columns, rows[place], replicate, node)
                chance += part * _up_to(area, columns, rows[place], replicate, node + 1)
                result[replicate, i] += weight[place] * min(max(chance, 0.0), 1.0)


@kernel
def integrals(
    area: Floats, columns: int, exact: bool, rows: Ints, room: Floats, scale: float, result: Floats
) -> None:
    prices, points, blocks = rows.shape[1], room.shape[1], result.shape[3] // LANES
    for i in range(len(rows)):
        for j in range(points):
            node, last, near, far = reading = _reading(columns, exact, room[i, j])
            for k in range(prices):
                row, at = rows[i, k], ((i * prices + k) * points + j) * blocks
                for block in range(blocks):
                    put(result, at + block, _integral(area, row, block, reading) * scale)
                if not blocks:
                    a, b, c = area[row + node, 0], area[row + node + 1, 0], area[row + last, 0]
                    result[i, k, j, 0] = (a + (b - a) * near + (c - b) * far) * scale


@kernel
def climb(
    area: Floats,
    columns: int,
    exact: bool,
    rows: Ints,
    first: Ints,
    last: Ints,
    low: Floats,
    high: Floats,
    target: Floats,
    label: Floats,
    found: Floats,
    reached: Floats,
) -> None:
    """Bisect for the first row at which every replicate that can succeed does, then walk back."""
    blocks = target.shape[1] // LANES
    for i in range(len(first)):
        bottom, top = _reading(columns, exact, low[i]), _reading(columns, exact, high[i])
        per_length = 1 / (high[i] - low[i])
        for block in range(blocks):
            # Whatever cannot succeed wants NaN, which is below nothing and above nothing.
            wanted, own, best = real_at(target, i * blocks + block), filled(np.nan), filled(np.nan)
            lower, upper, middle, is_first = first[i], last[i], last[i], True
            while lower <= upper and not all_below(wanted, 0.0):
                mean = _integral(area, rows[middle], block, top)
                mean = (mean - _integral(area, rows[middle], block, bottom)) * per_length
                if is_first:
                    wanted, is_first = if_below(mean, wanted, np.nan, wanted), False
                if all_below(if_below(mean, wanted, 1.0, 0.0), 1.0):
                    upper = middle - 1
                else:
                    lower = middle + 1
                middle = (lower + upper) // 2
            for place in range(min(lower, last[i]), first[i] - 1, -1):
                if all_below(wanted, 0.0):
                    break
                mean = _integral(area, rows[place], block, top)
                mean = (mean - _integral(area, rows[place], block, bottom)) * per_length
                wanted = if_below(mean, wanted, np.nan, wanted)
                own = if_below(wanted, np.inf, label[place], own)
                best = if_below(wanted, np.inf, if_below(mean, 1.0, mean, 1.0), best)
            put(found, i * blocks + block, own)
            put(reached, i * blocks + block, best)


@kernel
def integrate(
    area: Floats, columns: int, exact: bool, rows: Ints, ends: Floats, award: Floats, moment: Floats
) -> None:
    """Add the integrals of W and of room × W to `award` and `moment`.

    Between nodes both rows' chances and the weight that joins them are linear, so the integrals
    have closed forms about the middle of each stretch.
    """
    parts, replicates = rows.shape[1] - 1, award.shape[1]
    shift, slanted = (0.0, 0.0) if exact else (0.5, 1.0)
    for i in range(len(rows)):
        length = (ends[0, i] - ends[1, i]) / parts
        bottom, top = max(ends[1, i], ends[3, i], 0.0), min(ends[0, i], ends[2, i])
        most, least = 0.0, 1.0
        for r in range(replicates if top > bottom else 0):
            most = max(most, _up_to(area, columns, rows[i, 0], r, int(top) + 1))
            least = min(least, _up_to(area, columns, rows[i, parts], r, max(int(bottom) - 1, 0)))
        if most < _SURE:
            continue
        if least > 1 - _SURE:
            for r in range(replicates):
                award[i, r], moment[i, r] = top - bottom, (top - bottom) * (top + bottom) / 2
            continue
        per_length = 1 / length
        for part in range(parts):
            near, far = np.uint64(rows[i, part]), np.uint64(rows[i, part + 1])
            begins, one = ends[0, i] - part * length, np.uint64(1)
            left, stop = max(begins - length, bottom), min(begins, top)
            node = math.floor(left - shift + _ON_NODE)
            while left < stop:
                right = min(node + 1 + shift, stop)
                width, middle = right - left, (left + right) / 2
                here = np.uint64(min(max(node, 0), columns - 1))
                after = np.uint64(min(node + 1, columns - 1))
                along, spread = (begins - middle) * per_length, width * width * (1 / 12)
                for r in range(replicates):
                    a = area[near + here + one, r] - area[near + here, r]
                    b = area[far + here + one, r] - area[far + here, r]
                    a_slope = (area[near + after + one, r] - area[near + after, r] - a) * slanted
                    b_slope = (area[far + after + one, r] - area[far + after, r] - b) * slanted
                    a += a_slope * (middle - shift - node)
                    b += b_slope * (middle - shift - node)
                    mean = a + along * (b - a) - (b_slope - a_slope) * per_length * spread
                    slope = a_slope + along * (b_slope - a_slope) - (b - a) * per_length
                    award[i, r] += width * mean
                    moment[i, r] += width * (mean * middle + slope * spread)
                left, node = right, node + 1


@kernel
def smooth(
    area: Floats, columns: int, rows: Ints, room: Floats, bandwidth: Floats, result: Floats
) -> None:
    for i in range(len(rows)):
        for replicate in range(len(result)):
            row, width = rows[i], bandwidth[replicate, i]
            if width < 1e-4:
                continue
            first = max(math.ceil(room[i] - _KERNEL_REACH * width), 0)
            last = min(math.floor(room[i] + _KERNEL_REACH * width), columns - 1)
            for node in range(first, last + 1):
                mass = _up_to(area, columns, row, replicate, node)
                mass -= _up_to(area, columns, row, replicate, node - 1)
                result[replicate, i] += mass * math.exp(-0.5 * ((node - room[i]) / width) ** 2)
            result[replicate, i] /= width * math.sqrt(2 * math.pi)
