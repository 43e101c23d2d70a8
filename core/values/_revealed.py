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

from core._arrays import Floats, Ints
from core.rivals._layout import Requests
from core.rivals._outcomes import Ladder, Placement, step_rows
from core.rivals._resample import Resample
from core.rivals._table import DemandTable
from core.values._band import CAPPED, FILLED, OK, Band
from core.values._cells import Cells
from core.values._deviations import deviations
from core.values._estimator import Task
from core.values._programs import Inequalities, least_slack, value_limits


@dataclass(frozen=True, eq=False, kw_only=True)
class RawRevealed:
    """Signed prices by cell; NaN where the bid sets no limit."""

    cells: Cells
    low: Floats
    high: Floats
    floor: float
    regret: Floats
    """By bidder, a price times a quantity that is counted as the cells' are."""

    def cell_ends(self) -> tuple[Floats, Floats]:
        return self.low[None], self.high[None]

    def bands(self, caps: Sequence[float]) -> list[Band]:
        return [self._band(np.maximum(cap, self.cells.bid)) for cap in caps]

    def _band(self, cap: Floats) -> Band:
        low, high = np.minimum(np.fmax(self.low, self.floor), cap), np.fmin(self.high, cap)
        status = np.select([high >= cap, np.isnan(self.low)], [CAPPED, FILLED], OK).astype(np.int8)
        return Band(low=low[None], high=np.maximum(low, high)[None], status=status[None])


class _Bid(NamedTuple):
    """One bid's deviations. Quantities are in lots."""

    cells: slice
    marks: Ints
    pieces: Ints
    """The steps that they add or remove: rows of deviation, sign, level, start and end."""
    rows: Ints
    demand: Ints
    rungs: Ints
    """By deviation, its place on the ladder."""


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

        found, spans = [], list[tuple[int, int, float]]()
        for own in map(slice, cells.first, cells.first[1:]):
            task.check()
            bid, view = steps[np.unique(cells.step[own])], beliefs.view_of[cells.owner[own.start]]
            marks = np.union1d(cells.start[own] // (cells.parts * self._lot), bid[:, 2] - 1)
            limits = beliefs.floor, top
            moves = list(deviations(bid.tolist(), marks.tolist(), sizes, limits, task.max_steps))
            pieces = [
                (place, sign, *step, view)
                for place, move in enumerate(moves)
                for sign, changed in ((-1, move.removed), (1, move.added))
                for step in changed
            ]
            rungs = len(spans) + np.arange(len(moves))
            spans += [(view, move.upper, move.lower) for move in moves]
            found.append(
                (own, marks, np.array(pieces).T, np.array([m.demand for m in moves]), rungs)
            )

        places = np.hstack([pieces[[5, 2]] for _, _, pieces, _, _ in found])
        distinct, place = np.unique(places, axis=1, return_inverse=True)
        self._rows = step_rows(beliefs, requests, *distinct)
        by_bid = np.split(place.ravel(), np.cumsum([each[2].shape[1] for each in found]))
        self._bids = [
            _Bid(own, marks, pieces[:5], rows, demand, rungs)
            for (own, marks, pieces, demand, rungs), rows in zip(found, by_bid, strict=False)
        ]
        self._ladder = None
        if auction.format == "uniform":
            views, upper, lower = np.array(spans).T
            placement = Placement(views.astype(np.int64), upper.astype(np.int64), lower)
            self._ladder = Ladder(beliefs.rivals, placement, requests)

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
            money = least_slack(Inequalities(award, payment / tick), box) * tick
            regret[cells.owner[own.start]] = money * size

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
        beliefs, count = self._task.beliefs, len(bid.rungs)
        share, edges = self._lot / beliefs.base, np.union1d(bid.marks, bid.marks + 1)
        move, sign, level, start, end = bid.pieces
        first, last = np.searchsorted(edges, [start, end])
        piece = np.repeat(np.arange(len(move)), last - first)
        segment = first[piece] + np.arange(len(piece)) - np.searchsorted(piece, piece)
        limits = share * np.array([start[piece], end[piece], edges[segment], edges[segment + 1]])
        won = sign[piece] * table.awards(self._rows[bid.rows[piece]], *limits)[0][0] / share

        prices = beliefs.auction.scale.signed_price(level) - origin
        payment = np.bincount(move[piece], won * prices[piece], count).astype(np.float64)
        if ladder := self._ladder:
            before, after = (
                q * ladder.integral(table, bid.rungs, q * share)[0] for q in bid.demand.T
            )
            payment -= after - before

        change, award = np.zeros((count, len(edges) - 1)), np.zeros((len(bid.marks), count))
        np.add.at(change, (move[piece], segment), won)
        np.add.at(award, np.searchsorted(bid.marks, edges[1:] - 1), np.maximum(change, 0).T)
        np.add.at(
            award, np.searchsorted(bid.marks, edges[:-1], "right") - 1, np.minimum(change, 0).T
        )
        return award.T, payment
