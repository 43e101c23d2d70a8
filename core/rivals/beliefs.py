"""What the bidders of one auction expect to face."""

from dataclasses import dataclass
from typing import NamedTuple

from core.auction import Auction, PriceScale
from core.numerics.arrays import Ints
from core.rivals.pool import Pool

Field = tuple[tuple[int, int], ...]
"""One possible field of rivals: how many are drawn from each stratum."""
View = tuple[tuple[Field, float], ...]
"""The possible fields with their probabilities."""


class Rivals(NamedTuple):
    """The part of `Beliefs` that is needed to price any bid against the rivals."""

    pool: Pool
    views: tuple[View, ...]
    scale: PriceScale
    floor: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Beliefs:
    """One auction with the pool that its rivals are drawn from, and each bidder's view of them."""

    auction: Auction
    """The auction without rejected steps, and with levels from the pool's common origin."""
    pool: Pool
    base: float
    """The lots that make a share of 1."""
    views: tuple[View, ...]
    view_of: Ints
    """Each bidder's place in `views`."""
    everyone: View
    """The view of an onlooker, for whom every bid is drawn."""
    shock_strata: tuple[int, ...]
    """The strata that hold uncertain supply, and not bids."""
    groups: tuple[str, ...]
    """The name of each bidder's group, which is empty if there are no groups."""
    sources: tuple[str, ...]
    """The pooled auctions that have any weight."""
    pooled_bids: int
    effective_auctions: float
    is_alike: bool
    """Whether the pooled auctions pass the test of likeness."""
    parted_by: tuple[str, ...]
    """What set an automatic pool apart from the other auctions of its security."""

    @property
    def floor(self) -> float:
        """The level of the stop-out when a drawn auction is undersubscribed."""
        reserve = self.auction.reserve_level
        return float(self.pool.levels[0]) if reserve is None else reserve

    @property
    def rivals(self) -> Rivals:
        return Rivals(self.pool, self.views, self.auction.scale, self.floor)

    @property
    def step_views(self) -> Ints:
        return self.view_of[self.auction.owner]
