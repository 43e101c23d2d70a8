"""What every test reports, in a form that the window and the command both show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from core.numerics.arrays import Floats
from core.results.table import Row
from core.text.reprs import short_repr

Outcome = Literal["passes", "fails", "described", "uninformative", "lacks-data", "not-converged"]
Table = list[Row]


@dataclass(frozen=True, eq=False)
class Series:
    """Points, a line or bars in a `Picture`. "ranges" and a "band" fill from `y` to `upper`."""

    label: str
    kind: Literal["bars", "line", "dashes", "points", "ranges", "band"]
    x: Floats
    y: Floats
    upper: Floats | None = None
    is_greyed: bool = field(default=False, kw_only=True)
    """Whether the series is shown only to say that it does not count."""
    colour: str = field(default="", kw_only=True)
    """A colour of its own, in place of the palette's next."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Picture:
    """A plot as plain data, which the window and the reports can both draw."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    x_names: Mapping[float, str] = field(default_factory=dict)
    """Names for places on the x axis, which then replace its numbers."""
    x_dates: bool = False
    """Whether x counts days from 1970. Such a picture has no bars or ranges."""
    least_y: float = -np.inf
    most_y: float = np.inf
    """What lies beyond `least_y` and `most_y` may run off the picture."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagnostic:
    """One test of the assumptions, with its outcome in words, its tables and its picture.

    reading: what the test found, in a sentence; if data are lacking, what is needed.
    remedy: what to change if the test fails.
    tables: the rows that the test adds to the study's tables, by table name.
    """

    name: str
    title: str
    outcome: Outcome
    reading: str
    remedy: str
    p_value: float = np.nan
    tables: Mapping[str, Table] = field(default_factory=dict)
    picture: Picture | None = None

    __repr__ = short_repr
