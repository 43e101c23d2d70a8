"""A batch of replicates of a pool, and what follows from them, computed when it is asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.rivals._exact import convolve
from core.rivals._simulation import simulate
from core.rivals.layout import Layout
from core.rivals.pool_draws import PoolDraws, Seeds
from core.rivals.table import DemandTable


@dataclass(eq=False)
class Resample:
    """Replicates of one pool. Their `table` of rivals' demand is made when it is first read."""

    layout: Layout
    chances: Floats
    """Each bid's chance within its stratum, by replicate and bid."""
    draws: int | None = None
    """How many sets of rivals to simulate, with a generator a replicate. None is exact."""
    generators: Sequence[np.random.Generator] = ()
    check: Callable[[], None] = field(default=lambda: None)
    """It raises if the work is cancelled."""
    seeds: Seeds = field(default_factory=Seeds)
    pool_draws: PoolDraws = field(init=False)
    """Whole sets of rivals, for payments that no table gives."""
    _table: DemandTable | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        self.pool_draws = PoolDraws(self.layout.pool, self.chances, self.seeds, self.check)

    # Not a cached_property: in Python 3.11 that takes one lock for all instances and threads.
    @property
    def table(self) -> DemandTable:
        if self._table is None:
            self._table = (
                convolve(self.layout, self.chances, self.check)
                if self.draws is None
                else simulate(self.layout, self.chances, self.draws, self.generators, self.check)
            )
        return self._table

    def moments(self, requests: Ints) -> tuple[Floats, Floats]:
        """The mean and standard deviation of rivals' demand, by replicate and request."""
        layout, pool = self.layout, self.layout.pool
        rows = layout.row_of_request[requests]
        states, chances = layout.state[rows], layout.field_chances[layout.view[rows]].T
        full, tied, theta = layout.full[states], layout.tied[states], layout.theta[states]
        size = pool.after - pool.before

        def total(per_step: Floats, stratum: int) -> tuple[Floats, Floats]:
            """The mean for one of a stratum, over steps that count whole and those that tie."""
            is_own = pool.stratum[pool.bid] == stratum
            terms = self.chances[:, pool.bid] * np.where(is_own, per_step, 0)
            running = np.pad(terms.cumsum(axis=1), ((0, 0), (1, 0)))
            return running[:, full], running[:, tied] - running[:, full]

        means, variances = [], []
        for stratum in range(pool.strata):
            first, cross, square = (
                total(each, stratum) for each in (size, size * pool.before, size**2)
            )
            means.append(first[0] + theta * first[1])
            second = 2 * (cross[0] + theta * cross[1]) + square[0] + theta**2 * square[1]
            variances.append(second - means[-1] ** 2)
        mean, second = np.zeros((2, len(self.chances), len(rows)))
        for counts, chance in zip(layout.field_counts, chances, strict=True):
            present = np.flatnonzero(counts)
            own_mean = sum(counts[u] * means[u] for u in present)
            own_variance = sum(counts[u] * variances[u] for u in present)
            mean += chance * own_mean
            second += chance * (own_variance + own_mean**2)
        return mean, np.sqrt(np.maximum(second - mean**2, 0))
