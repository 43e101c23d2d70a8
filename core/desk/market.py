"""An auction beside the market: what winners paid above it, and what they had at the close."""

from typing import NamedTuple

import numpy as np

from core.auction import Auction, Clearing
from core.auction.currency import currency_factor
from core.numerics.arrays import Floats
from core.rivals.likeness import closing_level, reference_level


class Takings(NamedTuple):
    """Holds figures by bidder, NaN where not known. Money is in whole units of the currency."""

    premium: Floats
    """What the bidder paid, less what its award would have cost at the reference."""
    closing_gain: Floats
    """The award's worth at the close, less what was paid for it; in a procurement, the reverse."""
    option_entitlement: Floats
    option_taken: Floats
    option_value: Floats
    """What its top-up entitlement, or else what it took, was worth at the close; at least 0."""


def market_prices(auction: Auction) -> tuple[float, float]:
    """Gives the reference price and the closing price, with NaN where there is none."""
    levels = np.array([reference_level(auction), closing_level(auction)], dtype=np.float64)
    reference, closing = auction.scale.price(levels).tolist()
    return reference, closing


def takings_in(auction: Auction, clearing: Clearing | None) -> Takings:
    if clearing is None or not np.isfinite(clearing.stop_out):
        return Takings(*np.full((len(Takings._fields), len(auction.bidders)), np.nan))
    quoting, factor = auction.scale.quoting, currency_factor(auction)
    (reference, closing), units = market_prices(auction), clearing.awards / auction.scale.price_unit
    entitled, taken = (_stated(auction, name) for name in ("topup_entitlement", "topup_awarded"))
    in_the_money = np.maximum(quoting.sign * (closing - clearing.average_price), 0)
    optional = np.where(np.isnan(entitled), taken, entitled)
    return Takings(
        premium=factor * (clearing.payments - units * reference),
        closing_gain=factor * quoting.sign * (units * closing - clearing.payments),
        option_entitlement=entitled,
        option_taken=taken,
        option_value=factor * in_the_money * optional / auction.scale.price_unit,
    )


def _stated(auction: Auction, name: str) -> Floats:
    """Gives a fact by bidder. If the file states it for any bidder, the others have zero."""
    amounts = np.array([getattr(own, name) for own in auction.bidder_facts], dtype=np.float64)
    return amounts if np.isnan(amounts).all() else np.nan_to_num(amounts)
