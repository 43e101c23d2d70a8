"""Clears values that are bid truthfully: the uniform and Vickrey prices, and who gains by it."""

import numpy as np

from core.counterfactual._ranking import RankedValues
from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.values.cells import Cells


def truthful_prices(cells: Cells, ranking: RankedValues, floor: float) -> tuple[Floats, Floats]:
    """For each row of values, the stop-out and the average Vickrey price, as signed prices."""
    uniform, vickrey = np.full((2, len(ranking.values)), floor)
    if cells.size.sum() >= cells.supply:
        _price_truthfully(cells.owner, cells.size, cells.supply, *ranking, floor, uniform, vickrey)
    return uniform, vickrey


@kernel
def _price_truthfully(
    owner: Ints,
    size: Ints,
    supply: int,
    values: Floats,
    orders: Ints,
    floor: float,
    uniform: Floats,
    vickrey: Floats,
) -> None:
    """Fill in both prices. Ties go to whoever comes first, since neither depends on them."""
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


def incidence(
    cells: Cells, values: Floats, price: Floats, won: Floats, paid: Floats, bidders: int
) -> tuple[Floats, Floats]:
    """By row of values and by bidder: the truthful award, and the change in surplus.

    `price` is each row's truthful stop-out. `won` and the signed price `paid` are by cell.
    """
    award, change = np.zeros((2, len(values), bidders))
    demand = cells.first, cells.owner, cells.size.astype(np.float64), float(cells.supply)
    _award_truthfully(*demand, won, paid, values, price, award, change)
    return award, change


@kernel
def _award_truthfully(
    first: Ints,
    owner: Ints,
    size: Floats,
    supply: float,
    won: Floats,
    paid: Floats,
    values: Floats,
    prices: Floats,
    awards: Floats,
    changes: Floats,
) -> None:
    is_short, tied = size.sum() < supply, np.zeros(awards.shape[1])
    for row in range(len(values)):
        price = prices[row]
        for place in range(len(first) - 1):
            above, at, change = 0.0, 0.0, 0.0
            for cell in range(first[place], first[place + 1]):
                margin = values[row, cell] - price
                award = size[cell] if margin > 0 or is_short else 0.0
                above, at = above + award, at + (size[cell] - award if margin == 0 else 0.0)
                change += margin * (award - won[cell]) + (paid[cell] - price) * won[cell]
            bidder = owner[first[place]]
            awards[row, bidder], tied[bidder], changes[row, bidder] = above, at, change
        filled = min((supply - awards[row].sum()) / max(tied.sum(), 1.0), 1.0)
        for bidder in range(len(tied)):
            awards[row, bidder] += filled * tied[bidder]
