"""The best bid against a law of rivals' demand, by dynamic programming.

A bid's expected surplus is a sum over its steps, of terms that depend only on the step's price and
the two knots between which it runs: see `terms`. Few basis curves describe many bidders, which is
what makes the search quick.
"""

import math
from typing import NamedTuple

import numpy as np

from core.equilibrium.terms import AWARD, BASIS_BATCH, PAYMENT
from core.numerics.arrays import LANES, Floats, Ints, aligned, padded, stacked
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import filled, if_below, number_at, put, real_at

NO_BONUS = np.zeros((0, 0, 0))


class Search(NamedTuple):
    """The limit on steps, and working arrays for the search of one vector of bidders."""

    most_steps: int
    """It is zero for no limit."""
    best: Floats
    """`best[0, k, p, knot]` is the most that k steps or fewer at the p best prices bring, and
    `best[1]` has the knot that was reached one price earlier. Without a limit, k is always 0."""
    worth: Floats
    """The surplus of the step from each knot to the current one."""
    left: Ints
    """How many steps each lane's bidder has left."""


def new_search(prices: int, knots: int, most_steps: int | None) -> Search:
    most = most_steps if most_steps and most_steps < knots - 1 else 0
    best = aligned(2, most + 1, prices + 1, knots, LANES)
    return Search(most, best, aligned(knots, LANES), np.zeros(LANES, np.int64))


def best_bids(
    terms: Floats,
    loadings: Floats,
    reach: Ints,
    most_steps: int | None = None,
    step_cost: float = 0.0,
    bonus: Floats = NO_BONUS,
) -> tuple[Ints, Floats]:
    """By bidder, the best bid and its surplus, net of what its steps cost.

    `loadings` are by basis curve and bidder, and `reach` is the last knot that each may bid for.
    `bonus` is by price, knot and bidder: what else it brings to have that demand at that price.
    The arrays may all have a further axis in front.
    """
    *front, count = reach.shape
    prices, width, sets = terms.shape[-1], padded(count), math.prod(front)
    search = new_search(prices, int(reach.max()) + 1, most_steps)
    terms = terms.reshape(sets, *terms.shape[-3:])
    loadings = stacked(list(loadings.reshape(sets, -1, count)), terms.shape[2] - 1, width)
    reach = stacked(list(reach.reshape(sets, count)), width)
    if len(bonus):
        bonus = stacked(list(bonus.reshape(sets, prices, -1, count)), *bonus.shape[-3:-1], width)
    else:
        bonus = NO_BONUS[None]
    bids, surplus = np.empty((sets, width, prices), np.int64), np.empty((sets, width))
    _find_for_all_sets(search, terms, loadings, reach, float(step_cost), bonus, bids, surplus)
    return bids[:, :count].reshape(*front, count, prices), surplus[:, :count].reshape(*front, count)


def add_steps(bids: Ints, amounts: Floats, sums: Floats) -> None:
    """Add each bid's column of `amounts` to `sums` at its steps; `sums` is shaped as terms are."""
    _add_steps(np.ascontiguousarray(bids), np.ascontiguousarray(amounts), sums)


def bid_terms(terms: Floats, bids: Ints) -> Floats:
    """By bid, the sums of its steps' terms, and last the number of its steps.

    The terms may have a further axis in front. The bids may then have it too.
    """
    sets, bids = terms.reshape(-1, *terms.shape[-3:]), bids.reshape(-1, *bids.shape[-2:])
    sums = np.zeros((len(sets), bids.shape[1], sets.shape[2] + 1))
    _sum_terms(sets, np.ascontiguousarray(bids), sums)
    return sums.reshape(*terms.shape[:-3], *sums.shape[1:])


def distinct_bids(bids: Ints) -> tuple[Ints, Ints]:
    """The distinct bids in order, and each bid's place among them. They sort faster as bytes."""
    keys = np.ascontiguousarray(bids, dtype=">u2").view(f"V{2 * bids.shape[1]}").ravel()
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return bids[first], which


@kernel
def _find_for_all_sets(
    search: Search,
    terms: Floats,
    loadings: Floats,
    reach: Ints,
    cost: float,
    bonus: Floats,
    bids: Ints,
    surplus: Floats,
) -> None:
    for i in range(len(terms)):
        own = bonus[i % len(bonus)]
        find_best_bids(search, terms[i], loadings[i], reach[i], cost, own, bids[i], surplus[i])


@inner_kernel
def find_best_bids(
    search: Search,
    terms: Floats,
    loadings: Floats,
    reach: Ints,
    cost: float,
    bonus: Floats,
    bids: Ints,
    surplus: Floats,
) -> None:
    """Fills `bids` and `surplus` for as many bidders as `reach` has, which are whole vectors."""
    best, left, prices = search.best, search.left, bids.shape[1]
    for first in range(0, len(reach), LANES):
        knots = reach[first] + 1
        for lane in range(LANES):
            knots = max(knots, reach[first + lane] + 1)
        # A limit multiplies the work, so it is put only where someone would break it.
        for used in range(2):
            layers = used * search.most_steps + 1
            _search(search, terms, loadings, first // LANES, knots, cost, bonus, layers)
            for lane in range(LANES):
                end, left[lane] = 0, search.most_steps
                totals = best[0, layers - 1, prices]
                for knot in range(reach[first + lane] + 1):
                    if totals[knot, lane] > totals[end, lane]:
                        end = knot
                surplus[first + lane] = totals[end, lane]
                bids[first + lane, prices - 1] = end
            is_over = False
            for price in range(prices - 1, -1, -1):
                for lane in range(LANES):
                    end = bids[first + lane, price]
                    start = int(best[1, used * left[lane], price + 1, end, lane])
                    left[lane] -= start != end
                    is_over |= left[lane] < 0
                    if price:
                        bids[first + lane, price - 1] = start
            if not (is_over and search.most_steps):
                break


@inner_kernel
def _search(
    search: Search,
    terms: Floats,
    loadings: Floats,
    vector: int,
    knots: int,
    cost: float,
    bonus: Floats,
    layers: int,
) -> None:
    """Fill `search.best` for one vector of bidders. With several `layers`, a step moves up one."""
    best, came_from, worth = search.best[0], search.best[1], search.worth
    prices, in_price, used = best.shape[1] - 1, best.shape[2], int(layers > 1)
    in_layer, vectors = (prices + 1) * in_price, loadings.shape[1] // LANES
    in_term, in_span = terms.shape[2], terms.shape[1] * terms.shape[2]
    a, b = real_at(loadings, vector), real_at(loadings, vectors + vector)
    c = real_at(loadings, 2 * vectors + vector)
    # Most searches need a step's worth only once, and have all their loadings in registers.
    is_plain = layers == 1 and len(loadings) == BASIS_BATCH
    for end in range(knots):
        for layer in range(layers):
            put(best, layer * in_layer + end, filled(-np.inf if end else 0.0))
        for price in range(prices):
            first = end * (end - 1) // 2 * in_span + price
            for knot in range(0 if is_plain else end):
                at = first + knot * in_span
                own = filled(-number_at(terms, at + PAYMENT * in_term))
                for curve in range(len(loadings)):
                    value = number_at(terms, at + (AWARD + curve) * in_term)
                    own = own + real_at(loadings, curve * vectors + vector) * value
                put(worth, knot, own)
            for layer in range(layers):
                here, source = layer * in_layer + price * in_price, (layer - used) * in_layer
                most, chosen, start, at = filled(-np.inf), filled(0.0), filled(0.0), first
                for knot in range(end if layer >= used else 0):
                    if is_plain:
                        own = a * number_at(terms, at + AWARD * in_term)
                        own = own - number_at(terms, at + PAYMENT * in_term)
                        own = own + b * number_at(terms, at + (AWARD + 1) * in_term)
                        own = own + c * number_at(terms, at + (AWARD + 2) * in_term)
                    else:
                        own = real_at(worth, knot)
                    own = own + real_at(best, source + price * in_price + knot)
                    chosen = if_below(most, own, start, chosen)
                    most = if_below(most, own, own, most)
                    at, start = at + in_span, start + 1.0
                held, most = real_at(best, here + end), most - cost
                put(came_from, here + in_price + end, if_below(held, most, chosen, float(end)))
                held = if_below(held, most, most, held)
                if len(bonus):
                    held = held + real_at(bonus, (price * bonus.shape[1] + end) * vectors + vector)
                put(best, here + in_price + end, held)


@kernel
def _add_steps(bids: Ints, amounts: Floats, sums: Floats) -> None:
    for bidder in range(len(bids)):
        start = 0
        for price in range(bids.shape[1]):
            end = bids[bidder, price]
            if end > start:
                for term in range(len(amounts)):
                    sums[end * (end - 1) // 2 + start, term, price] += amounts[term, bidder]
                start = end


@kernel
def _sum_terms(terms: Floats, bids: Ints, sums: Floats) -> None:
    count = len(terms) // len(bids)
    for first in range(len(bids)):
        for bidder in range(bids.shape[1]):
            start = 0
            for price in range(bids.shape[2]):
                end = bids[first, bidder, price]
                if end > start:
                    span, start = end * (end - 1) // 2 + start, end
                    for i in range(first, first + count):
                        for term in range(terms.shape[2]):
                            sums[i, bidder, term] += terms[i, span, term, price]
                        sums[i, bidder, terms.shape[2]] += 1
