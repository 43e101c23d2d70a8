"""Cells in order of value, which every way of clearing them starts from."""

from typing import NamedTuple

import numpy as np

from core._arrays import Bools, Floats, Ints
from core._jit import kernel


class Ranked(NamedTuple):
    """By replicate."""

    values: Floats
    order: Ints
    """The cells from the highest value down."""


def ranked(values: Floats, like: Ranked | None = None) -> Ranked:
    """Rows that the order of `like` also fits keep it. Clipping at a cap seldom changes it."""
    if like is None:
        return Ranked(values, np.argsort(-values, axis=1))
    is_upset, order = np.zeros(len(values), dtype=np.bool_), like.order
    _find_upsets(values, order, is_upset)
    if is_upset.any():
        order = order.copy()
        order[is_upset] = np.argsort(-values[is_upset], axis=1)
    return Ranked(values, order)


@kernel
def _find_upsets(values: Floats, orders: Ints, is_upset: Bools) -> None:
    for row in range(len(values)):
        previous, rises = np.inf, False
        for cell in orders[row]:
            rises |= values[row, cell] > previous
            previous = values[row, cell]
        is_upset[row] = rises
