"""Marked changes in how much, how often and how keenly a dealer bids."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

import numpy as np

from core.desk._change_point import (
    FEWEST,
    ShiftTest,
    shift_in_level,
    shift_in_rate,
    splits,
    usual_inflation,
)
from core.desk.gauge import DECIMALS
from core.desk.grouped import group_means, group_medians
from core.desk.record import Record
from core.numerics.arrays import Floats, Ints

Behaviour = Literal["bid_share", "participation", "distance"]

FALSE_ALARMS = 0.05
"""The chance allowed for any alarm at all, in a book in which no dealer changes."""
FEWEST_DAYS = FEWEST
_MARKED_RATIO, _MARKED_PARTICIPATION = 1.5, 0.25


class BehaviourChange(NamedTuple):
    dealer: int
    behaviour: Behaviour
    auction: int
    """This is the place of the first auction that shows the change."""
    before: float
    """The level since the previous change, as `after` is until the next. Bids give medians."""
    after: float
    p_value: float
    """This allows for every dealer, behaviour and date that was tried."""


class _Track(NamedTuple):
    """One dealer's behaviour in the dated auctions that show it."""

    dealer: int
    behaviour: Behaviour
    auctions: Ints
    values: Floats
    first: Ints
    """Each day starts at this place in `auctions`."""
    series: Floats
    """The daily figure, net of the dealer's habit in each security and of what moved everyone."""


def can_be_tested(record: Record) -> bool:
    return len(np.unique(record.days[record.is_dated])) >= FEWEST_DAYS


@lru_cache(maxsize=2)
def changes_in(record: Record) -> list[BehaviourChange]:
    """Finds the dealers' changes that are both significant and large, the latest first."""
    tracks = [each for each in _tracks(record) if len(each.series) >= FEWEST_DAYS]
    scatter, found = _scatter(record), list[BehaviourChange]()
    for behaviour in get_args(Behaviour):
        own = [each for each in tracks if each.behaviour == behaviour]
        test = partial(
            shift_in_rate if behaviour == "participation" else shift_in_level,
            least_inflation=usual_inflation(each.series for each in own),
        )
        changes = (change for track in own for change in _changes(track, test, len(tracks)))
        found += (each for each in changes if _is_marked(each, scatter))
    return sorted(found, key=lambda each: (-record.days[each.auction], each.dealer))


def behaviour_of(record: Record, dealer: int, behaviour: Behaviour) -> tuple[Ints, Floats]:
    """Gives the auctions that show a behaviour, and its figure in each (attendance is 0 or 1)."""
    own = np.flatnonzero((record.bids.dealer == dealer) & (record.bids.asked > 0))
    if behaviour == "participation":
        return _presence(record, record.bids.auction[own])
    values = _of_bids(record)[behaviour][own]
    return record.bids.auction[own][np.isfinite(values)], values[np.isfinite(values)]


def _of_bids(record: Record) -> dict[Behaviour, Floats]:
    bids = record.bids
    share = bids.asked / record.figures["supply"][bids.auction]
    return {"bid_share": np.where(share > 0, share, np.nan), "distance": bids.distance}


def _presence(record: Record, attended: Ints) -> tuple[Ints, Floats]:
    """Marks attendance from the dealer's first bid on, so that a newcomer has not changed."""
    auctions = np.arange(attended[0], len(record.auctions))
    return auctions, np.isin(auctions, attended).astype(np.float64)


def _tracks(record: Record) -> Iterator[_Track]:
    bids, security = record.bids, np.unique(record.tenors, return_inverse=True)[1]
    counts = record.is_dated[bids.auction] & (bids.asked > 0)
    for behaviour, values in _of_bids(record).items():
        known = np.flatnonzero(counts & np.isfinite(values))
        auction, dealer = bids.auction[known], bids.dealer[known]
        tested = np.log(values[known]) if behaviour == "bid_share" else values[known]
        habit = dealer * len(record.auctions) + security[auction]
        tested = tested - group_medians(tested - group_medians(tested, habit), auction)
        tested = tested - group_means(tested, habit)
        for own in _places_by_dealer(dealer):
            daily = _by_day(record.days[auction[own]], tested[own])
            yield _Track(int(dealer[own[0]]), behaviour, auction[own], values[known[own]], *daily)
    auction, dealer = bids.auction[counts], bids.dealer[counts]
    for own in _places_by_dealer(dealer):
        auctions, present = _presence(record, auction[own])
        tested = present - group_means(present, security[auctions]) + present.mean()
        daily = _by_day(record.days[auctions], tested.clip(0, 1))
        yield _Track(int(dealer[own[0]]), "participation", auctions, present, *daily)


def _by_day(days: Floats, tested: Floats) -> tuple[Ints, Floats]:
    """Averages a dealer's bids of one day into one observation, since they share its mood."""
    _, first, day = np.unique(days, return_index=True, return_inverse=True)
    return first, (np.bincount(day, tested) / np.bincount(day)).round(DECIMALS)


def _changes(track: _Track, test: ShiftTest, tests: int) -> Iterator[BehaviourChange]:
    if not (found := splits(track.series, test, FALSE_ALARMS / tests)):
        return
    starts = track.first[[each.place for each in found]]
    usual = np.mean if track.behaviour == "participation" else np.median
    levels = [float(usual(part)) for part in np.split(track.values, starts)]
    for split, start, (before, after) in zip(found, starts, pairwise(levels), strict=True):
        auction, p_value = int(track.auctions[start]), split.p_value * tests
        yield BehaviourChange(track.dealer, track.behaviour, auction, before, after, p_value)


def _is_marked(change: BehaviourChange, scatter: float) -> bool:
    low, high = sorted((change.before, change.after))
    if change.behaviour == "bid_share":
        return high >= _MARKED_RATIO * low
    least = _MARKED_PARTICIPATION if change.behaviour == "participation" else scatter
    return high - low >= least


def _scatter(record: Record) -> float:
    """Gives how far a dealer's mean bid typically lies from the others', but at least a tick."""
    known = np.isfinite(record.bids.distance)
    if not known.any():
        return np.inf
    distance = record.bids.distance[known]
    apart = np.median(abs(distance - group_medians(distance, record.bids.auction[known])))
    return max(float(apart), float(np.nanmedian(record.figures["tick_reading"])))


def _places_by_dealer(dealer: Ints) -> list[Ints]:
    """Lists the places of each dealer's bids, for the dealers who have enough to be tested."""
    order = np.argsort(dealer, kind="stable")
    counts = np.bincount(dealer)
    ends = counts.cumsum()
    return [order[ends[d] - counts[d] : ends[d]] for d in np.flatnonzero(counts >= FEWEST_DAYS)]
