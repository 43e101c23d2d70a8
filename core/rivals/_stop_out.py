"""Where the stop-out might have fallen."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from core._arrays import Floats, Ints
from core.auction import Auction
from core.rivals._exact import convolve
from core.rivals._layout import make_layout
from core.rivals._pool import Pool

_MOST_LEVELS = 512


@dataclass(frozen=True, eq=False, kw_only=True)
class StopOutLaw:
    """The chance of each level, ascending. The first is the floor and takes undersubscription.

    Where a pool has very many levels, each one kept stands for those up to the next.
    """

    levels: Floats
    overall: Floats
    """With every bid drawn from the pool."""
    given_bid: Floats
    """A row a bidder: with its own bid held and its rivals drawn."""

    @property
    def deviation(self) -> float:
        """The standard deviation of the overall law, in ticks."""
        centred = self.levels - np.sum(self.overall * self.levels)
        return float(np.sqrt(np.sum(self.overall * centred**2)))


def stop_out_law(auction: Auction, pool: Pool) -> StopOutLaw:
    """Use Pr(stop-out < p) = Pr(rivals' demand + own demand at p < supply)."""
    floor = float(pool.level[-1]) if auction.reserve_level is None else auction.reserve_level
    levels = np.unique(pool.level[pool.level > floor])
    if len(levels) > _MOST_LEVELS:
        levels = levels[np.linspace(0, len(levels) - 1, _MOST_LEVELS).astype(np.int64)]

    layout = make_layout(pool, levels, Fraction(1))
    rows, count = layout.rows(levels), len(auction.competitors)
    everyone = convolve(layout, pool.equal_weights(), count)
    rivals = convolve(layout, pool.equal_weights(), count - 1)
    own = _demand_shares(auction, levels)
    below = rivals.chance(np.broadcast_to(rows, own.shape), own, strict=True)
    return StopOutLaw(
        levels=np.concatenate([[floor], levels]),
        overall=_masses(everyone.chance(rows, np.zeros(len(rows)), strict=True)[0]),
        given_bid=_masses(below[0]),
    )


def _demand_shares(auction: Auction, levels: Ints) -> Floats:
    """Each bidder's demand at each level, as a share of supply."""
    lots = np.zeros((len(auction.bidders), len(levels) + 1), dtype=np.int64)
    levels_reached = np.searchsorted(levels, auction.level, side="right")
    np.add.at(lots, (auction.owner, levels_reached), auction.lots)
    demand: Ints = lots[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1:]
    return demand / auction.competitive_supply_lots


def _masses(below: Floats) -> Floats:
    return np.diff(np.maximum.accumulate(below, axis=-1), axis=-1, prepend=0.0, append=1.0)
