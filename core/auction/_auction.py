"""One auction's bids, in whole ticks and whole lots."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Bools, Floats, Ints
from core.auction._facts import BidderFacts, Terms
from core.auction.formats import Format
from core.auction.quotes import PriceScale
from core.words import counted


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

    @property
    def floor_level(self) -> float:
        """The stop-out when demand falls short of supply."""
        return float(self.level.min()) if self.reserve_level is None else self.reserve_level

    def admitted(self) -> "Auction":
        """This auction without the steps that the reserve rejects."""
        if self.reserve_level is None:
            return self
        keep = self.level >= self.reserve_level
        return replace(self, owner=self.owner[keep], level=self.level[keep], lots=self.lots[keep])
