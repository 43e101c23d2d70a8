"""Bounds on values in a pay-as-bid auction: Hortaçsu and McAdams (2010), Proposition 1.

The bidder did not raise the head of a step, which limits its value from above, and did not
lower the tail, which limits it from below. For the cell [u, w] of a step [a, b] at price p, the
head is [a, w] and the tail is [u, b]. I(x, y; p) is the integral of G(q; p) from x to y.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.auction.formats import PAY_AS_BID
from core.numerics.arrays import Floats, Ints, aligned
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.resample import Resample
from core.values import _bounding
from core.values.band import Band
from core.values.cells import Cells
from core.values.estimator import Method, RawValues, Task

_TIED = {"split": ALL_TIED // 2, "lost": ALL_TIED}


@dataclass(frozen=True, eq=False, kw_only=True)
class RawBounds(RawValues):
    """Holds the bounds as signed prices, by cell and replicate, and NaN where not identified.

    The replicates are padded to fill whole vectors, so only the first `replicates` count.
    """

    cells: Cells
    easing: Floats
    """By cell, the price by which the band is widened for the rationing of ties."""
    replicates: int
    low: Floats
    high: Floats
    widened_high: Floats
    """Where `high` is not identified, this is the bound from the least raise that is."""

    def cell_ends(self) -> tuple[Floats, Floats]:
        return self.low.T[: self.replicates], self.high.T[: self.replicates]

    def bands(self, caps: Sequence[float]) -> list[Band]:
        return [self._band(cap) for cap in caps]

    def _band(self, cap: float) -> Band:
        """Fills gaps, clips, makes both ends fall, swaps them where they cross, and eases them.

        The cap never cuts below a bid, since a unit is worth at least what was offered for it.
        """
        cells, shape = self.cells, (self.replicates, len(self.low))
        low, high, status = np.empty(shape), np.empty(shape), np.empty(shape, dtype=np.int8)
        raw = self.low, self.high, self.widened_high
        _bounding.make_band(
            cells.first, cells.bid, self.easing, float(cap), *raw, low, high, status
        )
        return Band(low=low, high=high, status=status)


class BoundsEstimator:
    """Fixes the deviations of one auction's bids, then prices them under any table of rivals."""

    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs, cells = task, task.beliefs, task.cells
        auction, tied_parts = beliefs.auction, _TIED[task.settings.ties]
        level, view = auction.level, beliefs.step_views
        highest, lowest = _limits(task)
        raised = np.minimum(level + task.delta, highest)
        lowered = np.maximum(level - task.delta, lowest)
        end, prices = task.ends, [level, raised, lowered]
        self._rows = requests.add(beliefs.views, view, prices, tied_parts, end).T
        self._raise = auction.scale.signed_price(raised) - task.bids
        self._cut = task.bids - auction.scale.signed_price(lowered)

        # One size for a whole bid, so that easing keeps its band from rising.
        top = level[np.searchsorted(auction.owner, cells.owner)]
        tick = auction.scale.signed_price(top + 1) - auction.scale.signed_price(top)
        self._easing = task.settings.easing * tick

        self._knots = cells.knots / (beliefs.base * cells.parts)
        self._head = self._knots[cells.step, 0], self._knots[:, 1:].ravel()

        # A wider raise may go to any level that the bidder's view has a row for anyway.
        levels, place = np.unique([level, raised, lowered, highest], return_inverse=True)
        keys = view * len(levels) + place.reshape(4, -1)
        wider, (_, raised_key, _, highest_key) = np.unique(keys), keys
        wider_view, wider_level = wider // len(levels), levels[wider % len(levels)]
        first, last = np.searchsorted(wider, raised_key) + 1, np.searchsorted(wider, highest_key)
        up_to = np.zeros(len(wider))
        for step in np.argsort(end).tolist():
            up_to[first[step] : last[step] + 1] = end[step]
        self._wider_rows = requests.add(beliefs.views, wider_view, wider_level, tied_parts, up_to)
        self._wider_price = auction.scale.signed_price(wider_level)
        self._wider_range = first[cells.step], last[cells.step]

    def estimate(self, resample: Resample) -> RawBounds:
        table, task, cells = resample.table, self._task, self._task.cells
        beyond, least = table.awards_beyond_in_lanes(self._rows, self._knots), task.least_change
        low, high, target = aligned(3, len(cells.step), beyond.shape[3])
        moves = np.ascontiguousarray(task.bids), self._raise, self._cut
        _bounding.bound(beyond, self._knots, *moves, least, low, high, target)
        price, widened = table.first_reaching(
            self._wider_rows, *self._wider_range, *self._head, target, self._wider_price
        )
        _bounding.widen(cells.bid, price, target, least, widened)
        return RawBounds(
            cells=cells,
            easing=self._easing,
            replicates=table.replicates,
            low=low,
            high=high,
            widened_high=widened,
        )


BOUNDS = Method(
    name="bounds",
    label="Bounds",
    description="Values are bounded by the condition that no bidder would gain from moving part of "
    "a step up or down in price (Hortaçsu and McAdams 2010, Proposition 1). The band is widened "
    "for the rationing of ties, by about a tick each way unless the settings say otherwise.",
    formats=(PAY_AS_BID,),
    estimator=BoundsEstimator,
    reads=("delta", "ties", "easing"),
    fills_with_bounds=True,
    rows_in_step=3,
)


def _limits(task: Task) -> tuple[Ints, Ints]:
    """Gives each step's highest and lowest level: those of its neighbours, or the reserve."""
    auction = task.beliefs.auction
    level, reserve = auction.level, auction.reserve_level
    above_everyone = np.maximum(level + task.delta, task.beliefs.pool.levels[-1] + 1)
    bottom = level - task.delta if reserve is None else math.ceil(reserve)
    return (
        np.where(np.roll(auction.has_next, 1), np.roll(level, 1), above_everyone),
        np.where(auction.has_next, np.roll(level, -1), bottom),
    )
