"""Cells in order of value, which every way of clearing them starts from."""

from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools, Floats, Ints
from core.numerics.jit import kernel

_ALL_BUT_SIGN = 2**63 - 1


class RankedValues(NamedTuple):
    """Values by replicate and cell, and each replicate's cells from the highest value down."""

    values: Floats
    order: Ints


def ranked(values: Floats, like: RankedValues | None = None) -> RankedValues:
    """Rank each row. One that the order of `like` fits keeps it, as most do under another cap."""
    if like is None:
        return RankedValues(values, _descending(values))
    is_upset, order = np.zeros(len(values), dtype=np.bool_), like.order
    _find_upsets(values, order, is_upset)
    if is_upset.any():
        order = order.copy()
        order[is_upset] = _descending(values[is_upset])
    return RankedValues(values, order)


def _descending(values: Floats) -> Ints:
    """Each row's order. Sorting keys that carry their places is much quicker than `np.argsort`."""
    keys, mask = np.empty(values.shape), (1 << values.shape[1].bit_length()) - 1
    _pack(values, mask, keys, keys.view(np.int64))
    order = keys.view(np.int64)
    order.sort(axis=1)
    _unpack(values, mask, order)
    return order


@kernel
def _pack(values: Floats, mask: int, keys: Floats, bits: Ints) -> None:
    """Make integer keys that sort as −values do, with each cell's place in the lowest bits.

    `bits` is a view of `keys`. Floats are in the order of their bits, once a negative's are
    flipped.
    """
    for row in range(len(values)):
        for cell in range(values.shape[1]):
            keys[row, cell] = -values[row, cell]
        for cell in range(values.shape[1]):
            own = bits[row, cell]
            bits[row, cell] = (own ^ ((own >> 63) & _ALL_BUT_SIGN)) & ~mask | cell


@kernel
def _unpack(values: Floats, mask: int, orders: Ints) -> None:
    """Turn sorted keys into places, and order values that differ only in the bits given up."""
    for row in range(len(values)):
        value, order, last = values[row], orders[row], np.inf
        for place in range(len(order)):
            cell = order[place] & mask
            if value[cell] <= last:
                last = value[cell]
            else:
                while place and value[order[place - 1]] < value[cell]:
                    order[place] = order[place - 1]
                    place -= 1
            order[place] = cell


@kernel
def _find_upsets(values: Floats, orders: Ints, is_upset: Bools) -> None:
    for row in range(len(values)):
        previous, rises = np.inf, False
        for cell in orders[row]:
            rises |= values[row, cell] > previous
            previous = values[row, cell]
        is_upset[row] = rises
