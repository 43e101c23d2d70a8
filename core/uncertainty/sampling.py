"""The two measures of sampling error.

Both keep a statistic as rows: the point estimate, then one for each replicate. Rows with the same
label can be added across auctions, and one that an auction lacks counts as zero.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from core.arrays import Floats, Ints
from core.normal import NORMAL_95
from core.rivals.pool import Pool
from core.settings import BaseSettings


class Sampling(Protocol):
    stage: str

    def labels(self, pool: Pool) -> Ints:
        """One for each replicate."""

    def chances(
        self, pool: Pool, places: range, generators: Sequence[np.random.Generator]
    ) -> Floats:
        """The pool's bids' chances in some of its replicates."""

    def rows(self, pool: Pool, statistics: Floats) -> Floats:
        """From the statistic's value at the point estimate and in each replicate."""

    def ends(self, rows: Floats) -> Floats:
        """Of the 90% interval."""


class Bootstrap:
    stage = "Bootstrapping"

    def __init__(self, replicates: int) -> None:
        self._replicates = replicates

    def labels(self, pool: Pool) -> Ints:
        return np.arange(self._replicates)

    def chances(
        self, pool: Pool, places: range, generators: Sequence[np.random.Generator]
    ) -> Floats:
        return pool.redraw(generators)

    def rows(self, pool: Pool, statistics: Floats) -> Floats:
        return statistics

    def ends(self, rows: Floats) -> Floats:
        return percentiles(rows[1:])


class Jackknife:
    """Leaves out one bid at a time. Its rows are deviations whose squares sum to the variance."""

    stage = "Jackknifing"

    def labels(self, pool: Pool) -> Ints:
        return pool.unit[self._bids(pool)]

    def chances(
        self, pool: Pool, places: range, generators: Sequence[np.random.Generator]
    ) -> Floats:
        return pool.leave_out(self._bids(pool)[places].tolist())

    def rows(self, pool: Pool, statistics: Floats) -> Floats:
        rows, strata = statistics.copy(), pool.stratum[self._bids(pool)]
        for stratum in np.unique(strata) if len(rows) > 1 else ():
            own = 1 + np.flatnonzero(strata == stratum)
            moves = statistics[own] - statistics[0]
            rows[own] = (moves - moves.mean(axis=0)) * np.sqrt(1 - 1 / len(own))
        return rows

    def ends(self, rows: Floats) -> Floats:
        margin = NORMAL_95 * np.sqrt(np.sum(rows[1:] ** 2, axis=0))
        return np.array([rows[0] - margin, rows[0] + margin])

    def _bids(self, pool: Pool) -> Ints:
        return np.flatnonzero(np.bincount(pool.stratum)[pool.stratum] > 1)


def percentiles(rows: Floats) -> Floats:
    """The 5th and 95th of each column, as `np.percentile` has them, only quicker."""
    columns, ends = np.moveaxis(rows, 0, -1).copy(), []
    columns.sort()
    ordered = np.moveaxis(columns, -1, 0)
    for share in (0.05, 0.95):
        place, part = divmod(share * (len(rows) - 1), 1)
        below, above = ordered[int(place)], ordered[min(int(place) + 1, len(rows) - 1)]
        ends.append(below + part * (above - below))
    return np.where(np.isnan(ordered[-1]), np.nan, ends)


def sampling_of(settings: BaseSettings) -> Sampling:
    return Jackknife() if settings.uncertainty == "jackknife" else Bootstrap(settings.bootstrap)


def estimate_and_ends(sampling: Sampling, rows: Floats) -> Floats:
    """The point estimate, and its interval's ends, which are NaN without replicates."""
    if len(rows) == 1:
        return np.concatenate([rows, np.full((2, *rows.shape[1:]), np.nan)])
    return np.concatenate([rows[:1], sampling.ends(rows)])
