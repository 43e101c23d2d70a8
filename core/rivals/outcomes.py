"""What a step of a bid can expect to win and to pay, under pro-rata rationing.

Unit q of a step from a to b is won with probability W(q) = G(q), counting the share
θ = (q − a)/(b − a) of rivals' demand at the step's price. Quantities are shares of supply.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.auction.formats import AuctionFormat, format_named
from core.numerics.arrays import Floats, Ints
from core.numerics.confidence import normal_cdf
from core.rivals.beliefs import Beliefs, Rivals, View
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.pool import Pool
from core.rivals.resample import Resample
from core.rivals.table import DemandTable

_MOST_LEVELS = 2048
_FEWEST_PARTS = 8
_PARTS_IN_DEVIATION = 16


class StepOutcome(NamedTuple):
    """A step's expected award and payment, by replicate and step."""

    award: Floats
    moment: Floats
    """The integral of q W(q)."""
    payment: Floats
    """It is in signed prices. Summed over a bid's steps, it is the bid's expected payment."""


class Placement(NamedTuple):
    """Where some steps stand, whether or not they were bid."""

    view: Ints
    level: Ints
    lower: Floats
    """The level of the bid's next step, or the floor."""
    up_to: Floats | float = np.inf
    """The largest quantity at which each step will be asked to end."""

    @classmethod
    def of_bids(cls, beliefs: Beliefs, move: Floats | float = np.inf) -> "Placement":
        """The steps that were bid, whose ends may be moved by as much as `move`."""
        auction = beliefs.auction
        lower = np.where(auction.has_next, np.roll(auction.level, -1), beliefs.floor)
        up_to = auction.cumulative_lots / beliefs.base + move
        return cls(beliefs.step_views, auction.level, lower, up_to)


class StopOutCdf:
    """The chance that the stop-out lies below each price between a step and the next one down."""

    def __init__(self, rivals: Rivals, steps: Placement, requests: Requests) -> None:
        (views, level, lower, up_to), floor = steps, rivals.floor
        self.lower_price = rivals.scale.signed_price(lower)

        pooled = rivals.pool.levels[rivals.pool.levels > floor]
        own = np.concatenate([level[level > floor], lower[lower > floor].astype(np.int64)])
        tops = np.union1d(pooled[:: math.ceil(len(pooled) / _MOST_LEVELS) or 1], own)
        edges = np.concatenate([[floor], tops])
        # Where levels are skipped, the middle one of a stretch stands for it.
        above, last = np.searchsorted(pooled, edges[:-1], "right"), np.searchsorted(pooled, tops)
        middle = np.minimum(np.append(pooled, tops[-1:])[(above + last) // 2], tops)
        each, furthest = np.arange(len(rivals.views))[:, None], np.zeros(len(rivals.views))
        np.maximum.at(furthest, views, up_to)
        rows = requests.add(rivals.views, each, middle, ALL_TIED, furthest[:, None])
        self._rows = rows.ravel()
        self._width = np.tile(np.diff(rivals.scale.signed_price(edges)), len(rows))
        self._first = views * len(tops) + np.searchsorted(tops, lower, side="right")
        self._end = views * len(tops) + np.searchsorted(tops, level, side="right")
        self._at_bid = requests.add(rivals.views, views, level, ALL_TIED, up_to)
        self._above_lower = requests.add(rivals.views, views, np.floor(lower), 0, up_to)
        self._has_room = level > lower

    def integral(self, table: DemandTable, steps: Ints, end: Floats) -> Floats:
        """The integral of the chance over price, by replicate and step, for these ends."""
        return table.weighted_chances(
            self._rows, self._width, self._first[steps], self._end[steps], end
        )

    def ends(self, table: DemandTable, end: Floats) -> tuple[Floats, Floats]:
        """The chance at each step's price, and just above the next step's price."""
        at_bid, above_lower = (
            table.chance(rows, end, strict=True) * self._has_room
            for rows in (self._at_bid, self._above_lower)
        )
        return at_bid, above_lower


class Rebate:
    """What a format saves a bidder, against paying its bids, between a step and the next down.

    What a cap at the average saves does not go by steps, and `AverageCap` gives it.
    """

    def __init__(
        self, format: AuctionFormat, rivals: Rivals, steps: Placement, requests: Requests
    ) -> None:
        self.weight = 0.0 if format.caps_at_average else format.required_stop_out_weight()
        self._cdf = StopOutCdf(rivals, steps, requests) if self.weight else None

    def per_unit(self, table: DemandTable, steps: Ints, end: Floats) -> Floats:
        """The saving on each unit demanded, by replicate and step, for these ends."""
        if self._cdf is None:
            return np.zeros((table.replicates, len(steps)))
        # w ∫ Pr(stop-out < p) dp
        return self.weight * self._cdf.integral(table, steps, end)


class StepOutcomes:
    """Prices any step of an auction's bids, with its ends as they are or moved by up to `move`."""

    def __init__(self, beliefs: Beliefs, requests: Requests, move: Floats | float = np.inf) -> None:
        auction, steps = beliefs.auction, Placement.of_bids(beliefs, move)
        self.start = (auction.cumulative_lots - auction.lots) / beliefs.base
        self.end = auction.cumulative_lots / beliefs.base
        self._price = auction.scale.signed_price(steps.level)
        self.parts = theta_parts(beliefs, requests)
        self._rows = step_rows(beliefs, requests, steps.view, steps.level, self.parts, steps.up_to)
        self.rebate = Rebate(format_named(auction.format), beliefs.rivals, steps, requests)

    def of_steps(self, table: DemandTable, steps: Ints, start: Floats, end: Floats) -> StepOutcome:
        award, moment = table.awards(self._rows[steps], start, end, start, end)
        # payment = ∫ W(q) b(q) dq − y × the rebate for each unit of the demand y
        payment = award * self._price[steps] - end * self.rebate.per_unit(table, steps, end)
        return StepOutcome(award, moment, payment)

    def of_parts(self, table: DemandTable, steps: Ints, start: Floats, end: Floats) -> Floats:
        """The expected award from parts of steps that stay as they are."""
        return table.awards(self._rows[steps], self.start[steps], self.end[steps], start, end)[0]


def step_rows(
    beliefs: Beliefs,
    requests: Requests,
    view: Ints,
    level: Ints,
    parts: int,
    up_to: Floats | float = np.inf,
) -> Ints:
    """Ask for the rows of steps at these levels, and number them by step and node of θ."""
    tied = np.arange(0, ALL_TIED + 1, ALL_TIED // parts)
    return requests.add(
        beliefs.views, view[:, None], level[:, None], tied, np.reshape(up_to, (-1, 1))
    )


def theta_parts(beliefs: Beliefs, requests: Requests) -> int:
    """Into how many parts θ cuts a step: more where much demand ties at one level."""
    parts = _FEWEST_PARTS
    if requests.can_refine(parts):
        wanted = min(_PARTS_IN_DEVIATION * _usual_tie(beliefs.pool, beliefs.everyone), ALL_TIED)
        while parts < wanted and requests.can_refine(parts):
            parts *= 2
    return parts


# The auctions of a pool ask in turn.
@lru_cache(maxsize=4)
def _usual_tie(pool: Pool, view: View) -> float:
    """The demand that ties at the stop-out, in standard deviations of demand there."""
    requests = Requests(pool)
    rows = requests.add([view], 0, pool.levels, [[0], [ALL_TIED]])
    moments = Resample(requests.layout(), pool.chances()).moments(rows.ravel())
    mean, deviation = (each.reshape(2, -1) for each in moments)
    deviation = np.maximum(deviation, 1e-9)
    # A normal law is near enough for choosing a number of nodes.
    above, at = normal_cdf((mean - pool.top) / deviation)
    return float(np.sum(np.maximum(at - above, 0) * (mean[1] - mean[0]) / deviation[1]))
