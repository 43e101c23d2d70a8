"""An estimate with its interval, and the two ends of a band."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, Protocol

import numpy as np

from core.numerics.arrays import Floats

End = Literal["low", "high"]
ENDS: tuple[End, End] = "low", "high"

Draws = dict[str, Floats]
"""Each figure's values by replicate. Where the point estimate is among them, it comes first."""


class Estimate(NamedTuple):
    """A point estimate with the ends of its 90% interval, which are NaN if none was asked for."""

    value: float
    p05: float
    p95: float


Limits = Mapping[str, tuple[float, float]]
"""By figure, the ends of its interval at a chosen level other than 90%."""


class WithFigures(Protocol):
    @property
    def figures(self) -> Mapping[str, Estimate]: ...

    @property
    def limits(self) -> Limits: ...


def limits_of(source: WithFigures, name: str) -> tuple[float, float]:
    """Return a figure's interval at the chosen level; the estimate itself if there is none."""
    value, *usual = source.figures[name]
    lower, upper = source.limits.get(name, usual)
    return float(np.fmin(value, lower)), float(np.fmax(value, upper))


def outer_range(source: WithFigures, stem: str) -> tuple[float, float]:
    """Return the lower limit of the band's low end, and the upper limit of its high end."""
    return limits_of(source, f"{stem}_low")[0], limits_of(source, f"{stem}_high")[1]
