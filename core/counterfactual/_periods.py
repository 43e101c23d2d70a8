"""Two formats that were each used for a time, against one benchmark (Kang and Puller, 2008)."""

import numpy as np

from core.arrays import Floats


def welch_margin(first: Floats, second: Floats) -> float:
    """Half the width of Welch's 90% interval for the difference of two means."""
    from scipy.special import stdtrit  # on demand: SciPy would slow every start

    if min(len(first), len(second)) < 2:
        return np.nan
    parts = np.array([each.var(ddof=1) / len(each) for each in (first, second)])
    if not parts.any():
        return 0.0
    freedom = parts.sum() ** 2 / np.sum(parts**2 / [len(first) - 1, len(second) - 1])
    return float(stdtrit(freedom, 0.95) * np.sqrt(parts.sum()))
