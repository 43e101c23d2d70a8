"""What each format would bring in one auction's equilibrium. Money is in the file's units."""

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
    """One run of the solver: for one format, one end of the value bands and one starting point.

    `regrets` has, at each check, what best responses would gain as a share of bidders' surplus.
    """

    format: Format
    end: End
    start: str
    regrets: Floats

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class FormatOutcome:
    """One format's equilibrium, expected over who might bid, at one end of the value bands.

    Money is in the file's units. If no start converged, the figures are NaN and `note` says why.

    revenue: what winners pay; in a procurement, the cost.
    gain, gain_bp: the auctioneer's, as a fraction of the observed price and in bp of yield.
    efficiency_loss: a fraction of the best allocation's worth; `efficiency_loss_money` is in money.
    bidder_surplus: what awards are worth to bidders less what they pay, in money.
    regret: what best responses would still gain, as a share of that surplus.
    spread: the range of `revenue` across the solver's `starts` that converged, if several did.
    price_step: the ticks between the prices that bidders could choose near the stop-out.
    """

    format: Mechanism
    end: End
    average_price: float = math.nan
    revenue: float = math.nan
    gain: float = math.nan
    gain_bp: float = math.nan
    efficiency_loss: float = math.nan
    efficiency_loss_money: float = math.nan
    bidder_surplus: float = math.nan
    regret: float = math.nan
    spread: float = math.nan
    starts: int = 0
    starts_converged: int = 0
    price_step: int | None = None
    rests_on_cap: bool = False
    note: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Equilibria:
    """Each format's equilibrium for one auction's bidders, supply and rules.

    `observed_price` is the mean of the pooled auctions' average prices, centred as this one's are.
    """

    auction: str
    observed_format: Format
    observed_price: float
    pooled_auctions: int
    outcomes: tuple[FormatOutcome, ...]
    attempts: tuple[Attempt, ...]

    __repr__ = short_repr

    def outcome(self, format: Mechanism, end: End) -> FormatOutcome:
        """Return one format's outcome, with values at one end of their bands."""
        return next(each for each in self.outcomes if (each.format, each.end) == (format, end))

    def self_check(self, end: End) -> float:
        """Return the `gain` of the observed format's own equilibrium, which should be near 0."""
        return self.outcome(self.observed_format, end).gain
