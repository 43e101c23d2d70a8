"""Welch's interval for the difference of two means."""

import numpy as np

from core.numerics.arrays import Floats
from core.numerics.confidence import student_margin


def welch_margin(first: Floats, second: Floats, confidence: float) -> float:
    """Gives half the interval's width, or NaN if either sample has only one value."""
    if min(len(first), len(second)) < 2:
        return np.nan
    parts = np.array([each.var(ddof=1) / len(each) for each in (first, second)])
    if not parts.any():
        return 0.0
    freedom = parts.sum() ** 2 / np.sum(parts**2 / [len(first) - 1, len(second) - 1])
    return float(student_margin(confidence, freedom) * np.sqrt(parts.sum()))
