"""Prices when everyone bids their values: the uniform price, and Vickrey's."""

import numpy as np

from core.counterfactual._ranking import RankedValues
from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.values.cells import Cells


def truthful_prices(cells: Cells, ranking: RankedValues, floor: float) -> tuple[Floats, Floats]:
    """For each row of values, the stop-out and the average Vickrey price, as signed prices."""
    uniform, vickrey = np.full((2, len(ranking.values)), floor)
    if cells.size.sum() >= cells.supply:
        _clear(cells.owner, cells.size, cells.supply, *ranking, floor, uniform, vickrey)
    return uniform, vickrey


@kernel
def _clear(
    owner: Ints,
    size: Ints,
    supply: int,
    values: Floats,
    orders: Ints,
    floor: float,
    uniform: Floats,
    vickrey: Floats,
) -> None:
    """Ties go to whoever comes first: neither price depends on how they are broken."""
    won = np.empty(owner[-1] + 1, dtype=np.int64)
    for replicate in range(len(values)):
        value, order = values[replicate], orders[replicate]
        won[:] = 0
        unsold, marginal, left = supply, -1, 0
        while unsold > 0:
            marginal += 1
            cell = order[marginal]
            taken = min(size[cell], unsold)
            won[owner[cell]] += taken
            unsold, left = unsold - taken, size[cell] - taken
        price = value[order[marginal]]

        # Summing discounts on the uniform price keeps Vickrey's from rounding above it.
        discount = 0.0
        for bidder in range(len(won)):
            unpaid = won[bidder]
            for place in range(marginal, len(order)):
                if unpaid == 0:
                    break
                cell = order[place]
                if owner[cell] != bidder:
                    taken = min(left if place == marginal else size[cell], unpaid)
                    discount += taken * (price - value[cell])
                    unpaid -= taken
            discount += unpaid * max(price - floor, 0.0)
        uniform[replicate] = price
        vickrey[replicate] = price - discount / supply
