"""The one-sided verdict on a pay-as-bid auction."""

from typing import Literal

Verdict = Literal["actual-higher", "benchmark-higher", "inconclusive", "not-ranked"]
"""No bound ranks the formats on uniform-price bids, which are therefore `not-ranked`."""


def verdict(least_gain: float, most_gain: float) -> Verdict:
    """Judge the range of the auctioneer's gain from truthful bids at a uniform price."""
    if most_gain < 0:
        return "actual-higher"
    if least_gain > 0:
        return "benchmark-higher"
    return "inconclusive"
