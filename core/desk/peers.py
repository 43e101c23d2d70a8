"""An auction's peers are the last few auctions of its tenor. Where does it stand among them?"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.quotes import LONGEST_BILL_DAYS
from core.desk.record import Record
from core.numerics.arrays import Bools, Floats, Ints

FEWEST_PEERS = 5
"""An auction with fewer peers than this is never called unusual."""
NOBODY = -1
# The fence is wider than a box plot's 1.5, since ten figures are tried against few peers.
_FENCE = 2.0
_LEAST_DIFFERENCE = 0.05
_QUOTES, _YIELDS = ("stop_out_quote", "average_quote"), ("stop_out_yield", "average_yield")
_GAPS = ("spread", "tail")


class Standing(NamedTuple):
    """Sets one figure of each auction against the same figure of the peers that have it."""

    value: Floats
    peers: Ints
    higher: Ints
    """So many peers lie above the auction's value, as `lower` lie below it."""
    lower: Ints
    least: Floats
    first_quartile: Floats
    median: Floats
    third_quartile: Floats
    most: Floats
    is_judged: Bools
    """Whether the value may be called unusual at all."""

    @property
    def rank(self) -> Floats:
        """Ranks each value among its peers. The highest is 1, and ties share the better rank."""
        return np.where(np.isfinite(self.value) & (self.peers > 0), self.higher + 1, np.nan)

    @property
    def is_record(self) -> Bools:
        """Whether the value lies beyond all its peers, and there are enough of them."""
        is_beyond: Bools = np.maximum(self.higher, self.lower) == self.peers
        return is_beyond & (self.peers >= FEWEST_PEERS)

    @property
    def oddness(self) -> Floats:
        """Gives how far a value lies outside its peers' middle half, in widths of that half."""
        outside = np.maximum(self.first_quartile - self.value, self.value - self.third_quartile)
        # Where most peers agree exactly, the rest of them say what is a small difference.
        half = self.third_quartile - self.first_quartile
        width = np.where(half > 0, half, self.most - self.least)
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.where(outside > 0, outside / width, 0.0)

    @property
    def is_unusual(self) -> Bools:
        return self.is_judged & (self.oddness > _FENCE)


def peer_places(record: Record, count: int) -> Ints:
    """Gives a row of peers for each auction, the latest first, filled up with `NOBODY`.

    In a book with no dates, earlier means earlier by name. Otherwise the undated have no peers.
    """
    sets: dict[str, list[int]] = defaultdict(list)
    for place in np.flatnonzero(record.is_dated | ~record.is_dated.any()).tolist():
        sets[record.tenors[place]].append(place)
    width = min(count, max(map(len, sets.values())))
    peers = np.full((len(record.auctions), width), NOBODY)
    for own in map(np.array, sets.values()):
        earlier = np.arange(len(own))[:, None] - np.arange(1, width + 1)
        peers[own] = np.where(earlier >= 0, own[earlier.clip(0)], NOBODY)
    return peers


def standing(values: Floats, peers: Ints) -> Standing:
    # NaN sorts last, so each row's known values come first.
    others = np.sort(np.append(values, np.nan)[peers], axis=1)
    count = np.sum(~np.isnan(others), axis=1)
    at = np.linspace(0, 1, 5) * np.maximum(count - 1, 0)[:, None]
    below, above = (np.take_along_axis(others, f(at).astype(int), 1) for f in (np.floor, np.ceil))
    quantiles = below + (above - below) * (at % 1)
    higher, lower = np.sum(others > values[:, None], 1), np.sum(others < values[:, None], 1)
    least, first, median, third, most = quantiles.T
    is_judged = count >= FEWEST_PEERS
    return Standing(values, count, higher, lower, least, first, median, third, most, is_judged)


def standing_in(record: Record, figure: str, peers: Ints) -> Standing:
    """Ranks a figure of the record. A difference too small to matter is never called unusual."""
    if figure in _QUOTES and record.gauge.quoting.quote == "price":
        peers = _of_like_price(record, peers)
    found, figures = standing(record.figures[figure], peers), record.figures
    least = _LEAST_DIFFERENCE * abs(found.median)
    if figure in _GAPS:
        least = figures["tick_reading"] / 2
    elif figure in (*_QUOTES, *_YIELDS):
        half_tick = np.full(len(least), float(record.auctions[0].scale.tick) / 2)
        least = figures["tick_reading"] / 200 if figure in _YIELDS else half_tick
        # Where there is a reference, the level of bids is the market's news and not the auction's.
        # Of a price and its yield, the yield is judged.
        is_twin = (figure in _YIELDS) != record.gauge.is_converted
        least = np.where(np.isfinite(figures["spread"]) | is_twin, np.inf, least)
    elif figure == "closing_spread":
        least = np.full(len(least), np.inf)
    return found._replace(is_judged=found.is_judged & (abs(found.value - found.median) >= least))


def _of_like_price(record: Record, peers: Ints) -> Ints:
    """Drops the peers whose prices cannot be compared, such as bonds with another coupon."""

    def kind(auction: Auction) -> object:
        terms = auction.terms
        if terms.bond:
            return terms.bond.coupon, terms.security
        return terms.security if (terms.days or math.inf) > LONGEST_BILL_DAYS else None

    kinds: dict[object, int] = {}
    own = np.array([kinds.setdefault(kind(each), len(kinds)) for each in record.auctions])
    return np.where(own[peers] == own[:, None], peers, NOBODY)
