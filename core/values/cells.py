"""The stretches of quantity on which values are estimated."""

from dataclasses import dataclass

import numpy as np

from core.auction import Auction
from core.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Cells:
    """An auction's steps, each cut into `parts` cells. Quantities are in lots times `parts`."""

    parts: int
    supply: int
    step: Ints
    owner: Ints
    start: Ints
    end: Ints
    bid: Floats
    """The price of each cell's step, signed so that higher is better for the auctioneer."""
    size: Ints
    first: Ints
    """The first cell of each bidder who has any, followed by the number of cells."""

    @property
    def knots(self) -> Ints:
        """Gives a row for each step, with its start and then the end of each of its cells."""
        starts, ends = (each.reshape(-1, self.parts) for each in (self.start, self.end))
        return np.hstack([starts[:, :1], ends])

    def by_bidder(self, amounts: Floats, bidders: int) -> Floats:
        """Adds up amounts by replicate and cell into totals by replicate and bidder."""
        return _added_up(self.owner, self.first[:-1], amounts, bidders)


def cut_cells(auction: Auction, per_step: int) -> Cells:
    step = np.repeat(np.arange(len(auction.lots)), per_step)
    size = auction.lots[step]
    start = knots_of(auction.lots, auction.cumulative_lots, per_step)[:, :-1].ravel()
    return Cells(
        parts=per_step,
        supply=auction.competitive_supply_lots * per_step,
        step=step,
        owner=auction.owner[step],
        start=start,
        end=start + size,
        bid=auction.scale.signed_price(auction.level)[step],
        size=size,
        first=np.flatnonzero(np.diff(auction.owner, prepend=-1, append=-1)) * per_step,
    )


def knots_of(lots: Ints, cumulative_lots: Ints, per_step: int) -> Ints:
    """Gives `Cells.knots` from the steps alone, without making the cells."""
    start: Ints = (cumulative_lots - lots) * per_step
    return start[:, None] + lots[:, None] * np.arange(per_step + 1)


def by_owner(owner: Ints, amounts: Floats, bidders: int) -> Floats:
    """Adds up each row of amounts by bidder. `owner` is each column's bidder, in order."""
    return _added_up(owner, np.flatnonzero(np.diff(owner, prepend=-1)), amounts, bidders)


def _added_up(owner: Ints, first: Ints, amounts: Floats, bidders: int) -> Floats:
    totals = np.zeros((len(amounts), bidders))
    totals[:, owner[first]] = np.add.reduceat(amounts, first, axis=1)
    return totals
