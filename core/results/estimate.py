"""An estimate with its interval, and the two ends of a band."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from core.arrays import Floats

End = Literal["low", "high"]
ENDS: tuple[End, End] = "low", "high"

Draws = dict[str, Floats]
"""Each figure by replicate. Where the point estimate is among them, it comes first."""


class Estimate(NamedTuple):
    """A point estimate with the ends of its 90% interval, which are NaN if none was asked for."""

    value: float
    p05: float
    p95: float


def outer_range(figures: Mapping[str, Estimate], stem: str) -> tuple[float, float]:
    """From the low end's 5th percentile to the high end's 95th, taking in both estimates.

    A biased bootstrap can leave an estimate outside its own percentiles. A verdict must not
    then contradict the estimate.
    """
    low, high = figures[f"{stem}_low"], figures[f"{stem}_high"]
    return float(np.fmin(low.value, low.p05)), float(np.fmax(high.value, high.p95))
