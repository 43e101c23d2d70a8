"""Classes of dealers who all move together, as those who see the same customers do.

A class's own shock is taken out by comparing its members only with each other.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.on_demand import hierarchy

FEWEST_IN_CLASS = 4
# More than this share of the dealers, or than this many, are a class and no ring.
_SHARE_IN_CLASS, _MOST_IN_RING = 0.3, 7
# A class that is known beforehand must score this many standard errors.
_TELLING = 2.5
_LEAST_TO_JOIN = 1.0
# This is the standard error of a mean over that of a median.
_MEDIAN_WORTH = 0.8

Kind = Literal["group", "large", "small", "found"]


class DealerClass(NamedTuple):
    members: tuple[int, ...]
    kind: Kind


def _most_in_ring(dealers: int) -> int:
    return min(max(math.ceil(_SHARE_IN_CLASS * dealers), FEWEST_IN_CLASS) - 1, _MOST_IN_RING)


def classes_of(z: Floats, groups: Sequence[str], sizes: Floats) -> list[DealerClass]:
    """Finds classes that share no member. `z` is by pair of dealers, and the rest by dealer."""
    z, scored = np.nan_to_num(z), []
    for members, kind, needed in _candidates(z, groups, sizes):
        within = np.where(np.eye(len(members)), np.nan, z[np.ix_(members, members)])
        usual, each = float(np.nanmedian(within)), np.nanmedian(within, axis=1)
        score = _MEDIAN_WORTH * usual * math.sqrt(math.comb(len(members), 2))
        # A ring and a few who have nothing to do with it are no class.
        if score > needed and each.min() > min(usual / 3, usual - 2):
            whole = members if kind == "group" else _with_stragglers(members, z, usual)
            own = DealerClass(tuple(sorted(whole.tolist())), kind if whole is members else "found")
            scored.append((score - needed, own))
    found: list[DealerClass] = []
    for _, own in sorted(scored, key=lambda pair: -pair[0]):
        if not any(set(own.members) & set(each.members) for each in found):
            found.append(own)
    return found


def _with_stragglers(members: Ints, z: Floats, usual: float) -> Ints:
    """Adds the dealers who are near a class, since the best-scoring set tends to leave some out."""
    others = np.setdiff1d(np.arange(len(z)), members)
    near = others[np.median(z[np.ix_(others, members)], axis=1) > max(usual / 3, _LEAST_TO_JOIN)]
    fits = 0 < len(near) <= len(others) - FEWEST_IN_CLASS
    return np.append(members, near) if fits else members


def _candidates(
    z: Floats, groups: Sequence[str], sizes: Floats
) -> Iterator[tuple[Ints, Kind, float]]:
    """Yields each possible class with its kind, and the score that it needs.

    Only a named group may exceed half of the dealers, since the rest would then look like a ring.
    """
    count = len(z)
    for name in set(groups) - {""}:
        members = np.flatnonzero([each == name for each in groups])
        if FEWEST_IN_CLASS <= len(members) <= count - FEWEST_IN_CLASS:
            yield members, "group", _TELLING
    order = np.argsort(-sizes, kind="stable")
    for size in range(FEWEST_IN_CLASS, count // 2 + 1):
        yield order[:size], "large", _TELLING + 0.5
        yield order[-size:], "small", _TELLING + 0.5
    clusters = [np.array([place]) for place in range(count)]
    for first, second, *_ in hierarchy.linkage((z.max() - z)[np.triu_indices(count, 1)], "average"):
        clusters.append(members := np.append(clusters[int(first)], clusters[int(second)]))
        if _most_in_ring(count) < len(members) <= count // 2:
            # The best of all sets of this size scores about this much by chance.
            yield members, "found", math.sqrt(2 * math.log(math.comb(count, len(members))))
