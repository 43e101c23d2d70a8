"""The two measures of sampling error.

Both keep a statistic as rows: the point estimate, then one for each replicate. Rows with the same
label can be added across auctions, and one that an auction lacks counts as zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.confidence import USUAL, all_tails, normal_margin, tails
from core.rivals.pool import Pool
from core.settings.base import BaseSettings

# The auctions of a total are redrawn from this stream of the seed.
_TOTALS_STREAM = 2**33


class Sampling(Protocol):
    """A way to reweight a pool of bids, and to turn the replicates into intervals."""

    stage: ClassVar[str]

    @property
    def confidence(self) -> float: ...

    def labels(self, pool: Pool) -> Ints:
        """Gives each of the pool's replicates a label, by which auctions' rows are added up."""

    def chances(
        self, pool: Pool, places: range, generators: Sequence[np.random.Generator]
    ) -> Floats:
        """Gives the chance of drawing each of the pool's bids, in the replicates at `places`."""

    def rows(self, pool: Pool, statistics: Floats) -> Floats:
        """Makes a statistic's rows from its value at the point estimate and in each replicate."""

    def ends(self, rows: Floats) -> Floats:
        """Gives the ends of a statistic's intervals, with a row for each of `all_tails`."""

    def within_reach(self, rows: Floats, ends: Floats) -> Floats:
        """Keeps the ends of a statistic that has limits within what the replicates show."""

    def with_auctions_redrawn(self, rows: Floats, deviations: Floats) -> Floats:
        """Adds to a total's rows the error of having these auctions and not others like them.

        `deviations` are by auction: what each adds to the total, less what a usual one would.
        """


@dataclass(frozen=True)
class Bootstrap:
    stage: ClassVar[str] = "Bootstrapping"
    replicates: int
    confidence: float = USUAL
    seed: int = 0

    def labels(self, pool: Pool) -> Ints:
        return np.arange(self.replicates)

    def chances(
        self, pool: Pool, places: range, generators: Sequence[np.random.Generator]
    ) -> Floats:
        return pool.redraw(generators)

    def rows(self, pool: Pool, statistics: Floats) -> Floats:
        return statistics

    def ends(self, rows: Floats) -> Floats:
        """Gives the replicates' percentiles, with their bias allowed for on both sides.

        Replicates stray from the estimate as the estimate may stray from the truth. Over many
        auctions that bias adds up while the noise cancels, so percentiles alone would miss both.
        """
        shares = np.array(all_tails(self.confidence))
        ends = percentiles(rows[1:], (0.5, *shares))
        bias, ends = ends[0] - rows[0], ends[1:]
        ends[::2] = np.minimum(ends[::2] - 2 * np.maximum(bias, 0), rows[0])
        ends[1::2] = np.maximum(ends[1::2] - 2 * np.minimum(bias, 0), rows[0])
        return ends

    def within_reach(self, rows: Floats, ends: Floats) -> Floats:
        return np.clip(ends, rows.min(axis=0), rows.max(axis=0))

    def with_auctions_redrawn(self, rows: Floats, deviations: Floats) -> Floats:
        count, generator = len(deviations), np.random.default_rng([self.seed, _TOTALS_STREAM])
        times = generator.multinomial(count, np.full(count, 1 / count), len(rows) - 1)
        moves = np.einsum("ra,a...->r...", times - 1.0, deviations)
        return np.concatenate([rows[:1], rows[1:] + np.sqrt(count / (count - 1)) * moves])


@dataclass(frozen=True)
class Jackknife:
    """Leaves out one bid at a time. Its rows are deviations whose squares sum to the variance."""

    stage: ClassVar[str] = "Jackknifing"
    confidence: float = USUAL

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
        error = np.sqrt(np.sum(rows[1:] ** 2, axis=0))
        margins = (normal_margin(2 * share - 1) for share in all_tails(self.confidence))
        return np.array([rows[0] + margin * error for margin in margins])

    def within_reach(self, rows: Floats, ends: Floats) -> Floats:
        return ends

    def with_auctions_redrawn(self, rows: Floats, deviations: Floats) -> Floats:
        count = len(deviations)
        return np.concatenate([rows, np.sqrt(count / (count - 1)) * deviations])

    def _bids(self, pool: Pool) -> Ints:
        return np.flatnonzero(np.bincount(pool.stratum)[pool.stratum] > 1)


def percentiles(rows: Floats, shares: Sequence[float] = tails(USUAL)) -> Floats:
    """Gives each column's quantiles as `np.quantile` does, but about ten times as fast."""
    columns, ends = np.moveaxis(rows, 0, -1).copy(), []
    columns.sort()
    ordered = np.moveaxis(columns, -1, 0)
    for share in shares:
        place, part = divmod(share * (len(rows) - 1), 1)
        below, above = ordered[int(place)], ordered[min(int(place) + 1, len(rows) - 1)]
        ends.append(below + part * (above - below))
    return np.where(np.isnan(ordered[-1]), np.nan, ends)


def sampling_of(settings: BaseSettings) -> Sampling:
    if settings.uncertainty == "jackknife":
        return Jackknife(settings.confidence)
    return Bootstrap(settings.bootstrap, settings.confidence, settings.seed)


def estimate_and_ends(sampling: Sampling, rows: Floats) -> Floats:
    """Stacks the point estimate above its intervals' ends, which are NaN without replicates."""
    if len(rows) == 1:
        shape = len(all_tails(sampling.confidence)), *rows.shape[1:]
        return np.concatenate([rows, np.full(shape, np.nan)])
    return np.concatenate([rows[:1], sampling.ends(rows)])
