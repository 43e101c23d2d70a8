"""Both formats on sets of bidders drawn anew, each with its bid and its values."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.formats import format_named
from core.counterfactual._ranking import RankedValues, ranked
from core.numerics.arrays import LANES, Floats, Ints
from core.numerics.jit import kernel
from core.numerics.lanes import if_below, put, real_at
from core.rivals.groups import in_order_of_bids
from core.rivals.pool import seeded
from core.values.cells import Cells

# Prices that differ by less than this share differ by rounding alone.
_NO_GAP = 1e-13
# So many draws are cleared together.
_GROUP = 4 * LANES
# This keeps the random numbers apart from the bootstrap's.
_STREAM = 2**32
# One call clears at most so many cells times draws, so that it can soon be cancelled.
_ENTRIES_AT_ONCE = 2**27
# After so many cells, it is worth asking whether every draw has cleared.
_STRETCH = 32


def price_gap(price: Floats, actual: Floats | float) -> Floats:
    """The price less the actual one, and zero where they differ by rounding alone."""
    gap = price - actual
    gap[np.abs(gap) <= _NO_GAP * np.abs(actual)] = 0.0
    return gap


class Redrawn(NamedTuple):
    """The average signed price under the actual format and under truthful bids, by draw."""

    actual: Floats
    truthful: Floats
    """The truthful stop-out, by end of the band and then by draw."""

    @property
    def gaps(self) -> Floats:
        return price_gap(self.truthful, self.actual)

    @property
    def gains(self) -> Floats:
        return self.gaps / np.where(self.actual == 0, np.nan, np.abs(self.actual))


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
        """How often each bidder is drawn, by bidder and draw."""
        competitors = in_order_of_bids(auction)
        labels = np.array(groups)[competitors]
        for label in dict.fromkeys(labels):
            members = competitors[labels == label]
            evenly = np.full(len(members), 1 / len(members))
            self.copies[members] = generator.multinomial(len(members), evenly, draws).T
        self._size = cells.size.astype(np.float64)
        demand = np.bincount(cells.owner, self._size, len(auction.bidders))
        asked = (demand[:, None] * self.copies).sum(axis=0)
        self._ceiling = np.where(asked < cells.supply, self._floor, np.inf)
        padded = np.pad(self.copies, ((0, 0), (0, -draws % _GROUP)), mode="edge")
        self._grouped = padded.reshape(len(padded), -1, _GROUP).transpose(1, 0, 2).copy()
        bids = ranked(cells.bid[None])
        last = self.marginal_cells(bids)
        format, lowest = format_named(auction.format), cells.bid[last[0]]
        sold = np.minimum(asked, cells.supply)
        average = lowest + self._bid_above(lowest) / sold
        if format.caps_at_average:
            price = average - self._bid_above(average) / sold
        else:
            weight = format.required_stop_out_weight()
            price = weight * self._stop_outs(bids, last)[0] + (1 - weight) * average
        self.actual_price: Floats = price
        """By draw, the average signed price paid under the auction's own format."""

    def redrawn(self, values: Floats) -> Redrawn:
        """Clear every draw with each row of `values` bid truthfully."""
        ranking = ranked(values)
        return Redrawn(self.actual_price, self._stop_outs(ranking, self.marginal_cells(ranking)))

    def marginal_cells(self, ranking: RankedValues) -> Ints:
        """The last cell that wins anything, by row of the ranking and by draw."""
        cells, order = self._cells, ranking.order
        last = np.empty((len(order), len(self._grouped) * _GROUP), np.int64)
        size = max(_ENTRIES_AT_ONCE // (order.size * _GROUP), 1)
        for first in range(0, len(self._grouped), size):
            self._check()
            copies = self._grouped[first : first + size]
            _clear_draws(cells.owner, self._size, float(cells.supply), copies, order, first, last)
        return np.ascontiguousarray(last[:, : self.copies.shape[1]])

    def _stop_outs(self, ranking: RankedValues, marginal_cells: Ints) -> Floats:
        return np.minimum(np.take_along_axis(ranking.values, marginal_cells, 1), self._ceiling)

    def mean_gains(self, ranking: RankedValues, marginal_cells: Ints) -> tuple[Floats, Floats]:
        """Each row's mean gap from the actual price to the stop-out, and its mean as a share."""
        gaps, shares = np.empty((2, len(marginal_cells)))
        _mean_gains(ranking.values, marginal_cells, self._ceiling, self.actual_price, gaps, shares)
        return gaps, shares

    def _bid_above(self, lowest: Floats) -> Floats:
        """By draw, the area under the aggregate demand and above that draw's `lowest` price."""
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
            gap = min(values[row, cells[row, draw]], ceiling[draw]) - actual[draw]
            size = abs(actual[draw])
            gap = gap if abs(gap) > _NO_GAP * size else 0.0
            gap_sum, share_sum = gap_sum + gap, share_sum + (gap / size if size else np.nan)
        gaps[row], shares[row] = gap_sum / len(ceiling), share_sum / len(ceiling)


@kernel
def _clear_draws(
    owner: Ints, size: Floats, supply: float, copies: Floats, orders: Ints, first: int, last: Ints
) -> None:
    """Fill `last` with each draw's marginal cell, by counting the cells that leave it short.

    `copies` is by group from the `first`, bidder and draw. A group of draws fills four vectors.
    """
    count, bidders, draws = len(owner), copies.shape[1], _GROUP
    places, sizes, short = np.empty(count, np.int64), np.empty(count), np.zeros(draws)
    zero = real_at(short, 0)
    for row in range(len(orders)):
        for place in range(count):
            places[place], sizes[place] = 4 * owner[orders[row, place]], size[orders[row, place]]
        for group in range(len(copies)):
            a = b = c = d = in_a = in_b = in_c = in_d = zero
            done = most = 0
            while most == done < count:
                for place in range(np.uint64(done), np.uint64(min(done + _STRETCH, count))):
                    at, amount = 4 * bidders * group + places[place], sizes[place]
                    a, b = a + real_at(copies, at) * amount, b + real_at(copies, at + 1) * amount
                    c = c + real_at(copies, at + 2) * amount
                    d = d + real_at(copies, at + 3) * amount
                    in_a = if_below(a, supply, in_a + 1.0, in_a)
                    in_b = if_below(b, supply, in_b + 1.0, in_b)
                    in_c = if_below(c, supply, in_c + 1.0, in_c)
                    in_d = if_below(d, supply, in_d + 1.0, in_d)
                put(short, 0, in_a)
                put(short, 1, in_b)
                put(short, 2, in_c)
                put(short, 3, in_d)
                done += _STRETCH
                for draw in range(draws):
                    most = max(most, int(short[draw]))
            for draw in range(draws):
                place = int(short[draw])
                if place == count:
                    # Where demand falls short, the last cell of a bidder who was drawn.
                    place -= 1
                    while copies[group, places[place] // 4, draw] == 0:
                        place -= 1
                last[row, (first + group) * draws + draw] = orders[row, place]
