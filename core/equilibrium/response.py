"""The best bid against a law of rivals' demand, by dynamic programming.

Expected surplus is a sum over prices of terms that depend only on the demand above a price and the
demand at it. A bid is held as the knot that its demand has reached at each price, from the best
price down. A *piece* is one stretch between knots as part of one possible step; pieces are ordered
by the step's end, then its start, then the stretch.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Format
from core.auction.formats import format_named
from core.jit import kernel
from core.rivals.beliefs import Rivals
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.outcomes import Placement, Rebate
from core.rivals.table import DemandTable

# Among bids that do equally well, this chance of an arbitrary stop-out picks the one that would do
# best. It makes a uniform-price bidder truthful at prices that never set the stop-out.
_TREMBLE = 1e-8


@dataclass(frozen=True, eq=False, kw_only=True)
class Choices:
    """What a bidder may bid."""

    format: Format
    levels: Ints
    """Descending."""
    knots: Floats
    """Ascending from zero, in shares of supply."""
    origin: float
    """The signed price from which prices and values are counted, which keeps their digits."""
    cuts: int
    """Into how many parts a stretch between knots is cut, for following θ along it."""


class Odds(NamedTuple):
    """What each choice would bring."""

    award: Floats
    """By piece and price."""
    prices: Floats
    rebate: Floats
    """By knot and price: what the uniform price saves down to the next price, on that demand."""


class Outlook:
    """Asks a table of rivals for the odds of all choices."""

    def __init__(
        self, rivals: Rivals, view: int, choices: Choices, parts: int, requests: Requests
    ) -> None:
        """θ is cut into `parts`."""
        levels, knots = choices.levels, choices.knots
        self._knots, self._cuts = knots, choices.cuts
        self._prices = rivals.scale.signed_price(levels) - choices.origin
        tied = np.arange(0, ALL_TIED + 1, ALL_TIED // parts)
        self._rows = requests.add(rivals.views, view, levels, tied[:, None]).reshape(1, -1)
        places = np.arange((len(knots) - 1) * self._cuts + 1) / self._cuts
        self._points = np.interp(places, np.arange(len(knots)), knots)
        rank = len(levels) - np.arange(len(levels)) - tied[:, None] / ALL_TIED
        self._arbitrary = rank / len(levels)
        lower = np.append(levels[1:], rivals.floor)
        self._gaps = self._prices + choices.origin - rivals.scale.signed_price(lower)
        steps = Placement(np.full(len(levels), view), levels, lower)
        self._rebate = Rebate(format_named(choices.format), rivals, steps, requests)

    def odds(self, table: DemandTable, tremble: float = _TREMBLE) -> Odds:
        knots, count = self._knots, len(self._prices)
        beyond = table.awards_beyond(self._rows, self._points[None])[0, 0]
        won = np.ascontiguousarray((beyond[:, :-1] - beyond[:, 1:]).T)
        won += np.outer(np.diff(self._points), tremble * self._arbitrary)
        award = np.zeros((piece_count(len(knots) - 1), count))
        _weigh_pieces(won.reshape(len(won), -1, count), self._points, self._cuts, award)
        steps, ends = np.tile(np.arange(count), len(knots)), np.repeat(knots, count)
        per_unit = self._rebate.per_unit(table, steps, ends).reshape(-1, count)
        per_unit += self._rebate.weight * tremble * self._arbitrary[-1] * self._gaps
        return Odds(award, self._prices, knots[:, None] * per_unit)


def piece_count(stretches: int) -> int:
    return stretches * (stretches + 1) * (stretches + 2) // 6


def best_bids(
    odds: Odds, values: Floats, reach: Ints, most_steps: int | None
) -> tuple[Ints, Floats]:
    """By bidder, the best bid and its surplus.

    `values` are by stretch and bidder, and `reach` is the last knot that each may bid for.
    """
    stretches, bidders = values.shape
    is_free = most_steps is None or most_steps >= min(stretches, len(odds.prices))
    layers = 1 if is_free or most_steps is None else most_steps + 1
    best = np.full((layers, stretches + 1, bidders), -np.inf)
    best[:, 0] = 0.0
    came_from = np.empty((len(odds.prices), *best.shape), dtype=np.int16)
    _search(*odds, values, int(not is_free), best, came_from)
    ends = np.where(np.arange(stretches + 1)[:, None] <= reach, best[-1], -np.inf)
    bids = np.empty((bidders, len(odds.prices)), dtype=np.int64)
    _trace(came_from, ends.argmax(axis=0), int(not is_free), bids)
    return bids, ends.max(axis=0)


class Mixture:
    """Weighted bids, held in a form from which their outcome follows under any odds."""

    def __init__(self, values: Floats, prices: int) -> None:
        self._values, knots = values, len(values) + 1
        self._taken, self._worth = np.zeros((2, piece_count(len(values)), prices))
        self._held = np.zeros((knots, prices))
        self.steps = np.zeros((knots * (knots - 1) // 2, prices))
        """The chance of each possible step, ordered by end and then start, at each price."""
        # Old bids fade by a growing weight on new ones, which saves a pass over the arrays.
        self._total = 0.0

    def blend(self, bids: Ints, weights: Floats, share: float) -> Floats:
        """Let these bids make up `share` of the mixture. Returns their own chances of steps."""
        added = self._total * share / (1 - share) if self._total else 1.0
        self._total += added
        steps = np.zeros_like(self.steps)
        _add(bids, self._values, weights * added, self._taken, self._worth, self._held, steps)
        steps /= added
        self.steps += share * (steps - self.steps)
        return steps

    def outcome(self, odds: Odds) -> Floats:
        """The expected award, its worth, and the payment."""
        award = np.einsum("ip,ip->p", odds.award, self._taken)
        payment = np.sum(award * odds.prices) - np.sum(odds.rebate * self._held)
        worth = np.einsum("ip,ip->", odds.award, self._worth)
        return np.array([award.sum(), worth, payment], np.float64) / self._total


@kernel
def _weigh_pieces(won: Floats, points: Floats, cuts: int, award: Floats) -> None:
    """`won` is by part of a stretch, node of θ and price."""
    piece, parts = 0, won.shape[1] - 1
    for end in range(1, (len(points) - 1) // cuts + 1):
        for start in range(end):
            first, length = points[start * cuts], points[end * cuts] - points[start * cuts]
            for stretch in range(start, end):
                own = award[piece]
                for part in range(stretch * cuts, (stretch + 1) * cuts):
                    theta = ((points[part] + points[part + 1]) / 2 - first) / length * parts
                    node = min(int(theta), parts - 1)
                    near, far, along = won[part, node], won[part, node + 1], theta - node
                    for price in range(len(own)):
                        own[price] += near[price] + along * (far[price] - near[price])
                piece += 1


@kernel
def _search(
    award: Floats,
    prices: Floats,
    rebate: Floats,
    values: Floats,
    cost: int,
    best: Floats,
    came_from: Ints,
) -> None:
    """`best[k, knot, bidder]` is the most that k steps or fewer can bring; a step uses `cost`."""
    stretches, bidders = values.shape
    gain, source = np.empty(bidders), np.empty((len(best), bidders))
    for price in range(len(prices)):
        for end in range(stretches, 0, -1):
            piece = (end - 1) * end * (end + 1) // 6
            source[:] = end
            for start in range(end):
                total = 0.0
                for stretch in range(end - start):
                    total += award[piece + stretch, price]
                gain[:] = -prices[price] * total
                stretch = start
                while stretch + 4 <= end:
                    a, b = award[piece, price], award[piece + 1, price]
                    c, d = award[piece + 2, price], award[piece + 3, price]
                    va, vb = values[stretch], values[stretch + 1]
                    vc, vd = values[stretch + 2], values[stretch + 3]
                    for i in range(bidders):
                        gain[i] += (a * va[i] + b * vb[i]) + (c * vc[i] + d * vd[i])
                    stretch, piece = stretch + 4, piece + 4
                while stretch < end:
                    a, va = award[piece, price], values[stretch]
                    for i in range(bidders):
                        gain[i] += a * va[i]
                    stretch, piece = stretch + 1, piece + 1
                for layer in range(cost, len(best)):
                    before, after, chosen = (
                        best[layer - cost, start],
                        best[layer, end],
                        source[layer],
                    )
                    for i in range(bidders):
                        reached, old = before[i] + gain[i], after[i]
                        chosen[i] = start if reached > old else chosen[i]
                        after[i] = max(reached, old)
            for layer in range(len(best)):
                for i in range(bidders):
                    best[layer, end, i] += rebate[end, price]
                    came_from[price, layer, end, i] = source[layer, i]


@kernel
def _trace(came_from: Ints, ends: Ints, cost: int, bids: Ints) -> None:
    for bidder in range(len(bids)):
        knot, layer = ends[bidder], came_from.shape[1] - 1
        for price in range(len(came_from) - 1, -1, -1):
            bids[bidder, price] = knot
            if knot and came_from[price, layer, knot, bidder] != knot:
                knot, layer = came_from[price, layer, knot, bidder], layer - cost


@kernel
def _add(
    bids: Ints,
    values: Floats,
    weights: Floats,
    taken: Floats,
    worth: Floats,
    held: Floats,
    steps: Floats,
) -> None:
    for bidder in range(len(bids)):
        start, weight = 0, weights[bidder]
        for price, end in enumerate(bids[bidder]):
            held[end, price] += weight
            if end > start:
                steps[end * (end - 1) // 2 + start, price] += weight
                piece = (end - 1) * end * (end + 1) // 6 + start * end - start * (start - 1) // 2
                for stretch in range(start, end):
                    taken[piece + stretch - start, price] += weight
                    worth[piece + stretch - start, price] += weight * values[stretch, bidder]
                start = end
