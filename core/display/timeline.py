"""Auctions by security, and figures over their dates."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.desk.order import by_date, by_tenor
from core.display.pictures import BY_MONTH
from core.display.ranges import Ranges
from core.drawing.colours import OF_SERIES
from core.drawing.dates import date_text, day_number, month_text
from core.numerics.arrays import Floats
from core.results.diagnostic import Picture, Series

MOST_BY_NAME = 40
"""A plot of more auctions than this has an axis of dates, and not of names."""
_MOST_SERIES = len(OF_SERIES)
_FEWEST_DATES, _FEWEST_MONTHS = 3, 12


def has_dates(auctions: Sequence[Auction]) -> bool:
    """Whether all the auctions have dates, and enough different ones for an axis of dates."""
    dates = {each.terms.date for each in auctions}
    return None not in dates and len(dates) >= _FEWEST_DATES


def auction_title(auction: Auction) -> str:
    """Name an auction as "91-day, 3 Mar 2026 (B113)"."""
    terms = auction.terms
    if terms.date is None:
        return f"auction {auction.name}"
    title = date_text(terms.date)
    if terms.security:
        issue = "" if terms.security == auction.tenor else f" ({terms.security})"
        title = f"{auction.tenor}{issue}, {title}"
    return title + f" ({auction.name})" * has_own_name(auction)


def has_own_name(auction: Auction) -> bool:
    """Whether an auction's name says more than its date and its security do."""
    day = str(auction.terms.date)
    return auction.name not in (day, f"{day} {auction.terms.security}")


def over_dates(
    auctions: Sequence[Auction],
    figures: Mapping[str, Sequence[float]],
    title: str,
    limits: tuple[float, float] = (-np.inf, np.inf),
) -> Picture:
    """Plot a series for each tenor. By auction, `figures` has one number or a range's ends."""
    sets = sorted(by_tenor(auctions).items(), key=lambda pair: -len(pair[1]))
    if len(sets) > _MOST_SERIES:
        rest = [auction for _, own in sets[_MOST_SERIES - 1 :] for auction in own]
        sets[_MOST_SERIES - 1 :] = [("Others", by_date(rest))]
    width, series = max(map(len, figures.values()), default=1), []
    is_by_month = width > 1 and _are_crowded(sets[0][1])
    for name, own in sets:
        dates = [each.terms.date for each in own if each.terms.date]
        days = np.array(list(map(day_number, dates)))
        ends = np.sort([figures.get(each.name, [np.nan] * width) for each in own], axis=1)
        if is_by_month:
            days, ends = _monthly_medians(dates, ends)
        if width > 1:
            series.append(Series(name, "band", days, ends[:, 0], ends[:, -1]))
        else:
            is_joined = len(np.unique(days)) == len(days) > 1 and np.isfinite(ends).all()
            series.append(Series(name, "line" if is_joined else "points", days, ends[:, 0]))
    return Picture(
        x_label=BY_MONTH * is_by_month,
        y_label=title,
        series=series,
        x_dates=True,
        least_y=limits[0],
        most_y=limits[1],
    )


def _are_crowded(auctions: Sequence[Auction]) -> bool:
    """Whether there are too many auctions a month for a readable band through each."""
    months = {month_text(each.terms.date) for each in auctions if each.terms.date}
    return len(auctions) >= 2 * len(months) >= 2 * _FEWEST_MONTHS


def _monthly_medians(dates: Sequence[datetime.date], ends: Floats) -> tuple[Floats, Floats]:
    """Return the middle day of each month that has figures, and the median ends in it."""
    middles = np.array([day_number(each.replace(day=15)) for each in dates])
    known = np.isfinite(ends).all(axis=1)
    days = np.unique(middles[known] if known.any() else middles)
    own = (ends[(middles == day) & (known | ~known.any())] for day in days)
    return days, np.array([np.median(each, axis=0) for each in own])


def ranges_over_dates(ranges: Ranges, auctions: Sequence[Auction]) -> Picture:
    """Plot over dates the inner ends of ranges that are named by auction."""
    ends = dict(zip(ranges.names, ranges.inner.tolist(), strict=True))
    return over_dates(auctions, ends, ranges.title, ranges.limits)


def on_dates(picture: Picture, auctions: Sequence[Auction]) -> Picture:
    """Redraw over dates a picture with a place for each of many auctions; leave others alone."""
    named = {each.name: each for each in auctions}
    own = [named[name] for name in dict.fromkeys(picture.x_names.values()) if name in named]
    if len(picture.x_names) != len(own) or len(own) <= MOST_BY_NAME or not has_dates(own):
        return picture
    found, every, limits = [], [], (picture.least_y, picture.most_y)
    drawn = [
        each
        for each in picture.series
        if np.isfinite(each.y).any() and set(each.x) <= picture.x_names.keys()
    ]
    for series in drawn:
        ends = np.column_stack([end for end in (series.y, series.upper) if end is not None])
        figures = {picture.x_names[x]: row for x, row in zip(series.x, ends.tolist(), strict=True)}
        found.append(dated := over_dates(own, figures, picture.y_label, limits))
        for part in dated.series:
            label = f"{series.label}, {part.label}" if len(dated.series) > 1 else series.label
            every.append(part if len(drawn) == 1 else replace(part, label=label))
    is_by_month = any(each.x_label for each in found)
    return replace(found[0], series=every, x_label=BY_MONTH * is_by_month) if found else picture


def nearest_auction(auctions: Sequence[Auction], day: float, current: Auction) -> Auction:
    """Find an auction on the date nearest to `day`, of the current one's tenor if possible."""

    def distance(auction: Auction) -> tuple[float, bool]:
        date, is_other = auction.terms.date, auction.tenor != current.tenor
        return abs(day_number(date) - day) if date else np.inf, is_other

    return min(auctions, key=distance)


class ListedAuction(NamedTuple):
    """An auction in a list, under its tenor and its year where the book has several."""

    headings: tuple[str, ...]
    label: str
    auction: Auction


def outline(auctions: Sequence[Auction]) -> list[ListedAuction]:
    """List auctions by tenor and then by year, the latest first; undated, in the book's order."""
    sets = by_tenor(auctions)
    if len(sets) > len(auctions) / 2:
        sets = {"": by_date(auctions)}
    dates = {each.terms.date for each in auctions}
    is_dated = None not in dates and len(dates) > 1
    by_year = is_dated and len({each.year for each in dates if each}) > 1
    entries = []
    for security, own in sets.items():
        on_day = Counter(each.terms.date for each in own)
        for auction in reversed(own) if is_dated else own:
            date, label, headings = auction.terms.date, auction.name, (security,) * (len(sets) > 1)
            if date and is_dated:
                headings += (str(date.year),) * by_year
                day = date_text(date, with_year=not by_year)
                label = day if on_day[date] == 1 else f"{day}, {label}"
            entries.append(ListedAuction(headings, label, auction))
    return entries
