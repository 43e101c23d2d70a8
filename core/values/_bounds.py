"""Bounds on values in a pay-as-bid auction: Hortaçsu and McAdams (2010), Proposition 1.

The bidder did not raise the head of a step, which limits its value from above, and did not
lower the tail, which limits it from below.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from core._arrays import Floats, Ints
from core.auction import Auction
from core.rivals._layout import make_layout
from core.rivals._pool import Pool
from core.rivals._table import DemandTable
from core.values._cells import Cells

_TIED_SHARE = {"split": Fraction(1, 2), "lost": Fraction(1)}
# Keeps rounding from deciding a gain in chance that equals `min_probability`.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False, kw_only=True)
class RawBounds:
    """Signed prices by replicate and cell; NaN where not identified."""

    low: Floats
    high: Floats
    widened_high: Floats
    """Where `high` is not identified, the bound from the smallest larger raise that is."""


class BoundsEstimator:
    """Fixes the deviations of one auction's bids, then prices them under any table of rivals."""

    def __init__(
        self,
        auction: Auction,
        cells: Cells,
        pool: Pool,
        *,
        delta: int,
        ties: str,
        min_probability: float,
        nodes: int | None = None,
    ) -> None:
        level = auction.level[cells.step]
        highest, lowest = (limit[cells.step] for limit in _limits(auction, pool, delta))
        raised, lowered = np.minimum(level + delta, highest), np.maximum(level - delta, lowest)
        self.layout = make_layout(
            pool, np.concatenate([level, raised, lowered, highest]), _TIED_SHARE[ties], nodes
        )
        self._least_gain = max(min_probability - _ROUNDING, _ROUNDING)
        self._bid = cells.bid
        self._row, self._raised_row, self._lowered_row = map(
            self.layout.rows, (level, raised, lowered)
        )
        self._raise = auction.scale.signed_price(raised) - cells.bid
        self._cut = cells.bid - auction.scale.signed_price(lowered)

        step_end = auction.cumulative_lots[cells.step] * cells.parts
        step_start = step_end - auction.lots[cells.step] * cells.parts
        self._head = step_start / cells.supply, cells.end / cells.supply
        self._tail = cells.start / cells.supply, step_end / cells.supply

        # A wider raise may go to any level that the table has a row for anyway.
        rungs = self.layout.levels
        self._rung_price = auction.scale.signed_price(rungs)
        self._rung_range = np.searchsorted(rungs, raised) + 1, np.searchsorted(rungs, highest)

    def estimate(self, table: DemandTable) -> RawBounds:
        head = table.mean_chance(self._row, *self._head)
        gain = self._identified(table.mean_chance(self._raised_row, *self._head) - head)
        high = self._bid + self._raise * (1 + head / gain)

        lowered_tail = table.mean_chance(self._lowered_row, *self._tail)
        loss = self._identified(table.mean_chance(self._row, *self._tail) - lowered_tail)
        low = self._bid + self._cut * lowered_tail / loss

        target = np.where(np.isnan(high), head + self._least_gain, np.nan)
        rung, reached = table.first_reaching(
            self.layout.row_of_level, *self._rung_range, *self._head, target
        )
        widened = self._bid + (self._rung_price[rung] - self._bid) * reached / (reached - head)
        return RawBounds(low=low, high=high, widened_high=widened)

    def _identified(self, change: Floats) -> Floats:
        return np.where(change >= self._least_gain, change, np.nan)


def _limits(auction: Auction, pool: Pool, delta: int) -> tuple[Ints, Ints]:
    """How far each step can move before it meets its neighbour, or the reserve."""
    level = auction.level
    has_step_above = np.diff(auction.owner, prepend=-1) == 0
    has_step_below = np.roll(has_step_above, -1)
    above_everyone = np.maximum(level + delta, pool.level[0] + 1)
    bottom = level - delta if auction.reserve_level is None else math.ceil(auction.reserve_level)
    return (
        np.where(has_step_above, np.roll(level, 1), above_everyone),
        np.where(has_step_below, np.roll(level, -1), bottom),
    )
