"""An upper bound on the surplus that the actual awards lose (Hortaçsu and McAdams, section 5)."""

import numpy as np

from core._arrays import Floats
from core.values._band import Band
from core.values._cells import Cells


def won_parts(cells: Cells, filled: Floats) -> Floats:
    """How much of each cell was won, given the filled share of each step."""
    place_in_step = np.arange(len(cells.step)) - np.searchsorted(cells.step, cells.step)
    share: Floats = np.clip(filled[cells.step] * cells.parts - place_in_step, 0.0, 1.0)
    return cells.size * share


def efficiency_loss(cells: Cells, band: Band, won: Floats) -> tuple[Floats, Floats]:
    """The most that reallocating could add: per unit sold, and as a share of the best surplus.

    Units won are valued at the band's low end, and units lost at its high end.
    """
    lost, sold = cells.size - won, won.sum()
    values = np.concatenate([band.low[:, won > 0], band.high[:, lost > 0]], axis=1)
    sizes = np.concatenate([won[won > 0], lost[lost > 0]])
    order = np.argsort(-values, axis=1)
    ranked = sizes[order]
    taken = np.clip(sold - (ranked.cumsum(axis=1) - ranked), 0.0, ranked)
    best = np.sum(taken * np.take_along_axis(values, order, axis=1), axis=1) / sold
    actual = np.sum(band.low * won, axis=1) / sold
    loss = np.where(best - actual > 1e-13 * np.abs(best), best - actual, 0.0)
    # In a procurement the surplus is minus a cost.
    return loss, loss / np.where(best == 0, np.nan, np.abs(best))
