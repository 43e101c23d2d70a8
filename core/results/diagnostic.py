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
    """`ranges` are blocks from `y` to `upper`, and a `band` is the area between those two lines."""

    label: str
    kind: Literal["bars", "line", "dashes", "points", "ranges", "band"]
    x: Floats
    y: Floats
    upper: Floats | None = None
    is_greyed: bool = field(default=False, kw_only=True)
    """Whether it is shown only to say that it does not count."""
    colour: str = field(default="", kw_only=True)
    """In place of the next of the usual ones."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Picture:
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_names: Mapping[float, str] = field(default_factory=dict)
    """If given, they replace the numbers on the axis."""
    x_dates: bool = False
    """Whether x counts days from 1970. Such a picture has no bars or ranges."""
    least_y: float = -np.inf
    most_y: float = np.inf
    """What lies beyond these two may run off the picture."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagnostic:
    """One test of the assumptions, with its outcome in words, its tables and its picture."""

    name: str
    title: str
    outcome: Outcome
    reading: str
    """One sentence; if data are lacking, what is needed."""
    remedy: str
    """What to change if it fails."""
    p_value: float = np.nan
    tables: Mapping[str, Table] = field(default_factory=dict)
    picture: Picture | None = None

    __repr__ = short_repr
