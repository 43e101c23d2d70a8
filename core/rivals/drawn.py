"""What a cap at the average price saves a bid, against sets of rivals drawn from an `Urn`.

With D the demand and Q the supply, the accepted bids average
A = floor + ∫ min(D(p), Q) dp / min(D(floor), Q). A unit bid above A is always won, so against
paying its bids a bidder with demand y saves the *rebate* ∫ y(p) dp from A up, however ties are
rationed. That needs rivals' demand at all prices at once, which no table of chances holds.
"""

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel

_ENTRIES_AT_ONCE = 2**17


class Staircases(NamedTuple):
    """Bids to be priced, with their steps bid by bid and from the best price down."""

    first: Ints
    price: Floats
    end: Floats


class Changes(NamedTuple):
    """Changes to bids. Each alters one bid's demand from `before` to `after` between two prices."""

    bid: Ints
    """The bid that each alters. Changes to one bid are quickest side by side."""
    upper: Floats
    lower: Floats
    before: Floats
    after: Floats
    added: Floats
    """What each adds to its bid's whole demand."""

    @classmethod
    def none(cls, bids: int) -> "Changes":
        return cls(np.arange(bids), *np.zeros((5, bids)))

    def joined(self, other: "Changes") -> "Changes":
        return Changes(np.append(self.bid, other.bid), *np.hstack([self[1:], other[1:]]))


class Priced(NamedTuple):
    """The mean accepted bid A, the quantity sold and the bid's rebate, by change and draw."""

    average: Floats
    sold: Floats
    rebate: Floats


class DrawnRivals:
    """Sets of rivals, as the residual supply (`room`) at each of the descending signed `prices`.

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
        """Price each changed bid against every draw, yielding a few changes at a time."""
        size = max(_ENTRIES_AT_ONCE // self.room.shape[1], 1)
        for start in range(0, len(changes.bid), size):
            which = np.ascontiguousarray(changes.bid[start : start + size])
            some = np.array([each[start : start + size] for each in changes[1:]])
            found = np.empty((3, len(which), self.room.shape[1]))
            rivals = self.room, self._limits, self.prices, self._area
            _price(*rivals, *bids, which, some, found)
            yield Priced(*found)

    def rebates(self, bids: Staircases, changes: Changes) -> Floats:
        """Each changed bid's mean rebate over the draws."""
        return np.concatenate([each.rebate.mean(axis=1) for each in self.priced(bids, changes)])

    def _put_at(self, prices: Floats) -> None:
        self.prices, gaps, room = np.ascontiguousarray(prices), -np.diff(prices), self.room
        self._area = room[0] * gaps.sum() - np.einsum("p,pd->d", gaps, room[1:-1])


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
