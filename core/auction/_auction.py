"""One auction's bids, in whole ticks and whole lots."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.auction._facts import BidderFacts, Terms
from core.auction.amounts import award_limit
from core.auction.formats import Format
from core.auction.quotes import PriceScale
from core.auction.tenors import ALL_AUCTIONS
from core.numerics.arrays import Bools, Floats, Ints
from core.text.words import counted


@dataclass(frozen=True, eq=False, kw_only=True)
class Auction:
    """One auction's bids, in whole ticks and whole lots. `make_book` builds it.

    A step is what one bidder asks for at one price. Steps are ordered by bidder, and then from the
    best price down.

    scale: turns levels, which count ticks, into quotes and prices.
    lot: the size of one lot, in the file's units.
    bidders, bidder_facts, noncompetitive_lots: by bidder, its name, facts and non-competitive bid.
    owner, level, lots: by step, its bidder's place in `bidders`, its level and its own quantity.
    supply_lots: everything on offer, non-competitive bids included; `None` if it is not known.
    withdrawn_lots: the part of the supply that was taken back once the bids were in.
    reserve_level: the reserve, which may lie between two ticks; `None` if there is none.
    tenor: the name shared with like auctions: the file's tenor, the line's name, or the maturity.
    """

    name: str
    terms: Terms
    scale: PriceScale
    lot: Fraction
    bidders: tuple[str, ...]
    bidder_facts: tuple[BidderFacts, ...]
    owner: Ints
    level: Ints
    lots: Ints
    noncompetitive_lots: Ints
    supply_lots: int | None
    withdrawn_lots: int
    reserve_level: float | None
    tenor: str = ALL_AUCTIONS

    def __repr__(self) -> str:
        bidders, steps = counted(len(self.bidders), "bidder"), counted(len(self.level), "step")
        return f"<Auction {self.name}: {bidders}, {steps}>"

    def quantity(self, lots: ArrayLike) -> Floats:
        """Convert lots to the file's units."""
        count = np.asarray(lots, dtype=np.float64)
        return count * float(self.lot.numerator) / float(self.lot.denominator)

    @property
    def format(self) -> Format | None:
        """The name of the auction's format, or `None` if it is not known."""
        return self.terms.format

    @property
    def supply(self) -> float | None:
        """The amount on offer in the file's units, or `None` if it is not known."""
        return None if self.supply_lots is None else float(self.quantity(self.supply_lots))

    @property
    def competitive_supply_lots(self) -> int:
        """The lots on offer, less those withdrawn and those that non-competitive bids take."""
        taken = self.withdrawn_lots + int(self.noncompetitive_lots.sum())
        return max((self.supply_lots or 0) - taken, 0)

    @property
    def competitive_supply(self) -> float:
        """The supply left for competitive bids, in the file's units."""
        return float(self.quantity(self.competitive_supply_lots))

    @cached_property
    def competitors(self) -> Ints:
        """The places in `bidders` of those who made a competitive bid."""
        return np.unique(self.owner)

    @cached_property
    def cumulative_lots(self) -> Ints:
        """For each step, the lots that its bidder demands at that level or better."""
        running = np.cumsum(self.lots)
        first_step = np.searchsorted(self.owner, self.owner)
        return running - (running - self.lots)[first_step]

    @cached_property
    def has_next(self) -> Bools:
        """For each step, whether its bid has a further step."""
        return np.equal(np.diff(self.owner, append=-1), 0)

    @cached_property
    def limit_lots(self) -> Floats:
        """For each bidder, the lots that its competitive bid may win; infinite with no limit."""
        limits = np.array([award_limit(self.terms, facts) for facts in self.bidder_facts])
        lots = limits / float(self.lot)
        # `make_book` makes a limit that cuts a bid a whole number of lots, but for rounding.
        nearest = np.rint(lots)
        snapped: Floats = np.where(np.isclose(lots, nearest, rtol=1e-12, atol=0), nearest, lots)
        return snapped

    @cached_property
    def lots_within_limit(self) -> Ints:
        """For each step, the lots that its bidder's award limit leaves, best prices first."""
        room = self.limit_lots[self.owner] - (self.cumulative_lots - self.lots)
        return np.clip(room, 0, self.lots).astype(np.int64)

    @property
    def at_limit(self) -> Bools:
        """For each step, whether it reaches the award limit, which then sets where it ends."""
        return np.greater_equal(self.cumulative_lots, self.limit_lots[self.owner])

    @property
    def floor_level(self) -> float:
        """The stop-out level if demand falls short: the reserve, or else the lowest bid."""
        if self.reserve_level is not None:
            return self.reserve_level
        return float(self.level[self.lots_within_limit > 0].min())

    def admitted(self) -> "Auction":
        """Return the auction without the demand below the reserve or beyond an award limit."""
        lots = self.lots_within_limit
        if self.reserve_level is not None:
            lots = lots * (self.level >= self.reserve_level)
        elif np.array_equal(lots, self.lots):
            return self
        keep = lots > 0
        return replace(self, owner=self.owner[keep], level=self.level[keep], lots=lots[keep])
