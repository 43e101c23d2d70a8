"""A result's picture as a scene to paint, and in words."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle

import numpy as np

from core.drawing.colours import GREY, OF_SERIES
from core.drawing.dates import date_at, date_text, month_text
from core.drawing.framing import picture_ranges
from core.drawing.scene import (
    Area,
    Bars,
    Dashes,
    Dots,
    Line,
    Rule,
    Scene,
    Shape,
    Symbol,
    outline_between,
)
from core.results.diagnostic import Diagnostic, Picture, Series
from core.text.numbers import amount, fixed, span

BY_MONTH = "Bands are each month's median"
"""The title of an axis of dates, where a picture's bands are by month."""
_MANY_POINTS = 60
_DASHES: tuple[Dashes, ...] = "dashed", "dotted", "dashdot"
_DOTS: tuple[Symbol, Symbol] = "●", "○"
_SIDE_BY_SIDE = ("bars", "ranges")
_OUTCOMES = {
    "passes": ": not rejected",
    "fails": ": fails",
    "described": "",
    "uninformative": ": uninformative",
    "lacks-data": ": lacks data",
    "not-converged": ": not converged",
}


def diagnostic_title(diagnostic: Diagnostic) -> str:
    return diagnostic.title + _OUTCOMES[diagnostic.outcome]


def picture_scene(picture: Picture, coloured: Mapping[str, str] | None = None) -> Scene:
    """`coloured` gives series other colours than the usual ones, by their labels."""
    shown = [each for each in picture.series if np.isfinite(each.y).any()]
    has_greyed = any(each.is_greyed for each in picture.series)
    palette = cycle(each for each in OF_SERIES if not (has_greyed and each == GREY))
    # Dashes differ, so that lines can be told apart in black and white.
    dashes = cycle(_DASHES)
    shapes: list[Shape] = []
    for series in shown:
        x, y, label = series.x, series.y, series.label
        colour = series.colour or (GREY if series.is_greyed else next(palette))
        colour = (coloured or {}).get(label, colour)
        if series.kind in _SIDE_BY_SIDE:
            shapes.append(_bars(picture, series, shown, colour))
        elif series.kind == "band":
            shapes += _band(series, colour)
        elif series.kind == "points":
            size, symbol = 7 if len(x) < _MANY_POINTS else 5, _DOTS[series.is_greyed]
            shapes.append(Dots(x, y, size=size, symbol=symbol, colour=colour, label=label))
        else:
            style = next(dashes) if series.kind == "dashes" else "solid"
            shapes.append(Line(x, y, width=2, dashes=style, colour=colour, label=label))
    if any(each.kind in (*_SIDE_BY_SIDE, "band") for each in shown):
        shapes.append(Rule(0.0))
    x_range, y_range = picture_ranges(picture)
    return Scene(
        shapes=shapes,
        x_title=picture.x_label,
        y_title=picture.y_label,
        x_range=x_range,
        y_range=y_range,
        x_dates=picture.x_dates,
        x_names=picture.x_names,
    )


def _bars(picture: Picture, series: Series, shown: Sequence[Series], colour: str) -> Bars:
    """Series of bars at the same places share the room at each."""
    sharing = [s for s in shown if s.kind in _SIDE_BY_SIDE and np.array_equal(s.x, series.x)]
    room = 0.7 if picture.x_names else 0.92 * float(series.x[1] - series.x[0])
    known = np.isfinite(series.y)
    left = series.x[known] + room * (sharing.index(series) / len(sharing) - 0.5)
    bottom, top = (
        (np.zeros(len(known)), series.y) if series.upper is None else (series.y, series.upper)
    )
    edges = left, left + room / len(sharing), bottom[known], top[known]
    return Bars(*edges, colour=colour, opacity=0.7, label=series.label)


def _band(series: Series, colour: str) -> Iterator[Shape]:
    assert series.upper is not None
    known = np.isfinite(series.y + series.upper)
    ends = [(series.x[known], end[known]) for end in (series.y, series.upper)]
    yield Area(*outline_between(*ends), colour=colour, opacity=0.22, label=series.label)
    yield from (Line(*end, colour=colour, opacity=0.8) for end in ends)


def picture_reading(picture: Picture, x: float, y: float) -> str:
    """What a picture shows at the place that the user points to."""
    if picture.x_dates:
        return dated_reading(picture, x)
    if round(x) not in picture.x_names or any(s.kind == "dashes" for s in picture.series):
        return f"{picture.y_label}: {amount(y)}"
    return f"{picture.x_names[round(x)]}: {_series_at(picture, round(x), amount)}"


def dated_reading(picture: Picture, day: float) -> str:
    """What a picture over dates shows on its date nearest to this day."""
    days = np.concatenate([each.x[np.isfinite(each.y)] for each in picture.series])
    if len(days) == 0:
        return ""
    day = days[np.abs(days - day).argmin()]
    is_band = any(each.upper is not None and day in each.x for each in picture.series)
    when = month_text if picture.x_label == BY_MONTH and is_band else date_text
    return f"{when(date_at(day))}: {_series_at(picture, day, _figure)}"


def _series_at(picture: Picture, x: float, spell: Callable[[float], str]) -> str:
    return ", ".join(
        f"{own.label} {span(spell(end[place]) for end in (own.y, own.upper) if end is not None)}"
        for own in picture.series
        for place in np.flatnonzero((own.x == x) & np.isfinite(own.y))
    )


def _figure(value: float) -> str:
    return fixed(value, 3) if 1 <= abs(value) < 10 else amount(value)
