"""A market's bids as flat arrays, in shares of supply and in the market's own ticks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.auction import Auction
from core.numerics.arrays import Floats, Ints
from core.rivals.likeness import reference_levels


@dataclass(frozen=True, eq=False, kw_only=True)
class MarketBids:
    """A market's bids by auction and bidder, and their steps from the best price down."""

    auctions: tuple[Auction, ...]
    tick: int
    """The market's tick in the book's: the largest that divides all gaps, unless one is stated."""
    origin: Ints
    """By auction, the book's level from which `level` is counted."""
    auction: Ints
    """Each bid's auction."""
    bidder: Ints
    """Each bid's place in its auction's `bidders`."""
    bid: Ints
    """Each step's bid. The next two fields are by step too."""
    level: Ints
    share: Floats
    """Each step's quantity, as a share of all that its auction offered."""

    @cached_property
    def supply(self) -> Floats:
        """By auction, the share that competitive bids could win."""
        return np.array([a.competitive_supply_lots / (a.supply_lots or 1) for a in self.auctions])

    @cached_property
    def size(self) -> Floats:
        """Each bid's whole demand, as a share of all that its auction offered."""
        return np.bincount(self.bid, self.share).astype(np.float64)

    @cached_property
    def by_auction(self) -> list[slice]:
        """The slice of the bids that belongs to each auction."""
        ends = np.searchsorted(self.auction, np.arange(len(self.auctions) + 1)).tolist()
        return list(map(slice, ends[:-1], ends[1:]))

    @property
    def names(self) -> list[str]:
        """The name of each bid's bidder."""
        places = zip(self.auction.tolist(), self.bidder.tolist(), strict=True)
        return [self.auctions[auction].bidders[bidder] for auction, bidder in places]

    def counted(self, levels: Sequence[float]) -> Floats:
        """Convert one of the book's levels for each auction to the way that `level` counts."""
        # Rounding keeps the digits the same wherever prices stand.
        counted: Floats = np.round((np.array(levels) - self.origin) / self.tick, 6)
        return counted

    def references(self) -> Floats | None:
        """Each auction's reference, counted as `level` is, or None unless all have one."""
        levels = reference_levels(self.auctions)
        return None if np.isnan(levels).any() else self.counted(levels.tolist())

    def lowered(self, ticks: Ints) -> "MarketBids":
        """The same bids, with each auction's levels counted from so many `ticks` higher."""
        level = self.level - ticks[self.auction[self.bid]]
        return replace(self, origin=self.origin + self.tick * ticks, level=level)

    def of_auctions(self, places: Ints) -> "MarketBids":
        """The bids of the auctions at these ascending places."""
        is_kept = np.isin(self.auction, places)
        steps = is_kept[self.bid]
        return MarketBids(
            auctions=tuple(self.auctions[place] for place in places),
            tick=self.tick,
            origin=self.origin[places],
            auction=np.searchsorted(places, self.auction[is_kept]),
            bidder=self.bidder[is_kept],
            bid=(np.cumsum(is_kept) - 1)[self.bid[steps]],
            level=self.level[steps],
            share=self.share[steps],
        )


def bids_of(auctions: Sequence[Auction]) -> MarketBids:
    origin = np.array([each.level.max() for each in auctions])
    level = np.concatenate([a.level - own for a, own in zip(auctions, origin, strict=True)])
    tick = 1 if auctions[0].scale.quoting.tick else max(int(np.gcd.reduce(level)), 1)
    is_first = np.concatenate([np.diff(each.owner, prepend=-1) > 0 for each in auctions])
    return MarketBids(
        auctions=tuple(auctions),
        tick=tick,
        origin=origin,
        auction=np.repeat(np.arange(len(auctions)), [len(each.competitors) for each in auctions]),
        bidder=np.concatenate([each.competitors for each in auctions]),
        bid=np.cumsum(is_first) - 1,
        level=level // tick,
        share=np.concatenate([each.lots / (each.supply_lots or 1) for each in auctions]),
    )
