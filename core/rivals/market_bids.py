"""A market's bids as flat arrays, in shares of supply and in the market's own ticks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.auction import Auction
from core.numerics.arrays import Floats, Ints
from core.rivals.likeness import reference_level


@dataclass(frozen=True, eq=False, kw_only=True)
class MarketBids:
    """Bids are ordered by auction and bidder, and steps by bid and then from the best down."""

    auctions: tuple[Auction, ...]
    tick: int
    """In the book's ticks: the largest that divides every gap within an auction, unless the
    user has stated the tick."""
    origin: Ints
    """By auction, the book's level from which `level` is counted."""
    auction: Ints
    """By bid."""
    bidder: Ints
    """By bid, a place in its auction's `bidders`."""
    bid: Ints
    """By step, as are the next two."""
    level: Ints
    share: Floats
    """Of everything on offer."""

    @cached_property
    def supply(self) -> Floats:
        """By auction, the share that competitive bids could win."""
        return np.array([a.competitive_supply_lots / (a.supply_lots or 1) for a in self.auctions])

    @cached_property
    def size(self) -> Floats:
        """By bid."""
        return np.bincount(self.bid, self.share).astype(np.float64)

    @cached_property
    def by_auction(self) -> list[slice]:
        """Where each one's bids lie."""
        ends = np.searchsorted(self.auction, np.arange(len(self.auctions) + 1)).tolist()
        return list(map(slice, ends[:-1], ends[1:]))

    @property
    def names(self) -> list[str]:
        """By bid."""
        places = zip(self.auction.tolist(), self.bidder.tolist(), strict=True)
        return [self.auctions[auction].bidders[bidder] for auction, bidder in places]

    def counted(self, levels: Sequence[float]) -> Floats:
        """The book's levels, one an auction, as `level` counts them."""
        # Rounding keeps the digits the same wherever prices stand.
        counted: Floats = np.round((np.array(levels) - self.origin) / self.tick, 6)
        return counted

    def references(self) -> Floats | None:
        """If every auction has one."""
        levels = [reference_level(each) for each in self.auctions]
        return None if None in levels else self.counted([level or 0.0 for level in levels])

    def lowered(self, ticks: Ints) -> "MarketBids":
        """With each auction's levels counted from so much higher."""
        level = self.level - ticks[self.auction[self.bid]]
        return replace(self, origin=self.origin + self.tick * ticks, level=level)

    def of_auctions(self, places: Ints) -> "MarketBids":
        """`places` ascend."""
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
