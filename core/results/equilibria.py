"""What each format would bring in equilibrium, in the file's units and the user's way round."""

import math
from dataclasses import dataclass
from typing import Literal

from core.auction import Format
from core.auction.formats import format_named
from core.numerics.arrays import Floats
from core.results.estimate import End
from core.text.reprs import short_repr

Mechanism = Literal[Format, "vickrey"]
VICKREY: Mechanism = "vickrey"


def mechanism_label(name: Mechanism) -> str:
    return "Vickrey" if name == "vickrey" else format_named(name).label


@dataclass(frozen=True, eq=False, kw_only=True)
class Attempt:
    """One run of the solver."""

    format: Format
    end: End
    start: str
    regrets: Floats
    """At each check, as shares of bidders' surplus."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class FormatOutcome:
    """Expected over the bidders who might come, with values at one end of their bands.

    If no start converged, only `regret` is a number, and `note` says why.
    """

    format: Mechanism
    end: End
    average_price: float = math.nan
    revenue: float = math.nan
    """In a procurement, the cost."""
    gain: float = math.nan
    """The auctioneer's, as a fraction of the observed average price."""
    gain_bp: float = math.nan
    efficiency_loss: float = math.nan
    """As a fraction of the best allocation's worth."""
    efficiency_loss_money: float = math.nan
    bidder_surplus: float = math.nan
    regret: float = math.nan
    spread: float = math.nan
    """The range of `revenue` across the starts that converged, if there are two."""
    starts: int = 0
    starts_converged: int = 0
    price_step: int | None = None
    """The ticks between prices that bidders could choose near the stop-out."""
    rests_on_cap: bool = False
    note: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Equilibria:
    """The three formats for one auction's bidders, supply and rules."""

    auction: str
    observed_format: Format
    observed_price: float
    """The mean of the pooled auctions' average prices, centred as this auction's are."""
    pooled_auctions: int
    outcomes: tuple[FormatOutcome, ...]
    attempts: tuple[Attempt, ...]

    __repr__ = short_repr

    def outcome(self, format: Mechanism, end: End) -> FormatOutcome:
        """Of one format, with values at one end of their bands."""
        return next(each for each in self.outcomes if (each.format, each.end) == (format, end))

    def self_check(self, end: End) -> float:
        """The `gain` of the observed format's own equilibrium, which should be near zero."""
        return self.outcome(self.observed_format, end).gain
