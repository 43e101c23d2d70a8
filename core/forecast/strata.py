"""Which bidders are alike, and how many of each class may come."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.forecast.constants import (
    CLASS_RATIO,
    FEWEST_IN_CLASS,
    LEAST_EXPLAINED,
    MOST_GROUPS,
    MOST_SIZE_CLASSES,
)
from core.numerics.arrays import Floats, Ints
from core.rivals.market_bids import MarketBids

_OTHERS, _ALL = "Other bidders", "All bidders"
_SIZE_NAMES = {
    2: ("Smaller bidders", "Larger bidders"),
    3: ("Small bidders", "Middling bidders", "Large bidders"),
}


class Strata(NamedTuple):
    names: tuple[str, ...]
    of_bid: Ints


def form_strata(bids: MarketBids) -> Strata:
    """Class the bids by their named groups, or without any by their bidders' usual sizes."""
    facts = (
        bids.auctions[a].bidder_facts[b] for a, b in zip(bids.auction, bids.bidder, strict=True)
    )
    stated = [each.group for each in facts]
    if not any(stated):
        return _by_size(bids)
    usual = {name: group for name, group in zip(bids.names, stated, strict=True) if group}
    groups = [group or usual.get(name) for name, group in zip(bids.names, stated, strict=True)]
    counts = Counter(group for group in groups if group)
    largest = sorted(counts, key=lambda group: (-counts[group], group))[:MOST_GROUPS]
    kept = {group for group in largest if counts[group] >= FEWEST_IN_CLASS / 3}
    if not kept:
        return _by_size(bids)
    names, of_bid = np.unique([g if g in kept else _OTHERS for g in groups], return_inverse=True)
    return Strata(tuple(names.tolist()), of_bid)


def potential_bidders(attendance: Ints, names: Sequence[str]) -> int:
    """How many bidders, each coming by chance, would make attendance vary as it does."""
    mean, variance = attendance.mean(), attendance.var(ddof=1)
    # binomial: variance = mean × (1 − mean / n)
    binomial = mean**2 / (mean - variance) if variance < mean else np.inf
    return max(round(min(binomial, len(set(names)), 3 * attendance.max())), int(np.ceil(mean)), 1)


def _by_size(bids: MarketBids) -> Strata:
    _, bidder = np.unique(bids.names, return_inverse=True)
    logs, counts = np.log(bids.size), np.bincount(bidder)
    logs -= (np.bincount(bids.auction, logs) / np.bincount(bids.auction))[bids.auction]
    usual = (np.bincount(bidder, logs) / counts)[bidder]
    spare = len(logs) - len(counts)
    if spare > 0 and np.sum((logs - usual) ** 2) / spare < (1 - LEAST_EXPLAINED) * logs.var():
        for count in range(MOST_SIZE_CLASSES, 1, -1):
            if (of_bid := _clusters(usual, count)) is not None:
                return Strata(_SIZE_NAMES[count], of_bid)
    return Strata((_ALL,), np.zeros(len(logs), dtype=np.int64))


def _clusters(logs: Floats, count: int) -> Ints | None:
    """Each bid's class by k-means, or None unless the classes are far apart and large enough."""
    # SciPy's kmeans2 sends a size midway between two centres either way, which moves 1% of
    # books whose sizes are round. It also takes twice as long, and 0.04 s to import.
    centres = np.quantile(logs, np.linspace(0.05, 0.95, count))
    for _ in range(20):
        cluster = np.searchsorted((centres[1:] + centres[:-1]) / 2, logs)
        sizes = np.bincount(cluster, minlength=count)
        if not sizes.all():
            return None
        centres = np.bincount(cluster, logs) / sizes
    is_apart = np.diff(centres).min() >= np.log(CLASS_RATIO)
    return cluster if is_apart and sizes.min() >= FEWEST_IN_CLASS else None
