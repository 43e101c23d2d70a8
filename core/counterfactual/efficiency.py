"""An upper bound on the surplus that the actual awards lose (Hortaçsu and McAdams, section 5)."""

import numpy as np

from core.counterfactual._ranking import RankedValues
from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.values.cells import Cells


def won_parts(cells: Cells, filled: Floats) -> Floats:
    """How much of each cell was won, given the filled share of each step."""
    place_in_step = np.arange(len(cells.step)) - np.searchsorted(cells.step, cells.step)
    share: Floats = np.clip(filled[cells.step] * cells.parts - place_in_step, 0.0, 1.0)
    return cells.size * share


def realised_efficiency_loss(
    cells: Cells, low: RankedValues, high: RankedValues, won: Floats
) -> tuple[Floats, Floats]:
    """The most that moving the actual awards could add: a unit, and as a share of the best.

    Units won are valued at the band's low end, and units lost at its high end.
    """
    actual, gain = np.empty((2, len(low.values)))
    _swap(won, cells.size - won, *low, *high, actual, gain)
    best = actual + gain
    gain = np.where(gain > 1e-13 * np.abs(best), gain, 0.0)
    # In a procurement the surplus is minus a cost.
    return gain / won.sum(), gain / np.where(best == 0, np.nan, np.abs(best))


@kernel
def _swap(
    won: Floats,
    lost: Floats,
    low: Floats,
    low_order: Ints,
    high: Floats,
    high_order: Ints,
    actual: Floats,
    gain: Floats,
) -> None:
    """Move the least valued units won to the most valued units lost, while that gains."""
    count = len(won)
    givers, takers = np.empty(count + 1, dtype=np.int64), np.empty(count + 1, dtype=np.int64)
    for row in range(len(low)):
        winners, losers, worth = 0, 0, 0.0
        for place in range(count):
            givers[winners], takers[losers] = low_order[row, -1 - place], high_order[row, place]
            winners += won[givers[winners]] > 0
            losers += lost[takers[losers]] > 0
            worth += low[row, place] * won[place]
        giver, taker, given, taken, total = 0, 0, 0.0, 0.0, 0.0
        while giver < winners and taker < losers:
            margin = high[row, takers[taker]] - low[row, givers[giver]]
            if margin <= 0:
                break
            spare, wanted = won[givers[giver]] - given, lost[takers[taker]] - taken
            total += margin * min(spare, wanted)
            runs_out = spare <= wanted
            given, taken = (0.0, taken + spare) if runs_out else (given + wanted, 0.0)
            giver, taker = giver + runs_out, taker + (not runs_out)
        actual[row], gain[row] = worth, total
