"""Bounds from revealed preference, which hold under pro-rata rationing and in either format.

Surplus is linear in values, so each deviation that a bidder did not make is a linear inequality.
The unknowns are the values of some marked lots. A lot between two marks is given whichever of their
values favours the actual bid, so the bounds hold however values fall within a cell.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.auction.formats import WITH_EXPECTED_PAYMENTS, format_named
from core.rivals.layout import Requests
from core.rivals.outcomes import Placement, Rebate, step_rows, theta_parts
from core.rivals.resample import Resample
from core.rivals.table import DemandTable
from core.values._deviations import deviations
from core.values._programs import Inequalities, least_slack, value_limits
from core.values.band import CAPPED, FILLED, OK, Band
from core.values.cells import Cells
from core.values.estimator import Method, RawValues, Task


@dataclass(frozen=True, eq=False, kw_only=True)
class RawRevealed(RawValues):
    """Signed prices by cell; NaN where the bid sets no limit."""

    cells: Cells
    low: Floats
    high: Floats
    floor: float
    regret: Floats

    def regrets(self) -> Floats:
        return self.regret

    def cell_ends(self) -> tuple[Floats, Floats]:
        return self.low[None], self.high[None]

    def bands(self, caps: Sequence[float]) -> list[Band]:
        return [self._band(np.maximum(cap, self.cells.bid)) for cap in caps]

    def _band(self, cap: Floats) -> Band:
        low, high = np.minimum(np.fmax(self.low, self.floor), cap), np.fmin(self.high, cap)
        status = np.select([high >= cap, np.isnan(self.low)], [CAPPED, FILLED], OK).astype(np.int8)
        return Band(low=low[None], high=np.maximum(low, high)[None], status=status[None])


class _Pieces(NamedTuple):
    """The steps that some deviations add or remove."""

    deviation: Ints
    sign: Ints
    level: Ints
    start: Ints
    end: Ints


class _Bid(NamedTuple):
    """One bid's deviations. Quantities are in lots."""

    cells: slice
    marks: Ints
    pieces: _Pieces
    rows: Ints
    """By piece, its requests."""
    demand: Ints
    """By deviation, before and after."""
    spans: Ints
    """By deviation, the place of the prices at which demand changes, among those of all bids."""


class RevealedEstimator:
    """It follows one table of rivals at a time."""

    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs, cells = task, task.beliefs, task.cells
        auction, self._lot = beliefs.auction, int(np.gcd.reduce(beliefs.auction.lots))
        top = int(beliefs.pool.levels[-1]) + 1
        doublings = range(-2, math.ceil(math.log2(max(top - beliefs.floor, 2) / task.delta)) + 1)
        sizes = sorted({1, *(max(round(task.delta * 2.0**each), 1) for each in doublings)})
        ends = auction.cumulative_lots // self._lot
        steps = np.column_stack([auction.level, ends - auction.lots // self._lot, ends])
        limits, most_steps = (beliefs.floor, top), task.settings.max_steps

        parts = theta_parts(beliefs, requests)
        self._bids: list[_Bid] = []
        spans: list[tuple[int, int, float]] = []
        for own in map(slice, cells.first, cells.first[1:]):
            task.check()
            own_steps, view = np.unique(cells.step[own]), beliefs.view_of[cells.owner[own.start]]
            marks = np.union1d(cells.start[own] // (cells.parts * self._lot), ends[own_steps] - 1)
            bid = steps[own_steps].tolist()
            moves = list(deviations(bid, marks.tolist(), sizes, limits, most_steps))
            changed_steps = [
                (place, sign, *step)
                for place, move in enumerate(moves)
                for sign, changed in ((-1, move.removed), (1, move.added))
                for step in changed
            ]
            pieces = _Pieces(*np.array(changed_steps).T)
            levels, place = np.unique(pieces.level, return_inverse=True)
            rows = step_rows(beliefs, requests, np.full(len(levels), view), levels, parts)[place]
            demand, own_spans = np.array([m.demand for m in moves]), np.arange(len(moves))
            self._bids.append(_Bid(own, marks, pieces, rows, demand, len(spans) + own_spans))
            spans += [(view, move.upper, move.lower) for move in moves]

        views, upper, lower = np.array(spans).T
        placement = Placement(views.astype(np.int64), upper.astype(np.int64), lower)
        self._rebate = Rebate(format_named(auction.format), beliefs.rivals, placement, requests)

    def estimate(self, resample: Resample) -> RawRevealed:
        task, cells, auction = self._task, self._task.cells, self._task.beliefs.auction
        floor = float(auction.scale.signed_price(task.beliefs.floor))
        low, high = np.empty((2, len(cells.step)))
        regret, size = np.zeros(len(auction.bidders)), cells.parts * self._lot
        # In ticks from the bid, so that the solver's tolerances mean the same for any prices.
        tick = auction.scale.tick_size(auction.level.max())
        for bid in self._bids:
            task.check()
            own, origin = bid.cells, float(cells.bid[bid.cells].mean())
            award, payment = self._changes(resample.table, bid, origin)
            box = (floor - origin) / tick, (task.ceiling - origin) / tick
            # For each deviation: Σ Δaward · v ≤ Δpayment + slack. The least slack is the regret.
            money = least_slack(Inequalities(award, payment / tick), box) * tick
            regret[cells.owner[own.start]] = money * size

            # The same for each unit moved; the bounds are the least and the most v that meet all.
            moved = np.abs(np.diff(bid.demand))
            tells = np.abs(award).sum(axis=1) >= task.least_change * moved.ravel()
            each_unit = Inequalities(
                (award / moved)[tells], (payment / moved.ravel() / tick)[tells]
            )
            slack = least_slack(each_unit, box) + task.slack / tick
            least, most = origin + tick * value_limits(each_unit, box, slack)
            low[own] = least[np.searchsorted(bid.marks, (cells.end[own] - 1) // size)]
            high[own] = most[np.searchsorted(bid.marks, cells.start[own] // size)]
        return RawRevealed(cells=cells, low=low, high=high, floor=floor, regret=regret)

    def _changes(self, table: DemandTable, bid: _Bid, origin: float) -> tuple[Floats, Floats]:
        """In lots won, by deviation and mark; and in payment above `origin`, by deviation."""
        beliefs, count = self._task.beliefs, len(bid.spans)
        share, edges = self._lot / beliefs.base, np.union1d(bid.marks, bid.marks + 1)
        move, sign, level, start, end = bid.pieces
        first, last = np.searchsorted(edges, [start, end])
        piece = np.repeat(np.arange(len(move)), last - first)
        segment = first[piece] + np.arange(len(piece)) - np.searchsorted(piece, piece)
        limits = share * np.array([start[piece], end[piece], edges[segment], edges[segment + 1]])
        awards, _ = table.awards(bid.rows[piece], *limits)
        # ± ∫ W(q) dq over each segment of each step that is added or removed
        won = sign[piece] * awards[0] / share

        prices = beliefs.auction.scale.signed_price(level) - origin
        before, after = (
            demand * self._rebate.per_unit(table, bid.spans, demand * share)[0]
            for demand in bid.demand.T
        )
        # Δpayment = Δ ∫ W(q) b(q) dq − Δ (demand × its rebate)
        payment = np.bincount(move[piece], won * prices[piece], count) - (after - before)

        change, award = np.zeros((count, len(edges) - 1)), np.zeros((len(bid.marks), count))
        np.add.at(change, (move[piece], segment), won)
        np.add.at(award, np.searchsorted(bid.marks, edges[1:] - 1), np.maximum(change, 0).T)
        np.add.at(
            award, np.searchsorted(bid.marks, edges[:-1], "right") - 1, np.minimum(change, 0).T
        )
        return award.T, payment


REVEALED = Method(
    name="revealed",
    label="Revealed preference",
    description="Values are bounded by linear programs over the condition that no bidder would "
    "gain from raising the head of a step or lowering its tail, under pro-rata rationing. Each "
    "inequality has a slack for sampling error.",
    formats=WITH_EXPECTED_PAYMENTS,
    estimator=RevealedEstimator,
    reads=("slack",),
    is_slow=True,
    instead_of_bootstrap="Its slack allows for the sampling error of a large pool; with a small "
    "one the bands are too narrow.",
)
