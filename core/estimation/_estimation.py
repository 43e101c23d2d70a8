"""One auction's path from a table of its rivals to its result."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from core.auction.clearing import filled_as_admitted
from core.auction.formats import format_named
from core.caveats.notes import result_notes
from core.counterfactual.comparison import ComparisonInputs, compare
from core.counterfactual.efficiency import won_parts
from core.counterfactual.measures import Measurer
from core.counterfactual.surplus import Expectations, ExpectationsOfBids, RoughExpectations
from core.estimation._arranging import (
    bidder_outcomes,
    cells_of,
    other_percentiles,
    points_of,
    steps_of,
    stop_out_chances,
)
from core.numerics.confidence import all_tails
from core.progress import Monitor
from core.results.auction import AuctionResult, ValueBands
from core.results.estimate import Draws
from core.rivals.layout import Requests
from core.rivals.resample import Resample
from core.rivals.stop_out import StopOutLaw
from core.settings.base import MOST_DELTA, BaseSettings
from core.uncertainty.sampling import Sampling, estimate_and_ends
from core.values.band import STATUSES, Band
from core.values.cap import capped_bands, caps_of
from core.values.estimator import Member, RawValues, Task
from core.values.points import RawPoints

_QUANTITY_STEPS_IN_SUPPLY = 100
# What a move of less than this share of the supply changes is lost in rounding.
_LEAST_STEP = 1e-6


class Batch(NamedTuple):
    """What is kept of a batch of replicates. Every array has a row for each replicate."""

    bands: Draws
    """The band's signed ends by cell, and for a point method also by step."""
    measures: Draws
    measures_with_higher_cap: Draws
    incidence: Draws


class Estimation:
    """Estimates one auction from table after table. The first gives the point estimate."""

    def __init__(
        self,
        member: Member,
        law: StopOutLaw,
        expectations: Expectations,
        settings: BaseSettings,
        requests: Requests,
        monitor: Monitor,
    ) -> None:
        self._member, self._expectations, beliefs = member, expectations, member.beliefs
        auction, as_read = beliefs.auction, member.as_read
        filled = filled_as_admitted(as_read, member.clearing, auction)
        self._won = won_parts(expectations.cells, filled)
        self._measurer = Measurer(member, expectations.cells, self._won, settings, monitor.check)
        self._stop_out = stop_out_chances(beliefs, law, settings.seed)
        self._steps = steps_of(auction, law, expectations, settings.min_probability)

        self._caps, best = caps_of(beliefs, settings), beliefs.pool.levels[-1]
        lot = int(np.gcd.reduce(auction.lots))
        quantity_step: float = math.ceil(beliefs.base / _QUANTITY_STEPS_IN_SUPPLY / lot) * lot
        if settings.quantity_step is not None:
            asked = settings.quantity_step / float(auction.lot)
            quantity_step = max(asked, _LEAST_STEP * beliefs.base)
        self._task = Task(
            beliefs=beliefs,
            cells=expectations.cells,
            settings=settings,
            delta=settings.delta or min(max(round(law.deviation / 2), 1), MOST_DELTA),
            quantity_step=quantity_step,
            step_won=filled > 0,
            contested=auction.scale.signed_price(law.lowest_likely(settings.min_probability)),
            slack=settings.slack * max(law.deviation, 1) * auction.scale.tick_size(best),
            check=monitor.check,
        )
        self._estimator = member.method.estimator(self._task, requests)
        # Replicates move the expectations as they move in the estimator's own table.
        kind = RoughExpectations if requests.parts <= 2 else ExpectationsOfBids
        self._of_bids = kind(beliefs, expectations.cells, requests)
        self._in_own_table: Expectations | None = None
        self._point: tuple[RawValues, Band, Draws] | None = None

    def follow(self, resample: Resample) -> Batch:
        raw = self._estimator.estimate(resample)
        band, higher = capped_bands(raw, self._caps)
        continuous, expectations = raw.as_if_continuous(), self._expected(resample)
        measures, with_higher_cap = self._measurer.measure(
            (band, higher), capped_bands(continuous, self._caps) if continuous else (), expectations
        )
        if self._point is None:
            moved = self._measurer.incidence(higher, with_higher_cap, expectations)
            self._point = raw, band, moved
        bands = {"low": band.low, "high": band.high}
        if band.point is not None:
            # A replicate that identifies no point says only that it lies in the band.
            last = np.s_[:, self._task.cells.parts - 1 :: self._task.cells.parts]
            for end in ("low", "high"):
                bands[f"point_{end}"] = np.where(np.isnan(band.point), bands[end][last], band.point)
        incidence = self._measurer.incidence(band, measures, expectations)
        return Batch(bands, measures, with_higher_cap, incidence)

    def _expected(self, resample: Resample) -> Expectations:
        found = self._of_bids.under(resample)
        self._in_own_table = self._in_own_table or found
        return self._expectations.moved(self._in_own_table, found)

    def result(
        self, batches: Sequence[Batch], sampling: Sampling, *, exact_lattice: bool
    ) -> tuple[AuctionResult, ComparisonInputs]:
        assert self._point is not None
        member, pool, measurer = self._member, self._member.beliefs.pool, self._measurer
        raw, band, higher_incidence = self._point

        def rows(draws: Draws) -> Draws:
            return {name: sampling.rows(pool, own) for name, own in draws.items()}

        bands, measures, with_higher_cap, incidence = map(_joined, zip(*batches, strict=True))
        sign, summed_up = member.as_read.scale.quoting.sign, partial(estimate_and_ends, sampling)
        # Negating a procurement's prices also swaps an interval's ends.
        intervals = 1 + np.arange(len(all_tails(sampling.confidence))).reshape(-1, 2)
        order = [0, *intervals[:, ::sign].ravel()]
        ends = {
            name: sampling.within_reach(own, summed_up(own))[order] * sign
            for name, own in rows(bands).items()
        }
        values, incidence = self._value_bands(raw, band, ends, exact_lattice), rows(incidence)
        bidders = bidder_outcomes(
            member,
            self._expectations,
            band,
            {name: summed_up(own) for name, own in incidence.items()},
            higher_incidence,
            raw.regrets(),
            sampling.confidence,
        )
        won = np.bincount(band.status[0], values.won, len(STATUSES)).tolist()
        outcome = ComparisonInputs(
            draws=rows(measurer.figures(measures)),
            draws_with_higher_cap=rows(measurer.figures(with_higher_cap)),
            labels=sampling.labels(pool)[: None if len(batches) > 1 else 0],
            ex_ante_gains=measurer.ex_ante_gains(band),
            won_by_status=dict(zip(STATUSES, won, strict=True)),
            revenue=member.clearing.revenue,
            sold=member.clearing.sold,
            money_in_point=measurer.money_in_point,
            is_ranked=format_named(member.as_read.format).is_ranked,
            sold_in_unlike_pools=0.0 if member.beliefs.is_alike else member.clearing.sold,
            incidence=incidence,
        )
        comparison = compare(outcome, sampling)
        result = AuctionResult(
            auction=member.as_read,
            clearing=member.clearing,
            values=values,
            steps=self._steps,
            points=points_of(raw, band, ends) if isinstance(raw, RawPoints) else None,
            bidders=bidders,
            stop_out=self._stop_out,
            comparison=comparison,
            notes=result_notes(member.as_read, member.clearing, values, comparison),
        )
        return result, outcome

    def _value_bands(self, raw: RawValues, band: Band, ends: Draws, is_exact: bool) -> ValueBands:
        task, method, beliefs = self._task, self._member.method, self._member.beliefs
        cells, quantity = task.cells, beliefs.auction.quantity
        sign, step = beliefs.auction.scale.quoting.sign, float(quantity(task.quantity_step))
        # Negating a procurement's prices also swaps the two ends.
        low, high = (ends["low"], ends["high"])[::sign]
        raw_low, raw_high = (end[0] * sign for end in raw.cell_ends()[::sign])
        return ValueBands(
            **cells_of(self._member, self._steps, cells.parts),
            won=quantity(self._won) / cells.parts,
            raw_low=raw_low,
            raw_high=raw_high,
            low=low[0],
            high=high[0],
            _status=band.status[0],
            low_p05=low[1],
            low_p95=low[2],
            high_p05=high[1],
            high_p95=high[2],
            method=method.name,
            delta=task.delta if "delta" in method.reads else None,
            quantity_step=step if "quantity_step" in method.reads else None,
            value_cap=self._caps.chosen * sign,
            pool_size=beliefs.pooled_bids,
            effective_auctions=beliefs.effective_auctions,
            exact_lattice=is_exact,
            pool=beliefs.pool.names[0],
            pool_is_alike=beliefs.is_alike,
            confidence=task.settings.confidence,
            percentiles=other_percentiles("low", low, task.settings.confidence)
            | other_percentiles("high", high, task.settings.confidence),
        )


def _joined(parts: Sequence[Draws]) -> Draws:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
