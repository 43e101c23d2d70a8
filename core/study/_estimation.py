"""One auction's path from its pool to its result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core._arrays import Floats
from core.auction import Auction, Clearing
from core.counterfactual._efficiency import won_parts
from core.rivals._exact import convolve
from core.rivals._pool import Pool
from core.rivals._simulation import simulate
from core.rivals._stop_out import stop_out_law
from core.study._figures import Draws, Outcome, compare, draw_figures, estimate_and_percentiles
from core.study._notes import result_notes
from core.study._results import AuctionResult, StopOutChances, ValueBands
from core.study._settings import Settings
from core.values._band import STATUSES, make_band
from core.values._bounds import BoundsEstimator, RawBounds
from core.values._cells import cut_cells

# A batch's table has about this many entries, which keeps it short enough to cancel.
_BATCH_ENTRIES = 2**21
_SIMULATED_BIDS_IN_BATCH = 2**21


@dataclass(frozen=True, eq=False, kw_only=True)
class Batch:
    """What some replicates leave behind."""

    low: Floats
    high: Floats
    draws: Draws
    draws_with_higher_cap: Draws


class Estimation:
    """Creating it makes the point estimate, which fixes Δ and the cap for the bootstrap."""

    def __init__(self, auction: Auction, clearing: Clearing, pool: Pool, settings: Settings):
        self._as_read, self._auction = auction, auction.admitted()
        self._clearing, self._pool, self._settings = clearing, pool, settings
        self._rivals = len(self._auction.competitors) - 1
        self._cells = cut_cells(self._auction, settings.cells)
        filled = clearing.filled[auction.level >= auction.floor_level]
        self._won = won_parts(self._cells, filled)

        law = stop_out_law(self._auction, pool)
        self._stop_out = StopOutChances(
            levels=law.levels,
            prices=auction.scale.price(law.levels),
            overall=law.overall,
            given_bid=law.given_bid,
        )
        self._delta = settings.delta or max(round(law.deviation / 2), 1)

        best, worst = pool.level[0], min(pool.level[-1], pool.level[0] - 1)
        best_price, worst_price = auction.scale.signed_price([best, worst]).tolist()
        self._cap = 2 * best_price - worst_price
        if settings.value_cap is not None:
            self._cap = settings.value_cap * auction.scale.quoting.sign
        self._higher_cap = max(self._cap, best_price) + best_price - worst_price

        self._estimator = BoundsEstimator(
            self._auction,
            self._cells,
            pool,
            delta=self._delta,
            ties=settings.ties,
            min_probability=settings.min_probability,
        )
        self._raw = self._estimate(pool.equal_weights(), [pool.generator(settings.seed, 0)])
        self._point = self._follow(self._raw)

    def batches(self) -> list[range]:
        """The bootstrap's replicates, numbered from 1, in groups that the threads do not affect."""
        layout = self._estimator.layout
        size = _BATCH_ENTRIES // (len(layout.full) * layout.lattice.columns + self._pool.size)
        if self._settings.engine == "simulation":
            size = min(size, _SIMULATED_BIDS_IN_BATCH // (self._settings.draws * self._rivals))
        size, end = max(size, 1), self._settings.bootstrap + 1
        return [range(start, min(start + size, end)) for start in range(1, end, size)]

    def replicate(self, numbers: range) -> Batch:
        """Redraw the pool, hold each bidder's own bid, and repeat everything downstream."""
        generators = [self._pool.generator(self._settings.seed, number) for number in numbers]
        return self._follow(self._estimate(self._pool.redraw(generators), generators))

    def result(self, bootstrap: Sequence[Batch] = ()) -> tuple[AuctionResult, Outcome]:
        batches = [self._point, *bootstrap]
        values = self._value_bands(batches)
        outcome = Outcome(
            draws=_join([batch.draws for batch in batches]),
            draws_with_higher_cap=_join([batch.draws_with_higher_cap for batch in batches]),
            won_by_status={
                name: float(values.won[values.status == name].sum()) for name in STATUSES
            },
            revenue=self._clearing.revenue,
            sold=self._clearing.sold,
        )
        comparison = compare(outcome)
        result = AuctionResult(
            auction=self._as_read,
            clearing=self._clearing,
            values=values,
            stop_out=self._stop_out,
            comparison=comparison,
            notes=result_notes(self._as_read, self._clearing, values, comparison),
        )
        return result, outcome

    def _estimate(self, weights: Floats, generators: Sequence[np.random.Generator]) -> RawBounds:
        layout = self._estimator.layout
        if self._settings.engine == "exact":
            table = convolve(layout, weights, self._rivals)
        else:
            table = simulate(layout, weights, self._rivals, self._settings.draws, generators)
        return self._estimator.estimate(table)

    def _follow(self, raw: RawBounds) -> Batch:
        bands = [make_band(self._cells, raw, cap) for cap in (self._cap, self._higher_cap)]
        draws, with_higher_cap = (
            draw_figures(self._auction, self._clearing, self._cells, self._won, band)
            for band in bands
        )
        return Batch(
            low=bands[0].low, high=bands[0].high, draws=draws, draws_with_higher_cap=with_higher_cap
        )

    def _value_bands(self, batches: Sequence[Batch]) -> ValueBands:
        cells, sign = self._cells, self._auction.scale.quoting.sign
        # Negating a procurement's prices also swaps the two ends.
        ends = [batch.low for batch in batches], [batch.high for batch in batches]
        low, high = (estimate_and_percentiles(np.concatenate(end) * sign) for end in ends[::sign])
        raw_low, raw_high = (end[0] * sign for end in (self._raw.low, self._raw.high)[::sign])
        quantity = self._auction.quantity
        return ValueBands(
            owner=cells.owner,
            start=quantity(cells.start) / cells.parts,
            end=quantity(cells.end) / cells.parts,
            won=quantity(self._won) / cells.parts,
            bid=cells.bid * sign,
            raw_low=raw_low,
            raw_high=raw_high,
            low=low[0],
            high=high[0],
            status=np.array(STATUSES)[make_band(cells, self._raw, self._cap).status[0]],
            low_p05=low[1],
            low_p95=low[2],
            high_p05=high[1],
            high_p95=high[2],
            delta=self._delta,
            value_cap=self._cap * sign,
            pool_size=self._pool.size,
            exact_lattice=self._estimator.layout.lattice.exact,
        )


def _join(parts: Sequence[Draws]) -> Draws:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
