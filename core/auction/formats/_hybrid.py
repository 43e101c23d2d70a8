"""Each winner pays its bid, but no more than the mean of the accepted bids."""

import numpy as np

from core.auction.formats._format import AuctionFormat
from core.numerics.arrays import Floats


def _prices_paid(bids: Floats, won: Floats, stop_out: float) -> Floats:
    # A = Σ won × bid / Σ won; a unit bid at b pays min(b, A).
    mean = stop_out + np.sum((bids - stop_out) * won) / (np.sum(won) or 1.0)
    return np.minimum(bids, float(mean))


HYBRID = AuctionFormat(
    name="hybrid",
    label="Hybrid",
    adjective="hybrid",
    noun="the hybrid format",
    description="Hybrid (Spanish, modified Dutch)",
    prices_paid=_prices_paid,
    caps_at_average=True,
)
