"""Auctions that are estimated from the same tables of rivals' demand."""

import math
from collections.abc import Sequence
from itertools import pairwise, starmap

import numpy as np

from core.counterfactual.comparison import ComparisonInputs
from core.counterfactual.surplus import ExpectationsOfBids
from core.estimation._estimation import Batch, Estimation
from core.numerics.arrays import LANES, Floats
from core.progress import Monitor
from core.results.auction import AuctionResult
from core.rivals.layout import Requests
from core.rivals.pool_draws import Seeds
from core.rivals.resample import Resample
from core.rivals.stop_out import StopOuts
from core.settings.base import BaseSettings
from core.uncertainty.sampling import Jackknife, Sampling
from core.values.cells import cut_cells
from core.values.estimator import Member

Estimated = tuple[AuctionResult, ComparisonInputs]

# A batch's table has about this many entries, which keeps it short enough to cancel.
_BATCH_ENTRIES = 2**23
_SIMULATED_BIDS_IN_BATCH = 2**21
# A cell costs about as much downstream as this many entries of a table.
_ENTRIES_IN_CELL = 4
# Batches are equal, and come in rounds that two, four or eight threads share evenly.
_BATCHES_IN_ROUND = 8


class Cohort:
    """Auctions with one pool of rivals, so that one table a replicate serves them all.

    Creating it makes the point estimates, which fix Δ and the cap for the replicates.
    """

    def __init__(
        self,
        members: Sequence[Member],
        settings: BaseSettings,
        sampling: Sampling,
        monitor: Monitor,
    ) -> None:
        self._settings, self._sampling, self._monitor = settings, sampling, monitor
        self._pool = pool = members[0].beliefs.pool
        self._most_bidders = max(len(member.as_read.bidders) for member in members)
        cells = [cut_cells(member.beliefs.auction, settings.cells) for member in members]
        self.cells = sum(len(each.step) for each in cells)

        # Each question has its own table, so that one's finer lattice never costs another's
        # exactness.
        requests = Requests(pool)
        stop_outs = [StopOuts(member.beliefs, requests) for member in members]
        table = self._exact(requests).table
        laws = [each.law(table) for each in stop_outs]

        requests = Requests(pool)
        bids = [
            ExpectationsOfBids(m.beliefs, c, requests) for m, c in zip(members, cells, strict=True)
        ]
        exact = self._exact(requests)
        expectations = [each.under(exact) for each in bids]

        requests = Requests(pool)
        self._estimations = [
            Estimation(*parts, settings, requests, monitor)
            for parts in zip(members, laws, expectations, strict=True)
        ]
        self._layout = requests.layout()
        point = self._follow(
            pool.chances(), [pool.generator(settings.seed, 0)], Seeds(settings.seed)
        )
        self._batches = [{-1: batch} for batch in point]
        """Each member's batches are keyed by their first replicate; −1 is the point estimate."""

    def batches(self) -> list[range]:
        """Divides the replicates into batches, in a way that no number of threads affects."""
        layout, settings = self._layout, self._settings
        entries = layout.entries + self._pool.size
        size = _BATCH_ENTRIES // (entries + _ENTRIES_IN_CELL * self.cells + settings.ex_ante_draws)
        if settings.engine == "simulation":
            size = min(size, _SIMULATED_BIDS_IN_BATCH // (settings.draws * self._most_bidders))
        end = len(self._sampling.labels(self._pool))
        # A table of a few replicates is as large as one of `LANES`, unless they are simulated.
        unit = 1 if settings.engine == "simulation" else LANES
        units = math.ceil(end / unit)
        rounds = math.ceil(units / max(size // unit, 1) / _BATCHES_IN_ROUND)
        count = min(rounds * _BATCHES_IN_ROUND, units)
        edges = (min(units * i // max(count, 1) * unit, end) for i in range(count + 1))
        return list(starmap(range, pairwise(edges)))

    def replicate(self, places: range) -> None:
        """Reweights the pool for these replicates, and estimates each bid again against it."""
        self._monitor.check()
        generators = [self._pool.generator(self._settings.seed, place + 1) for place in places]
        chances = self._sampling.chances(self._pool, places, generators)
        numbers, reweighs = [place + 1 for place in places], isinstance(self._sampling, Jackknife)
        found = self._follow(chances, generators, Seeds(self._settings.seed, numbers, reweighs))
        for own, batch in zip(self._batches, found, strict=True):
            own[places.start] = batch

    def result(self, member: int) -> Estimated:
        """Makes a member's result from the replicates so far, and then frees them."""
        self._monitor.check()
        own, self._batches[member] = self._batches[member], {-1: self._batches[member][-1]}
        return self._estimations[member].result(
            [own[place] for place in sorted(own)],
            self._sampling,
            exact_lattice=self._layout.lattice.exact,
        )

    def _exact(self, requests: Requests) -> Resample:
        self._monitor.check()
        chances, seeds = self._pool.chances(), Seeds(self._settings.seed)
        return Resample(requests.layout(), chances, check=self._monitor.check, seeds=seeds)

    def _follow(
        self, chances: Floats, generators: Sequence[np.random.Generator], seeds: Seeds
    ) -> list[Batch]:
        draws = self._settings.draws if self._settings.engine == "simulation" else None
        resample = Resample(self._layout, chances, draws, generators, self._monitor.check, seeds)
        batches = []
        for estimation in self._estimations:
            self._monitor.check()
            batches.append(estimation.follow(resample))
        return batches
