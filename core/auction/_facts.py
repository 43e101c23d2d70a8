"""What is known about an auction and its bidders besides the bids."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from core.auction._bonds import Bond
from core.auction.formats import Format


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What the auctioneer announced. Amounts are in the file's units; `None` means not known.

    supply, withdrawn_supply: the amount on offer, and the part taken back once the bids were in.
    supply_min, supply_max: the announced range within which `supply` was then chosen.
    is_amount_chosen: whether the amount sold is the user's choice, in place of the file's.
    reserve: the worst bid that can be accepted, quoted as the bids are.
    reference, closing: the market's quote at the auction and after it, quoted as the bids are.
    days: from settlement to maturity. Yields are simple over this time, unless there is a `bond`.
    security, tenor: the issue that is sold, and its line, such as "10Y", if the file names them.
    index_ratio: the factor by which an indexed bond's face value has grown. Its quotes are real.
    covariates: further numbers that describe the auction, by name.
    award_limit, award_limit_share: the most that one competitive bid may win, as an amount and as
        a share of the supply, such as 0.35. With both, the lesser holds.
    award_lot: the amount to which awards were rounded. It serves only to check those in a file.
    mean_decimals: the decimals to which a hybrid auction's mean quote is rounded, in the
        auctioneer's favour, before it caps what winners pay.
    """

    format: Format | None = None
    supply: float | None = None
    withdrawn_supply: float | None = None
    reserve: float | None = None
    days: float | None = None
    bond: Bond | None = None
    date: datetime.date | None = None
    security: str | None = None
    reference: float | None = None
    covariates: Mapping[str, float] = field(default_factory=dict)
    award_limit: float | None = None
    award_limit_share: float | None = None
    award_lot: float | None = None
    tenor: str | None = None
    closing: float | None = None
    supply_min: float | None = None
    supply_max: float | None = None
    is_amount_chosen: bool = False
    index_ratio: float | None = None
    mean_decimals: int | None = None


@dataclass(frozen=True, kw_only=True)
class BidderFacts:
    """What the file reports of one bidder in one auction. Amounts are in the file's units.

    awarded: the amount that the file says it won.
    award_limit, award_limit_share: its own limit, which replaces the one in the auction's `Terms`.
    topup_entitlement: the most that it could buy after the auction, at the average price.
    topup_bid, topup_awarded: what it asked for and got in that top-up, or greenshoe.
    true_value, true_slope: in simulated bids, its first unit's value as a price, and the fall in
        value for each unit. They are shown in plots, and never used to estimate.
    """

    group: str | None = None
    awarded: float | None = None
    topup_bid: float | None = None
    topup_awarded: float | None = None
    true_value: float | None = None
    true_slope: float | None = None
    award_limit: float | None = None
    award_limit_share: float | None = None
    topup_entitlement: float | None = None
