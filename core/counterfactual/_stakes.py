"""Who gains and who loses if values are bid truthfully at a uniform price."""

import numpy as np

from core._arrays import Floats
from core.values._cells import Cells, by_owner


def stakes(
    cells: Cells, values: Floats, price: Floats, won: Floats, paid: Floats, bidders: int
) -> tuple[Floats, Floats]:
    """By row of values and by bidder: the truthful award, and the change in surplus.

    `price` is each row's truthful stop-out. `won` and the signed price `paid` are by cell.
    """
    margin = values - price[:, None]
    above, tied = cells.size * (margin > 0), cells.size * (margin == 0)
    left = cells.supply - above.sum(axis=1, keepdims=True)
    award = above + tied * np.minimum(left / np.maximum(tied.sum(axis=1, keepdims=True), 1), 1)
    if cells.size.sum() < cells.supply:
        award[:] = cells.size
    change = margin * (award - won) + (paid - price[:, None]) * won
    return by_owner(cells.owner, award, bidders), by_owner(cells.owner, change, bidders)
