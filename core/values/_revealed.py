"""Bounds from revealed preference, which hold under pro-rata rationing and in either format.

Surplus is linear in values, so each deviation that a bidder did not make is a linear inequality.
The unknowns are the values of some marked lots. A lot between two marks is given whichever of their
values favours the actual bid, so the bounds hold however values fall within a cell.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from core.auction.formats import WITH_EXPECTED_PAYMENTS, format_named
from core.numerics.arrays import Floats, Ints
from core.numerics.on_demand import sparse
from core.rivals.layout import Requests
from core.rivals.outcomes import Placement, Rebate, step_rows, theta_parts
from core.rivals.resample import Resample
from core.rivals.table import DemandTable
from core.values._deviations import Deviation, deviations
from core.values._programs import Inequalities, least_slack, value_limits
from core.values.band import CAPPED, FILLED, OK, Band
from core.values.cap import caps_of
from core.values.cells import Cells
from core.values.estimator import Method, RawValues, Task

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Values may lie this many times as far above the best bid as the automatic cap does.
_POSSIBLE_REACHES = 100
# To scale the programs, the span up to the cap counts as at most this many ticks.
_MOST_TICKS = 1000
# What moving less of the supply would change is lost in rounding.
_LEAST_SHARE = 1e-6
_TELLING_SHARE, _TELLING_PART_OF_BID = 0.005, 0.1
# A batch of this size is short enough to cancel.
_ENTRIES_IN_BATCH = 2**15


@dataclass(frozen=True, eq=False, kw_only=True)
class RawRevealed(RawValues):
    """Holds the bounds as signed prices by cell, and NaN where the bid sets no limit."""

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
    """Lists the steps that some deviations add (sign +1) or remove (sign −1)."""

    deviation: Ints
    sign: Ints
    level: Ints
    start: Ints
    end: Ints


class _DeviationBatch(NamedTuple):
    """Holds as many of a bid's deviations as are priced at once. Quantities are in lots."""

    pieces: _Pieces
    rows: Ints
    """By piece, the rows of rivals' demand that price it."""
    demand: Ints
    """By deviation, the bidder's demand before and after, at the prices where it changes."""
    spans: Ints
    """By deviation, the place of those prices among the spans of all the auction's bids."""


class _TestedBid(NamedTuple):
    cells: slice
    marks: Ints
    first_mark: Ints
    """By cell, the place of the mark that bounds its values above; `last_mark` does so below."""
    last_mark: Ints
    batches: Sequence[_DeviationBatch]


class RevealedEstimator:
    """Solves each bid's programs, for one replicate at a time and whatever cap is chosen."""

    def __init__(self, task: Task, requests: Requests) -> None:
        self._task, beliefs, cells = task, task.beliefs, task.cells
        auction, self._lot = beliefs.auction, int(np.gcd.reduce(beliefs.auction.lots))
        self._sliver = math.ceil(_LEAST_SHARE * beliefs.base / self._lot)
        top = int(beliefs.pool.levels[-1]) + 1
        doublings = range(-2, math.ceil(math.log2(max(top - beliefs.floor, 2) / task.delta)) + 1)
        sizes = sorted({1, *(max(round(task.delta * 2.0**each), 1) for each in doublings)})
        ends = auction.cumulative_lots // self._lot
        steps = np.column_stack([auction.level, ends - auction.lots // self._lot, ends])
        limits, most_steps = (beliefs.floor, top), task.settings.max_steps
        # A step's first and last marks that a deviation can speak of.
        head = np.minimum(steps[:, 1] + self._sliver, ends) - 1
        tail = np.maximum(ends - self._sliver, head)

        self._parts = theta_parts(beliefs, requests)
        self._bids: list[_TestedBid] = []
        self._spans: dict[tuple[int, int, float], int] = {}
        for own in map(slice, cells.first, cells.first[1:]):
            step, view = cells.step[own], int(beliefs.view_of[cells.owner[own.start]])
            first = cells.start[own] // (cells.parts * self._lot)
            last = (cells.end[own] - 1) // (cells.parts * self._lot)
            marks = np.unique([first, head[step], tail[step], ends[step] - 1])
            bid = steps[np.unique(step)].tolist()
            moves = deviations(bid, marks.tolist(), sizes, limits, most_steps)
            # A deviation reaches over about two steps' marks.
            size = max(_ENTRIES_IN_BATCH // (2 * cells.parts), 1)
            batches = []
            while some := list(islice(moves, size)):
                task.check()
                batches.append(self._batch(some, view, requests))
            inside = np.searchsorted(marks, np.clip([first, last], head[step], tail[step]))
            self._bids.append(_TestedBid(own, marks, inside[0], inside[1], batches))

        views, upper, lower = np.array(list(self._spans)).T
        placement = Placement(views.astype(np.int64), upper.astype(np.int64), lower)
        self._rebate = Rebate(format_named(auction.format), beliefs.rivals, placement, requests)

    def estimate(self, resample: Resample) -> RawRevealed:
        task, cells, beliefs = self._task, self._task.cells, self._task.beliefs
        auction, likely_top = beliefs.auction, caps_of(beliefs, task.settings).automatic
        floor, best = auction.scale.signed_price([beliefs.floor, beliefs.pool.levels[-1]]).tolist()
        # The slack is the least that likely values need: absurd ones would need less, and so leave
        # room for no others. The bounds are then sought among all possible values.
        tops = likely_top, best + _POSSIBLE_REACHES * (likely_top - best)
        low, high = np.empty((2, len(cells.step)))
        regret, supply = np.zeros(len(auction.bidders)), beliefs.base / self._lot
        # In ticks from the bid and shares of supply, so that the solver's tolerances mean the same
        # for any prices and quantities.
        tick = max(auction.scale.tick_size(auction.level.max()), (likely_top - best) / _MOST_TICKS)
        for bid in self._bids:
            own, origin = bid.cells, float(cells.bid[bid.cells].mean())
            award, payment, moved = self._changes(resample.table, bid, origin)
            likely, possible = (((floor - origin) / tick, (top - origin) / tick) for top in tops)
            # For each deviation: Σ Δaward · v ≤ Δpayment + slack. The least slack is the regret.
            in_all = Inequalities(award / supply, payment / supply / tick)
            money = least_slack(in_all, possible, task.check) * tick * supply
            regret[cells.owner[own.start]] = money * cells.parts * self._lot

            # The same for each unit moved; the bounds are the least and the most v that meet all.
            tells = abs(award).sum(axis=1) >= task.least_change * moved
            rows = np.flatnonzero(tells & (moved >= self._least_move(bid)))
            each_unit = Inequalities(
                award[rows].multiply(1 / moved[rows, None]).tocsr(), (payment / moved / tick)[rows]
            )
            slack = least_slack(each_unit, likely, task.check) + task.slack / tick
            least, most = origin + tick * value_limits(each_unit, possible, slack, task.check)
            low[own], high[own] = least[bid.last_mark], most[bid.first_mark]
        return RawRevealed(cells=cells, low=low, high=high, floor=floor, regret=regret)

    def _least_move(self, bid: _TestedBid) -> float:
        """Gives the fewest lots that a deviation must move to count towards the bounds.

        Where bids move the price, a hair less demand can avoid a pooled set of rivals who just
        fill the supply. That seems to gain without limit for each unit, and would set the slack.
        """
        supply = self._task.beliefs.base / self._lot
        telling = min(_TELLING_SHARE * supply, _TELLING_PART_OF_BID * (bid.marks[-1] + 1))
        return float(max(self._sliver, telling if self._rebate.weight else 0))

    def _batch(self, moves: Sequence[Deviation], view: int, requests: Requests) -> _DeviationBatch:
        changed_steps = [
            (place, sign, *step)
            for place, move in enumerate(moves)
            for sign, changed in ((-1, move.removed), (1, move.added))
            for step in changed
        ]
        pieces = _Pieces(*np.array(changed_steps).T)
        levels, place = np.unique(pieces.level, return_inverse=True)
        views = np.full(len(levels), view)
        rows = step_rows(self._task.beliefs, requests, views, levels, self._parts)[place]
        spans = [self._spans.setdefault((view, m.upper, m.lower), len(self._spans)) for m in moves]
        demand = np.array([move.demand for move in moves])
        return _DeviationBatch(pieces, rows, demand, np.array(spans))

    def _changes(
        self, table: DemandTable, bid: _TestedBid, origin: float
    ) -> tuple["csr_array", Floats, Ints]:
        """Gives each deviation's change in lots won by mark, in payment, and in lots asked for.

        Prices in the payment are counted from `origin`.
        """
        awards, payments = zip(
            *(self._of_batch(table, bid.marks, each, origin) for each in bid.batches), strict=True
        )
        moved = np.abs(np.diff(np.concatenate([each.demand for each in bid.batches]))).ravel()
        return sparse.vstack(awards, "csr"), np.concatenate(payments), moved

    def _of_batch(
        self, table: DemandTable, marks: Ints, batch: _DeviationBatch, origin: float
    ) -> tuple["csr_array", Floats]:
        self._task.check()
        beliefs, count = self._task.beliefs, len(batch.spans)
        share, edges = self._lot / beliefs.base, np.union1d(marks, marks + 1)
        move, sign, level, start, end = batch.pieces
        first, last = np.searchsorted(edges, [start, end])
        piece = np.repeat(np.arange(len(move)), last - first)
        segment = first[piece] + np.arange(len(piece)) - np.searchsorted(piece, piece)
        limits = share * np.array([start[piece], end[piece], edges[segment], edges[segment + 1]])
        awards, _ = table.awards(batch.rows[piece], *limits)
        # ± ∫ W(q) dq over each segment of each step that is added or removed
        won = sign[piece] * awards[0] / share

        prices = beliefs.auction.scale.signed_price(level) - origin
        before, after = (
            demand * self._rebate.per_unit(table, batch.spans, demand * share)[0]
            for demand in batch.demand.T
        )
        # Δpayment = Δ ∫ W(q) b(q) dq − Δ (demand × its rebate)
        payment = np.bincount(move[piece], won * prices[piece], count) - (after - before)

        # A gain counts at the next mark's value, and a loss at the last one's.
        change = sparse.csr_array((won, (move[piece], segment)), (count, len(edges) - 1)).tocoo()
        following = np.searchsorted(marks, edges[1:] - 1)[change.col]
        preceding = np.searchsorted(marks, edges[:-1], "right")[change.col] - 1
        mark = np.where(change.data > 0, following, preceding)
        award = sparse.csr_array((change.data, (change.row, mark)), (count, len(marks)))
        award.eliminate_zeros()
        return award, payment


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
