"""Each winner pays what it bid."""

from core.auction.formats._format import AuctionFormat
from core.numerics.arrays import Floats


def _prices_paid(bids: Floats, won: Floats, stop_out: float) -> Floats:
    return bids


PAY_AS_BID = AuctionFormat(
    name="discriminatory",
    label="Pay-as-bid",
    adjective="pay-as-bid",
    noun="pay-as-bid",
    description="Pay-as-bid (discriminatory)",
    prices_paid=_prices_paid,
    stop_out_weight=0.0,
    bids_bound_values=True,
    is_ranked=True,
)
