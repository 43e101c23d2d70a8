"""Was a weak result lower values, or more shading?

Truthful bids would meet the supply at some price, and the stop-out falls short of it by the
shading at the margin. The first is known only within a band, so the split is too.
"""

from typing import Literal, NamedTuple

import numpy as np

from core.desk.peers import FEWEST_PEERS, standing
from core.desk.record import Record
from core.numerics.arrays import Bools, Floats, Ints

Cause = Literal["few-peers", "usual", "not-estimated", "values", "shading", "cannot-tell"]


class Causes(NamedTuple):
    """Gives each auction's cause. Distances are on the gauge, and cost the office if positive."""

    cause: list[Cause]
    shortfall: Floats
    """The stop-out against its peers' median, each measured from its reference if possible."""
    is_from_reference: Bools
    shading_low: Floats
    """At least so much of the shortfall is extra shading. What is not shading is lower values."""
    shading_high: Floats


def causes_of(record: Record, peers: Ints, band: Floats, outer: Floats) -> Causes:
    """Splits each auction's shortfall from its peers into lower values and more shading.

    `band` has a row for each auction, with the two ends of its truthful price less its stop-out, as
    signed prices or NaN. `outer` is the same with sampling error.
    """
    figures, better = record.figures, record.gauge.better
    bare = standing(-better * figures["stop_out_reading"], peers)
    net = standing(bare.value + better * figures["reference_reading"], peers)
    is_net = np.isfinite(net.value) & (net.peers >= FEWEST_PEERS)
    value, lower, median, upper, count = (
        np.where(is_net, getattr(net, name), getattr(bare, name))
        for name in ("value", "first_quartile", "median", "third_quartile", "peers")
    )
    shortfall = np.where(count >= FEWEST_PEERS, value - median, np.nan)
    # A stop-out moves in whole ticks, so less than half of one is no news.
    is_usual = (value >= lower) & (value <= upper) | (abs(shortfall) < figures["tick_reading"] / 2)

    per_price = figures["reading_per_price"]
    usual_low, usual_high = (standing(end * per_price, peers) for end in band.T)
    is_known = np.minimum(usual_low.peers, usual_high.peers) >= FEWEST_PEERS
    # Nothing says that the truth lies at the same place in every band, so the ends are crossed.
    low = np.where(is_known, outer[:, 0] * per_price - usual_high.median, np.nan)
    high = np.where(is_known, outer[:, 1] * per_price - usual_low.median, np.nan)
    with np.errstate(invalid="ignore", divide="ignore"):
        least, most = np.sort([low / shortfall, high / shortfall], axis=0)
    cause = np.select(
        [np.isnan(shortfall), is_usual, np.isnan(low) | np.isnan(high), most < 0.5, least > 0.5],
        ["few-peers", "usual", "not-estimated", "values", "shading"],
        "cannot-tell",
    )
    return Causes(cause.tolist(), shortfall, is_net, low, high)
