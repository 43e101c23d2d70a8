"""Whole sets of rivals drawn at random, and what a cap at the average price saves a bid among them.

With D the demand and Q the supply, the accepted bids average
A = floor + ∫ min(D(p), Q) dp / min(D(floor), Q). A unit bid above A is always won, so against
paying its bids a bidder with demand y saves the *rebate* ∫ y(p) dp from A up, however ties are
rationed. That needs rivals' demand at all prices at once, which no table of chances holds.
"""

from collections.abc import Iterator
from copy import copy
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.rivals.beliefs import View

_ENTRIES_AT_ONCE = 2**17


class Urn(NamedTuple):
    """The bids from which rivals are drawn, with their steps bid by bid."""

    stratum: Ints
    first: Ints
    """By bid, its first step; then the number of steps."""
    place: Floats
    """By step, among the descending levels: 1.5 is midway between the second and the third.

    A claim on the supply stands at −1.
    """
    size: Floats

    def picks(self, view: View, chances: Floats, count: int, random: np.random.Generator) -> Ints:
        """By seat and draw, a bid or −1. What a stratum's chances leave over is staying away.

        Each seat goes evenly through the bids from weak to strong (a Latin hypercube), which takes
        out most of the noise. The order is the bids' own, so names do not matter.
        """
        owner = np.repeat(np.arange(len(self.stratum)), np.diff(self.first))
        reach = self.place.max(initial=0) + 1 - self.place
        keys = [np.bincount(owner, self.size * reach**n, len(self.stratum)) for n in (0, 2, 1)]
        order = np.lexsort((chances, *np.round(keys, 9)))
        fields, running = [dict(field) for field, _ in view], np.cumsum([c for _, c in view])
        even = (np.arange(count) + random.random()) / count
        field = np.minimum(np.searchsorted(running, even * running[-1]), len(fields) - 1)
        picks = np.full((max(sum(own.values()) for own in fields), count), -1)
        seated = np.zeros(count, dtype=np.int64)
        for stratum in sorted({each for own in fields for each, n in own.items() if n}):
            bids = np.append(-1, order[self.stratum[order] == stratum])
            edges = 1 - np.cumsum(chances[bids[:0:-1]])[::-1]
            come = np.array([own.get(stratum, 0) for own in fields])[field]
            # The draws that have a seat change only where a field's number runs out.
            for first, end in pairwise(np.unique([0, *np.unique(come)]).tolist()):
                draws, shifts = np.tile(np.flatnonzero(come > first), (end - first, 1)), []
                for own in draws:
                    random.shuffle(own)
                    shifts.append(random.random())
                _seat(bids, edges, draws, np.array(shifts), seated + first, picks)
            seated += come
        return picks

    def room(self, picks: Ints, levels: int, top: float) -> Floats:
        """As `DrawnRivals` takes it. `top` is the supply before any claim."""
        taken = np.zeros((levels + 2, picks.shape[1]))
        _add_up(picks, self.first, self.place, self.size, taken)
        return np.maximum(top - taken[:-1], 0)


class Staircases(NamedTuple):
    """Bids to be priced, with their steps bid by bid and from the best price down."""

    first: Ints
    price: Floats
    end: Floats


class Changes(NamedTuple):
    """Each alters one bid's demand from `before` to `after` between two prices."""

    bid: Ints
    """Changes to one bid are quickest side by side."""
    upper: Floats
    lower: Floats
    before: Floats
    after: Floats
    added: Floats
    """To the bid's whole demand."""

    @classmethod
    def none(cls, bids: int) -> "Changes":
        return cls(np.arange(bids), *np.zeros((5, bids)))

    def joined(self, other: "Changes") -> "Changes":
        return Changes(np.append(self.bid, other.bid), *np.hstack([self[1:], other[1:]]))


class Priced(NamedTuple):
    """By change and draw."""

    average: Floats
    sold: Floats
    rebate: Floats


class DrawnRivals:
    """Sets of rivals, as the room that they leave at each of the descending signed `prices`.

    The last price is the floor.
    """

    def __init__(self, room: Floats, prices: Floats) -> None:
        self.room = room
        """The room's first row is the supply, and row i + 1 holds from price i down."""
        self._limits = np.array([room.min(axis=1), room.max(axis=1)])
        self._put_at(prices)

    def at(self, prices: Floats) -> "DrawnRivals":
        """The same rivals, where their levels stand for other prices."""
        other = copy(self)
        other._put_at(prices)
        return other

    def priced(self, bids: Staircases, changes: Changes) -> Iterator[Priced]:
        """A few changes at a time."""
        size = max(_ENTRIES_AT_ONCE // self.room.shape[1], 1)
        for start in range(0, len(changes.bid), size):
            which = np.ascontiguousarray(changes.bid[start : start + size])
            some = np.array([each[start : start + size] for each in changes[1:]])
            found = np.empty((3, len(which), self.room.shape[1]))
            rivals = self.room, self._limits, self.prices, self._area
            _price(*rivals, *bids, which, some, found)
            yield Priced(*found)

    def rebates(self, bids: Staircases, changes: Changes) -> Floats:
        """By change, the mean over the draws."""
        return np.concatenate([each.rebate.mean(axis=1) for each in self.priced(bids, changes)])

    def _put_at(self, prices: Floats) -> None:
        self.prices, gaps, room = np.ascontiguousarray(prices), -np.diff(prices), self.room
        self._area = room[0] * gaps.sum() - np.einsum("p,pd->d", gaps, room[1:-1])


@kernel
def _seat(bids: Ints, edges: Floats, draws: Ints, shifts: Floats, first: Ints, picks: Ints) -> None:
    """Each seat goes through its draws as they are shuffled. `first` is by draw."""
    for seat in range(len(draws)):
        place = 0
        for turn, draw in enumerate(draws[seat]):
            while place < len(edges) and edges[place] < (turn + shifts[seat]) / draws.shape[1]:
                place += 1
            picks[first[draw] + seat, draw] = bids[place]


@kernel
def _add_up(picks: Ints, first: Ints, place: Floats, size: Floats, taken: Floats) -> None:
    for seat in picks:
        for draw, bid in enumerate(seat):
            for step in range(first[max(bid, 0)], first[bid + 1]):
                row = int(place[step] + 1)
                later = size[step] * (place[step] + 1 - row)
                taken[row, draw] += size[step] - later
                taken[row + 1, draw] += later
    for row in range(1, len(taken)):
        for draw in range(taken.shape[1]):
            taken[row, draw] += taken[row - 1, draw]


@kernel
def _accept(
    room: Floats,
    limits: Floats,
    prices: Floats,
    upper: float,
    lower: float,
    before: float,
    after: float,
    area: Floats,
) -> None:
    """Add ∫ min(after, room) − min(before, room) dp from `lower` to `upper`."""
    row, last, sure = 0, len(prices), 0.0
    while row < last:
        middle = (row + last) // 2
        row, last = (middle + 1, last) if prices[middle] >= upper else (row, middle)
    while row < len(prices) and upper > lower and limits[1, row] > min(before, after):
        width = upper - max(prices[row], lower)
        if limits[0, row] >= max(before, after):
            sure += width * (after - before)
        else:
            left = room[row]
            for i in range(len(area)):
                area[i] += width * (min(after, left[i]) - min(before, left[i]))
        upper, row = prices[row], row + 1
    for i in range(len(area) if sure else 0):
        area[i] += sure


@kernel
def _price(
    room: Floats,
    limits: Floats,
    prices: Floats,
    rivals_area: Floats,
    first: Ints,
    price: Floats,
    end: Floats,
    which: Ints,
    changes: Floats,
    found: Floats,
) -> None:
    area, floor, supply, left = rivals_area.copy(), prices[-1], room[0], room[-1]
    for item, bid in enumerate(which):
        start, stop = first[bid], first[bid + 1]
        if item == 0 or bid != which[item - 1]:
            for i in range(len(area)):
                area[i] = rivals_area[i]
            for step in range(start, stop):
                below = price[step + 1] if step + 1 < stop else floor
                _accept(room, limits, prices, price[step], below, 0.0, end[step], area)
        upper, lower, before, after, added = changes[:, item]
        average, sold, rebate = found[0, item], found[1, item], found[2, item]
        for i in range(len(area)):
            average[i] = area[i]
        _accept(room, limits, prices, upper, lower, before, after, average)
        whole = (end[stop - 1] if stop > start else 0.0) + added
        for i in range(len(area)):
            sold[i] = max(supply[i] - left[i] + min(whole, left[i]), 1e-12)
        for i in range(len(area)):
            # With nothing to sell, no bid lies above the average.
            average[i] = floor + average[i] / sold[i] if supply[i] > 1e-12 else np.inf
        for i in range(len(area)):
            rebate[i] = (after - before) * max(upper - max(average[i], lower), 0.0)
        for step in range(start, stop):
            size, bid_price = end[step] - (end[step - 1] if step > start else 0.0), price[step]
            for i in range(len(area)):
                rebate[i] += size * max(bid_price - average[i], 0.0)
