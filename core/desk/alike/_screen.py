"""Tests every pair of dealers, and flags the few that stand out."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.auction import BidBook
from core.desk.alike._classes import FEWEST_IN_CLASS, DealerClass, classes_of
from core.desk.alike._habits import Departures, departures_in
from core.desk.alike._likeness import Comparer, PairLikeness
from core.desk.grouped import group_means
from core.desk.record import Record, record_of
from core.numerics.arrays import Bools, Floats, Ints
from core.numerics.confidence import normal_cdf
from core.numerics.on_demand import csgraph
from core.text.reprs import short_repr

FALSE_DISCOVERY_RATE = 0.05
FEWEST_AUCTIONS = 12
FEWEST_DEALERS = 5
"""Among four, one pair's likeness cannot be told from the other pair's."""
# The work grows with the cube of the number of dealers.
_MOST_DEALERS = 150
_MOST_ROUNDS = 4


class Pair(NamedTuple):
    """The test of two dealers. `first` and `second` are places in `Alike.dealers`."""

    first: int
    second: int
    auctions: int
    likeness: float
    p_value: float
    q_value: float
    """The least false discovery rate at which the pair would be flagged."""
    ring: int | None
    """A flagged pair belongs to the ring at this place in `Alike.rings`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Alike:
    """What the screen for alike bidding found in a book."""

    record: Record
    dealers: tuple[str, ...] = ()
    """These dealers bid often enough to be tested."""
    departures: Departures | None = None
    pairs: tuple[Pair, ...] = ()
    """All the pairs that were tested are here, with the most telling first."""
    rings: tuple[tuple[int, ...], ...] = ()
    """A ring is a set of two or more dealers that flagged pairs join."""
    classes: tuple[DealerClass, ...] = ()

    __repr__ = short_repr

    @property
    def flagged(self) -> list[Pair]:
        return [each for each in self.pairs if each.ring is not None]


_KEPT: WeakKeyDictionary[BidBook, Alike] = WeakKeyDictionary()


def alike_in(book: BidBook) -> Alike:
    """Screens a book, and caches the answer. It needs no setting, and draws no random numbers."""
    if book not in _KEPT:
        _KEPT[book] = _screened(record_of(book))
    return _KEPT[book]


def _screened(record: Record) -> Alike:
    dealers, sizes = _regulars(record)
    if len(dealers) < FEWEST_DEALERS:
        return Alike(record=record)
    names = tuple(record.dealers[each] for each in dealers)
    departures = departures_in(record, dealers)
    comparer, everyone = Comparer(departures, FEWEST_AUCTIONS), np.ones((len(names),) * 2, bool)
    plain = comparer.likeness(everyone)
    classes = classes_of(plain.z, _groups(record, names), sizes)
    peers = _peers(classes, len(names))

    # A ring among those compared with makes every other pair look alike, so it is set aside.
    suspects = np.zeros(len(names), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        found = comparer.likeness(peers & ~suspects) if classes or suspects.any() else plain
        # A pair may stand out in its class only because two others in it are alike.
        z = np.where(peers & peers.T, np.minimum(found.z, plain.z), found.z) if classes else found.z
        further = [ring for ring in _rings(z) if not suspects[list(ring)].all()]
        if not further:
            break
        suspects[list(further[0])] = True
    # Whatever else dealers share makes the other pairs scatter more than chance would.
    rest = z[np.isfinite(z) & ~(_q_values(z) <= FALSE_DISCOVERY_RATE)]
    z = z / max(float(np.sqrt(np.mean(rest**2))) if len(rest) else 1.0, 1.0)
    rings = _rings(z)
    return Alike(
        record=record,
        dealers=names,
        departures=departures,
        pairs=tuple(_pairs(found, z, rings)),
        rings=tuple(rings),
        classes=tuple(classes),
    )


def _regulars(record: Record) -> tuple[Ints, Floats]:
    """Gives the dealers who bid often enough, and each one's usual quantity over the average."""
    bids = record.bids
    is_bid = bids.asked > 0
    auction, dealer, asked = bids.auction[is_bid], bids.dealer[is_bid], bids.asked[is_bid]
    counts = np.bincount(dealer, minlength=len(record.dealers))
    usual = group_means(asked, auction)
    sizes = np.bincount(dealer, asked / usual, len(counts)) / np.maximum(counts, 1)
    kept = np.sort(np.lexsort((-sizes, -counts))[:_MOST_DEALERS])
    kept = kept[counts[kept] >= FEWEST_AUCTIONS]
    return kept, sizes[kept]


def _groups(record: Record, names: tuple[str, ...]) -> list[str]:
    """Gives the group in which each dealer is most often named."""
    counts = Counter(
        (name, facts.group or "")
        for auction in record.auctions
        for name, facts in zip(auction.bidders, auction.bidder_facts, strict=True)
    )
    usual = {name: group for (name, group), _ in reversed(counts.most_common())}
    return [usual[name] for name in names]


def _peers(classes: list[DealerClass], count: int) -> Bools:
    """Marks whom each dealer is compared with: its class, or the others who are in no class."""
    label = np.full(count, -1)
    for place, each in enumerate(classes):
        label[list(each.members)] = place
    peers: Bools = label[:, None] == label
    peers[peers.sum(axis=1) < FEWEST_IN_CLASS] = True
    return peers


def _q_values(z: Floats) -> Floats:
    """Adjusts the pairs' one-sided p-values by the method of Benjamini and Hochberg."""
    p, q = normal_cdf(-z), np.full(z.shape, np.nan)
    first, second = np.nonzero(np.triu(np.isfinite(z), 1))
    order = np.argsort(p[first, second])[::-1]
    first, second, ranks = first[order], second[order], np.arange(len(order), 0, -1)
    # q = the least of p × pairs / rank, over this p-value and all larger ones
    own = np.minimum.accumulate(p[first, second] * len(order) / ranks)
    q[first, second] = q[second, first] = own
    return q


def _rings(z: Floats) -> list[tuple[int, ...]]:
    """Joins flagged pairs into rings, and puts the ring with the most telling pair first."""
    count, label = csgraph.connected_components(
        _q_values(z) <= FALSE_DISCOVERY_RATE, directed=False
    )
    sets = [own for each in range(count) if len(own := np.flatnonzero(label == each)) > 1]
    sets.sort(key=lambda own: -np.nanmax(z[np.ix_(own, own)]))
    return [tuple(own.tolist()) for own in sets]


def _pairs(found: PairLikeness, z: Floats, rings: list[tuple[int, ...]]) -> list[Pair]:
    p, q = normal_cdf(-z), _q_values(z)
    ring_of = {dealer: place for place, ring in enumerate(rings) for dealer in ring}
    pairs = []
    for i, j in sorted(np.argwhere(np.triu(np.isfinite(z), 1)).tolist(), key=lambda at: -z[*at]):
        auctions, likeness = int(found.auctions[i, j]), float(found.correlation[i, j])
        ring = ring_of[i] if q[i, j] <= FALSE_DISCOVERY_RATE else None
        pairs.append(Pair(i, j, auctions, likeness, float(p[i, j]), float(q[i, j]), ring))
    return pairs
