"""Means and medians within groups, such as the bids of one auction or of one dealer."""

import numpy as np

from core.numerics.arrays import Floats, Ints


def group_means(values: Floats, groups: Ints) -> Floats:
    """Gives each value the mean of its group."""
    own = np.unique(groups, return_inverse=True)[1]
    means: Floats = (np.bincount(own, values) / np.bincount(own))[own]
    return means


def group_medians(values: Floats, groups: Ints) -> Floats:
    """Gives each value the median of its group, in which NaN does not count."""
    _, own, counts = np.unique(groups, return_inverse=True, return_counts=True)
    # NaN sorts last, so each group's known values come first.
    ordered, starts = values[np.lexsort((values, own))], counts.cumsum() - counts
    known = np.bincount(own[~np.isnan(values)], minlength=len(counts)).clip(1)
    medians: Floats = (ordered[starts + (known - 1) // 2] + ordered[starts + known // 2])[own] / 2
    return medians
