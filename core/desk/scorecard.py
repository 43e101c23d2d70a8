"""Each dealer's record in each period, and whether it met its obligations."""

import datetime
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from core.desk.gauge import DECIMALS, tidied
from core.desk.market import Takings
from core.desk.record import Record
from core.numerics.arrays import Bools, Floats, Ints
from core.settings.base import BaseSettings

_DAYS_LISTED_WHEN_GONE = 366
OBLIGED = {
    "bid_share": "least_bid_percent",
    "award_share": "least_award_percent",
    "participation": "least_participation_percent",
}
"""A dealer may be obliged to reach these scores. Each maps to the setting for its minimum."""
DESK_SETTINGS = ("peers", "scorecard_period", "scorecard_weights", *OBLIGED.values())
"""These settings affect no estimate, and are edited on the pages that show their effect."""


class ScorePeriod(NamedTuple):
    """A month, quarter or year, with the places of its auctions in the record."""

    name: str
    auctions: Sequence[int]


class Shading(NamedTuple):
    """Holds the shading of each of the record's bids, in price; NaN where it is not estimated."""

    low: Floats
    high: Floats
    weight: Floats


class Scores(NamedTuple):
    """Holds the dealers of one period in the order of rank, and the table's columns for them."""

    dealers: Ints
    columns: dict[str, Floats]


def periods_of(record: Record, length: str) -> list[ScorePeriod]:
    """Lists the periods that have auctions, in the order of time."""
    undated = "No date" if record.is_dated.any() else "All auctions"
    names = [_period(a.terms.date, length) if a.terms.date else undated for a in record.auctions]
    runs = ((name, list(own)) for name, own in groupby(range(len(names)), names.__getitem__))
    return [ScorePeriod(name, range(own[0], own[-1] + 1)) for name, own in runs]


def obligations_in(settings: BaseSettings) -> dict[str, float]:
    """Gives the least share that dealers must reach, for each score that has an obligation."""
    asked = {score: getattr(settings, name) for score, name in OBLIGED.items()}
    return {score: round(own / 100, DECIMALS) for score, own in asked.items() if own}


def scorecards(
    record: Record, settings: BaseSettings, shading: Shading, tenor: str | None = None
) -> list[tuple[ScorePeriod, Scores]]:
    """Scores the dealers in each period in which the `tenor` was sold; by default, any tenor."""
    is_wanted = np.array([tenor in (None, each) for each in record.tenors])
    weights = is_wanted * (record.figures["duration"] if is_by_duration(record, settings) else 1.0)
    least_bid = obligations_in(settings).get("bid_share")
    found, ranks = [], np.full(len(record.dealers), np.nan)
    for period in periods_of(record, settings.scorecard_period):
        if places := [each for each in period.auctions if is_wanted[each]]:
            scores = _scores(record, period, places, np.nan_to_num(weights), shading, least_bid)
            scores.columns["previous_rank"] = ranks[scores.dealers]
            ranks = np.full(len(ranks), np.nan)
            # Auctions with no date come before nothing.
            ranks[scores.dealers] = scores.columns["rank"] if record.is_dated[places[0]] else np.nan
            found.append((period._replace(auctions=places), scores))
    return found


def is_by_duration(record: Record, settings: BaseSettings) -> bool:
    return settings.scorecard_weights == "duration" and has_durations(record)


def has_durations(record: Record) -> bool:
    """Whether every auction that sold anything has a duration."""
    durations = record.figures["duration"][np.isfinite(record.figures["stop_out_quote"])]
    return len(durations) > 0 and bool(np.isfinite(durations).all())


def _scores(
    record: Record,
    period: ScorePeriod,
    places: list[int],
    weights: Floats,
    shading: Shading,
    least_bid: float | None,
) -> Scores:
    """Scores one period. Shares are of all supply at `places`, so a missed auction counts as 0."""
    bids = record.bids
    own = np.arange(*np.searchsorted(bids.auction, [places[0], places[-1] + 1]))
    own = own[np.isin(bids.auction[own], places)]
    auction, dealer, asked = bids.auction[own], bids.dealer[own], bids.asked[own]
    supplies, sold = (record.figures[name] for name in ("supply", "sold"))

    def total(amounts: Floats | Bools) -> Floats:
        return np.bincount(dealer, np.nan_to_num(amounts), len(record.dealers)).astype(np.float64)

    def mean(values: Floats, weights: Floats) -> Floats:
        weight = total(weights * np.isfinite(values))
        return total(values * weights) / np.where(weight > 0, weight, np.nan)

    def share(amounts: Floats, is_known: Bools) -> Floats:
        offered = float(np.sum((supplies * weights)[places], where=is_known[places])) or np.nan
        return total(amounts * (weights * is_known)[auction]) / offered

    def if_known(name: str) -> Floats:
        is_known = np.isfinite(record.figures[name][places]).any()
        return total(getattr(bids, name)[own]) * (1 if is_known else np.nan)

    has_supply, per_price = np.isfinite(supplies), record.figures["reading_per_price"][auction]
    awards = bids.won[own] + bids.noncompetitive[own]
    columns = {
        "auctions": total(asked > 0),
        "participation": total(asked > 0) / len(places),
        "bid_share": share(asked, has_supply),
        "award_share": share(bids.won[own], np.isfinite(sold)),
        "noncompetitive_share": share(bids.noncompetitive[own], np.isfinite(sold)),
        "distance": mean(bids.distance[own], asked),
        "shading_low": mean(shading.low[own] * per_price, shading.weight[own]),
        "shading_high": mean(shading.high[own] * per_price, shading.weight[own]),
        "amount": total(awards) * (1 if np.isfinite(sold[places]).any() else np.nan),
        "spread": mean(bids.spread[own], awards),
        **{name: if_known(name) for name in Takings._fields},
    }
    if least_bid:
        is_enough = (asked / supplies[auction]).round(DECIMALS) >= least_bid
        columns["auctions_short"] = has_supply[places].sum() - total(is_enough)
    listed = _listed(record, period)
    columns = {name: tidied(column[listed]) for name, column in columns.items()}
    behind = -columns["award_share"]
    rank = np.searchsorted(np.sort(behind), behind) + 1.0
    columns["rank"] = np.where(np.isnan(behind), np.nan, rank)
    order = np.argsort(rank, kind="stable")
    return Scores(listed[order], {name: column[order] for name, column in columns.items()})


def compliance(
    scores: Scores, settings: BaseSettings
) -> Iterator[tuple[str, float, list[bool | None]]]:
    """Yields each obligation's score, its least share, and whether each dealer met it, if known."""
    for score, least in obligations_in(settings).items():
        reached = scores.columns[score].tolist()
        yield score, least, [None if np.isnan(own) else own >= least for own in reached]


def _listed(record: Record, period: ScorePeriod) -> Ints:
    """Lists the period's dealers. Each is listed from its first bid until a year after its last."""
    first = period.auctions[0]
    if record.is_dated[first]:
        since = record.days[first] - _DAYS_LISTED_WHEN_GONE
        first = int(np.argmax(record.days >= since))
    recent = slice(*np.searchsorted(record.bids.auction, [first, period.auctions[-1] + 1]))
    return np.flatnonzero(np.bincount(record.bids.dealer[recent]))


def _period(date: datetime.date, length: str) -> str:
    within = {"month": f"-{date.month:02}", "quarter": f" Q{(date.month + 2) // 3}", "year": ""}
    return f"{date.year}{within[length]}"
