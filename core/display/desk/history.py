"""Every auction's figures, over time and as a table."""

from typing import NamedTuple

import numpy as np

from core.desk.record import Record
from core.display.desk.measures import NO_DATES, Measure, known_measures
from core.display.table import Column, Rows, without_empty_columns
from core.display.timeline import has_own_name
from core.drawing.colours import OF_SERIES
from core.numerics.arrays import Floats, Ints
from core.results.diagnostic import Picture, Series
from core.results.tables.desk import QUOTES
from core.text.words import counted


class History(NamedTuple):
    """A figure over time, with the points that are drawn, so that a click can find its auction."""

    picture: Picture | None
    note: str
    places: Ints
    """The places in the record of the auctions that are drawn at `x` and `y`."""
    x: Floats
    y: Floats

    def nearest(self, x: float, y: float, pixel: tuple[float, float]) -> int | None:
        """Find the auction nearest on the screen, where a pixel is so wide and so high."""
        apart = np.hypot((self.x - x) / pixel[0], (self.y - y) / pixel[1])
        return int(self.places[apart.argmin()]) if len(apart) else None

    def x_of(self, place: int) -> float | None:
        return next(iter(self.x[self.places == place].tolist()), None)


def plotted_measures(record: Record) -> list[Measure]:
    """List the measures to plot. Different bonds' prices do not compare, so yields stand in."""
    known = known_measures(record, with_takings=True)
    has_bonds = record.gauge.is_converted and any(each.terms.bond for each in record.auctions)
    return [each for each in known if not (has_bonds and each.name in QUOTES)]


def history_of(record: Record, measure: Measure, tenor: str | None) -> History:
    """Plot a measure over time for one tenor, or with `None` a series for each tenor."""
    values = record.figures[measure.name] * measure.factor
    return figures_over_time(record, values, measure.title, tenor, joined=True)


def figures_over_time(
    record: Record, y: Floats, title: str, tenor: str | None = None, *, joined: bool = False
) -> History:
    """Plot `y`, which has an entry for each auction in the record, over time."""
    has_dates, tenors = bool(record.is_dated.any()), np.array(record.tenors)
    x = record.days if has_dates else np.arange(len(y), dtype=np.float64)
    names = [tenor] if tenor else record.tenor_names
    if len(names) > len(OF_SERIES):
        names = sorted(names, key=record.tenors.count, reverse=True)
    is_shown = np.isfinite(x + y) & np.isin(tenors, names)
    sets = [(name, is_shown & (tenors == name)) for name in names]
    if len(sets) > len(OF_SERIES):
        rest = is_shown & np.isin(tenors, names[len(OF_SERIES) - 1 :])
        sets[len(OF_SERIES) - 1 :] = [("Others", rest)]
    series = []
    for name, own in sets:
        is_joined = joined and name in names and len(np.unique(x[own])) == own.sum() > 1
        series += [Series(name, "line" if is_joined else "points", x[own], y[own])] * int(own.any())
    picture = Picture(
        x_label="" if has_dates else "Auction",
        y_label=title,
        series=series,
        x_dates=has_dates,
        x_names={} if has_dates else {float(i): a.name for i, a in enumerate(record.auctions)},
    )
    note = _note(record) if series else "No auction of this tenor has that figure."
    places = np.flatnonzero(is_shown)
    return History(picture if series else None, note, places, x[places], y[places])


def history_table(record: Record) -> Rows:
    """Tabulate every auction's figures, the latest first."""
    measures = known_measures(record, with_takings=True)
    figures = np.transpose([record.figures[m.name] * m.factor for m in measures]).tolist()
    rows = [
        [
            str(auction.terms.date or ""),
            auction.name * has_own_name(auction),
            auction.tenor * (len(record.tenor_names) > 1),
            (auction.terms.security or "") * (auction.terms.security != auction.tenor),
            *own,
        ]
        for auction, own in zip(record.auctions, figures, strict=True)
    ]
    names = map(Column, ("Date", "Auction", "Tenor", "Security"))
    return without_empty_columns([*names, *(each.column for each in measures)], rows[::-1])


def _note(record: Record) -> str:
    if not record.is_dated.any():
        return f"{NO_DATES}, so its auctions are shown in the order of their names."
    undated = int(np.sum(~record.is_dated))
    return f"The plot leaves out {counted(undated, 'auction')} with no date." if undated else ""
