"""How a picture's series are laid out, and what its outcome is called."""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from core.drawing.colours import GREY, OF_SERIES
from core.drawing.dates import date_at, date_text, month_text
from core.numerics.arrays import Floats
from core.results.diagnostic import Diagnostic, Picture, Series
from core.text.numbers import amount, fixed, span

BY_MONTH = "Bands are each month's median"
"""Under an axis of dates."""
_SIDE_BY_SIDE = ("bars", "ranges")
_OUTCOMES = {
    "passes": ": not rejected",
    "fails": ": fails",
    "described": "",
    "uninformative": ": uninformative",
    "lacks-data": ": lacks data",
    "not-converged": ": not converged",
}


class Rectangles(NamedTuple):
    left: Floats
    right: Floats
    bottom: Floats
    top: Floats


def diagnostic_title(diagnostic: Diagnostic) -> str:
    return diagnostic.title + _OUTCOMES[diagnostic.outcome]


def laid_out(picture: Picture) -> Iterator[tuple[Series, str, Rectangles | None]]:
    """Each series that has something to show, with its colour, and its blocks if it is of them."""
    shown = [each for each in picture.series if np.isfinite(each.y).any()]
    has_greyed = any(each.is_greyed for each in picture.series)
    palette = cycle(each for each in OF_SERIES if not (has_greyed and each == GREY))
    for series in shown:
        colour = series.colour or (GREY if series.is_greyed else next(palette))
        if series.kind not in _SIDE_BY_SIDE:
            yield series, colour, None
            continue
        sharing = [s for s in shown if s.kind in _SIDE_BY_SIDE and np.array_equal(s.x, series.x)]
        room = 0.7 if picture.x_names else 0.92 * float(series.x[1] - series.x[0])
        known = np.isfinite(series.y)
        left = series.x[known] + room * (sharing.index(series) / len(sharing) - 0.5)
        ends = (
            (np.zeros(len(known)), series.y) if series.upper is None else (series.y, series.upper)
        )
        yield (
            series,
            colour,
            Rectangles(left, left + room / len(sharing), *(e[known] for e in ends)),
        )


def dated_reading(picture: Picture, day: float) -> str:
    """What a picture over dates shows on its date nearest to this day."""
    days = np.concatenate([each.x[np.isfinite(each.y)] for each in picture.series])
    if len(days) == 0:
        return ""
    day = days[np.abs(days - day).argmin()]
    found = [
        f"{own.label} {span(_figure(end[place]) for end in (own.y, own.upper) if end is not None)}"
        for own in picture.series
        for place in np.flatnonzero((own.x == day) & np.isfinite(own.y))
    ]
    is_band = any(each.upper is not None and day in each.x for each in picture.series)
    when = month_text if picture.x_label == BY_MONTH and is_band else date_text
    return f"{when(date_at(day))}: {', '.join(found)}"


def _figure(value: float) -> str:
    return fixed(value, 3) if 1 <= abs(value) < 10 else amount(value)
