"""Who gains and who loses if values are bid truthfully at a uniform price."""

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.values.cells import Cells


def incidence(
    cells: Cells, values: Floats, price: Floats, won: Floats, paid: Floats, bidders: int
) -> tuple[Floats, Floats]:
    """By row of values and by bidder: the truthful award, and the change in surplus.

    `price` is each row's truthful stop-out. `won` and the signed price `paid` are by cell.
    """
    award, change = np.zeros((2, len(values), bidders))
    demand = cells.first, cells.owner, cells.size.astype(np.float64), float(cells.supply)
    _add_up(*demand, won, paid, values, price, award, change)
    return award, change


@kernel
def _add_up(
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
