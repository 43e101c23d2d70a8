"""What is known about an auction and its bidders besides the bids."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from core.auction._bonds import Bond
from core.auction.formats import Format


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What the auctioneer announced. `reserve` and `reference` are quoted as the bids are."""

    format: Format | None = None
    supply: float | None = None
    withdrawn_supply: float | None = None
    """The part of the supply that was taken back once the bids were in."""
    reserve: float | None = None
    days: float | None = None
    """From settlement to maturity. Yields are simple over this time, unless there is a `bond`."""
    bond: Bond | None = None
    date: datetime.date | None = None
    security: str | None = None
    reference: float | None = None
    """The market's price or rate at the time."""
    covariates: Mapping[str, float] = field(default_factory=dict)
    award_limit: float | None = None
    """The most that one bidder's competitive bid may win, as an amount."""
    award_limit_share: float | None = None
    """The same as a share of `supply`, such as 0.35. With both, the lesser holds."""
    award_lot: float | None = None
    """The amount to which awards were rounded. It serves only to check those in a file."""
    tenor: str | None = None
    """The line that the security belongs to, such as "10Y", if the file names it."""
    closing: float | None = None
    """The market's quote after the auction, quoted as the bids are."""
    supply_min: float | None = None
    """The bottom of the announced range, within which `supply` was chosen once bids were in."""
    supply_max: float | None = None
    is_amount_chosen: bool = False
    """Whether the amount sold is the user's choice, in place of what the file gives."""
    index_ratio: float | None = None
    """What an indexed bond's face value has grown by. Its prices and yields are real ones."""


@dataclass(frozen=True, kw_only=True)
class BidderFacts:
    """One bidder in one auction, as the file reports it."""

    group: str | None = None
    awarded: float | None = None
    topup_bid: float | None = None
    topup_awarded: float | None = None
    true_value: float | None = None
    """In simulated data, the first unit's, as a price. It is drawn, and never used to estimate."""
    true_slope: float | None = None
    """By how much that falls for each unit."""
    award_limit: float | None = None
    """Its own, as an amount. This or the next takes the place of the auction's limit."""
    award_limit_share: float | None = None
    topup_entitlement: float | None = None
    """The most that it could buy after the auction, at the average price: its greenshoe."""
