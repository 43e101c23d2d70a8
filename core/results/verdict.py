"""The verdicts of the truthful benchmark, and their names in plain words."""

from collections.abc import Mapping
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


VERDICT_NAMES = {
    "actual-higher": "Pay-as-bid better",
    "benchmark-higher": "Truthful uniform better",
    "inconclusive": "Inconclusive",
    "not-ranked": "Not ranked",
    "discriminatory-higher": "Pay-as-bid period better",
    "uniform-higher": "Uniform period better",
}


def verdict_counts(verdicts: Mapping[Verdict, int]) -> str:
    return ", ".join(f"{n} {VERDICT_NAMES[name].lower()}" for name, n in sorted(verdicts.items()))
