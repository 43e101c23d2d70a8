"""Both formats on sets of bidders drawn anew, each with its bid and its values."""

from collections.abc import Callable, Sequence

import numpy as np

from core.auction import Auction
from core.auction.formats import format_named
from core.counterfactual._drawn_clearing import clear_draws
from core.counterfactual._ranking import RankedValues, ranked
from core.numerics.arrays import LANES, Floats, Ints
from core.numerics.jit import kernel
from core.rivals.groups import in_order_of_bids
from core.rivals.pool import seeded
from core.values.cells import Cells

NO_GAP = 1e-13
"""Prices that differ by less than this share differ by rounding alone."""
# So many draws are cleared together.
_GROUP = 4 * LANES
# The seed's stream, apart from the bootstrap's.
_STREAM = 2**32
# Cells times draws, short enough to cancel.
_ENTRIES_AT_ONCE = 2**27


class ExAnte:
    """Draws an auction's bidders with replacement, within groups, once for all replicates."""

    def __init__(
        self,
        auction: Auction,
        cells: Cells,
        groups: Sequence[str],
        draws: int,
        seed: int,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        self._check, generator = check, seeded([auction.name], seed, _STREAM)
        self._cells, self._floor = cells, float(auction.scale.signed_price(auction.floor_level))
        self.copies = np.zeros((len(auction.bidders), draws))
        """By bidder and draw, how often it is drawn."""
        competitors = in_order_of_bids(auction)
        labels = np.array(groups)[competitors]
        for label in dict.fromkeys(labels):
            members = competitors[labels == label]
            evenly = np.full(len(members), 1 / len(members))
            self.copies[members] = generator.multinomial(len(members), evenly, draws).T
        self._size = cells.size.astype(np.float64)
        demand = np.bincount(cells.owner, self._size, len(auction.bidders))
        is_short = (demand[:, None] * self.copies).sum(axis=0) < cells.supply
        self._ceiling = np.where(is_short, self._floor, np.inf)
        padded = np.pad(self.copies, ((0, 0), (0, -draws % _GROUP)), mode="edge")
        self._grouped = padded.reshape(len(padded), -1, _GROUP).transpose(1, 0, 2).copy()
        bids = ranked(cells.bid[None])
        last = self.marginal_cells(bids)
        format, lowest = format_named(auction.format), cells.bid[last[0]]
        sold = np.minimum((demand[:, None] * self.copies).sum(axis=0), cells.supply)
        average = lowest + self._bid_above(lowest) / sold
        if format.caps_at_average:
            price = average - self._bid_above(average) / sold
        else:
            weight = format.required_stop_out_weight()
            price = weight * self.stop_outs(bids, last)[0] + (1 - weight) * average
        self.actual_price: Floats = price
        """By draw, the average signed price paid under the auction's own format."""

    def marginal_cells(self, ranking: RankedValues) -> Ints:
        """By row and by draw, the last cell that wins anything."""
        cells, order = self._cells, ranking.order
        last = np.empty((len(order), len(self._grouped) * _GROUP), np.int64)
        size = max(_ENTRIES_AT_ONCE // (order.size * _GROUP), 1)
        for first in range(0, len(self._grouped), size):
            self._check()
            copies = self._grouped[first : first + size]
            clear_draws(cells.owner, self._size, float(cells.supply), copies, order, first, last)
        return np.ascontiguousarray(last[:, : self.copies.shape[1]])

    def stop_outs(self, ranking: RankedValues, marginal_cells: Ints) -> Floats:
        """By row and by draw."""
        return np.minimum(np.take_along_axis(ranking.values, marginal_cells, 1), self._ceiling)

    def mean_gains(self, ranking: RankedValues, marginal_cells: Ints) -> tuple[Floats, Floats]:
        """By row, over the draws: the stop-out less the actual price, and that as a share."""
        gaps, shares = np.empty((2, len(marginal_cells)))
        _mean_gains(ranking.values, marginal_cells, self._ceiling, self.actual_price, gaps, shares)
        return gaps, shares

    def _bid_above(self, lowest: Floats) -> Floats:
        """By draw, the area under the demand above a price."""
        cells, (prices, place) = self._cells, np.unique(lowest, return_inverse=True)
        above = cells.by_bidder(
            np.maximum(cells.bid - prices[:, None], 0) * self._size, len(self.copies)
        )
        area: Floats = np.sum(above[place] * self.copies.T, axis=1)
        return area


@kernel
def _mean_gains(
    values: Floats, cells: Ints, ceiling: Floats, actual: Floats, gaps: Floats, shares: Floats
) -> None:
    for row in range(len(cells)):
        gap_sum = share_sum = 0.0
        for draw in range(len(ceiling)):
            gap, size = (
                min(values[row, cells[row, draw]], ceiling[draw]) - actual[draw],
                abs(actual[draw]),
            )
            gap = gap if abs(gap) > NO_GAP * size else 0.0
            gap_sum, share_sum = gap_sum + gap, share_sum + (gap / size if size else np.nan)
        gaps[row], shares[row] = gap_sum / len(ceiling), share_sum / len(ceiling)
