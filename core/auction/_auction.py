"""One auction's bids, in whole ticks and whole lots."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.auction._facts import BidderFacts, Terms
from core.auction.formats import Format
from core.auction.limits import award_limit
from core.auction.quotes import PriceScale
from core.auction.tenors import ALL_AUCTIONS
from core.numerics.arrays import Bools, Floats, Ints
from core.text.words import counted


@dataclass(frozen=True, eq=False, kw_only=True)
class Auction:
    """Steps are ordered by bidder, then from the best level down. Build one with `make_book`."""

    name: str
    terms: Terms
    scale: PriceScale
    lot: Fraction
    bidders: tuple[str, ...]
    bidder_facts: tuple[BidderFacts, ...]
    owner: Ints
    """Each step's place in `bidders`."""
    level: Ints
    lots: Ints
    """Each step's own quantity."""
    noncompetitive_lots: Ints
    """One entry a bidder."""
    supply_lots: int | None
    """Everything on offer, non-competitive bids included."""
    withdrawn_lots: int
    reserve_level: float | None
    """Not always whole: a reserve may lie between two ticks."""
    tenor: str = ALL_AUCTIONS
    """What it shares with like auctions: the file's tenor, its line's name, or its maturity."""

    def __repr__(self) -> str:
        bidders, steps = counted(len(self.bidders), "bidder"), counted(len(self.level), "step")
        return f"<Auction {self.name}: {bidders}, {steps}>"

    def quantity(self, lots: ArrayLike) -> Floats:
        """Lots in the file's units."""
        count = np.asarray(lots, dtype=np.float64)
        return count * float(self.lot.numerator) / float(self.lot.denominator)

    @property
    def format(self) -> Format | None:
        """Its name, if it is known."""
        return self.terms.format

    @property
    def supply(self) -> float | None:
        """In the file's units, if it is known."""
        return None if self.supply_lots is None else float(self.quantity(self.supply_lots))

    @property
    def competitive_supply_lots(self) -> int:
        """The supply, less what was withdrawn and what non-competitive bids take."""
        taken = self.withdrawn_lots + int(self.noncompetitive_lots.sum())
        return max((self.supply_lots or 0) - taken, 0)

    @property
    def competitive_supply(self) -> float:
        """What is left for competitive bids, in the file's units."""
        return float(self.quantity(self.competitive_supply_lots))

    @cached_property
    def competitors(self) -> Ints:
        """The bidders who have a step."""
        return np.unique(self.owner)

    @cached_property
    def cumulative_lots(self) -> Ints:
        """The owner's demand at each step's level."""
        running = np.cumsum(self.lots)
        first_step = np.searchsorted(self.owner, self.owner)
        return running - (running - self.lots)[first_step]

    @cached_property
    def has_next(self) -> Bools:
        """By step, whether its bid has a further one."""
        return np.equal(np.diff(self.owner, append=-1), 0)

    @cached_property
    def limit_lots(self) -> Floats:
        """By bidder, the lots that its competitive bid may win; infinite with no limit."""
        limits = np.array([award_limit(self.terms, facts) for facts in self.bidder_facts])
        lots = limits / float(self.lot)
        # `make_book` makes a limit that cuts a bid a whole number of lots, but for rounding.
        nearest = np.rint(lots)
        snapped: Floats = np.where(np.isclose(lots, nearest, rtol=1e-12, atol=0), nearest, lots)
        return snapped

    @cached_property
    def lots_within_limit(self) -> Ints:
        """The part of each step that its owner's award limit leaves, best prices first."""
        room = self.limit_lots[self.owner] - (self.cumulative_lots - self.lots)
        return np.clip(room, 0, self.lots).astype(np.int64)

    @property
    def at_limit(self) -> Bools:
        """By step, whether it reaches the award limit. Its end is then a kink, and no choice."""
        return np.greater_equal(self.cumulative_lots, self.limit_lots[self.owner])

    @property
    def floor_level(self) -> float:
        """The stop-out when demand falls short of supply."""
        if self.reserve_level is not None:
            return self.reserve_level
        return float(self.level[self.lots_within_limit > 0].min())

    def admitted(self) -> "Auction":
        """With only the demand that counts: none below the reserve, or beyond an award limit."""
        lots = self.lots_within_limit
        if self.reserve_level is not None:
            lots = lots * (self.level >= self.reserve_level)
        elif np.array_equal(lots, self.lots):
            return self
        keep = lots > 0
        return replace(self, owner=self.owner[keep], level=self.level[keep], lots=lots[keep])
