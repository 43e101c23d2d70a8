"""Every winner pays the stop-out."""

import numpy as np

from core.auction.formats._format import AuctionFormat
from core.numerics.arrays import Floats


def _prices_paid(bids: Floats, won: Floats, stop_out: float) -> Floats:
    return np.full(len(bids), stop_out)


UNIFORM = AuctionFormat(
    name="uniform",
    label="Uniform",
    adjective="uniform-price",
    noun="a uniform price",
    description="Uniform price",
    prices_paid=_prices_paid,
    stop_out_weight=1.0,
)
