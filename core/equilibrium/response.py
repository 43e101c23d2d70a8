"""The best bid against a law of rivals' demand, by dynamic programming.

A bid's expected surplus is a sum over its steps, of terms that depend only on the step's price and
the two knots between which it runs. A bid is held as the knot that its demand has reached at each
price, from the best price down. A *span* is a pair of knots; spans are ordered by end, then start.

A value curve is a sum of *basis* curves, each times the bidder's *loading* on it. The first basis
curve is 1 everywhere. Few of them describe many bidders, which is what makes the search quick.
"""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.jit import kernel

PAYMENT, AWARD = 0, 1
"""Places among a step's terms. From `AWARD` on, they are its value under each basis curve."""
BASIS_BATCH = 3
"""The search takes basis curves so many at a time."""
NO_BONUS = np.zeros((0, 0, 0))


class Odds(NamedTuple):
    """What each part of a bid would bring."""

    won: Floats
    """The expected award, by part of a stretch between knots, node of θ, and price."""
    points: Floats
    """Where the parts begin and end."""
    prices: Floats
    rebate: Floats
    """By knot and price: what the format saves that demand, from that price down to the floor."""
    common: Floats = np.zeros((0, 0, 0))
    """As `won`, but each award times the common value in the state in which it is won.

    It is empty where there is no common value.
    """


def span_count(stretches: int) -> int:
    return stretches * (stretches + 1) // 2


def step_terms(odds: Odds, basis: Floats) -> Floats:
    """By span, term and price. `basis` is by curve and stretch.

    The common value that a step wins is the same for all types, so it is taken off the payment.
    """
    terms = np.zeros((span_count(basis.shape[1]), 1 + _batched(len(basis)), len(odds.prices)))
    _weigh_steps(*odds, basis, terms)
    return terms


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
    """
    bids, surplus = _best_within(terms, loadings, reach, None, step_cost, bonus)
    if most_steps is not None:
        # A limit multiplies the work, so it is put only to those who would break it.
        over = np.count_nonzero(np.diff(bids, prepend=0), axis=1) > most_steps
        if over.any():
            own = terms, loadings[:, over], reach[over]
            bonus = np.ascontiguousarray(bonus[:, :, over]) if len(bonus) else bonus
            bids[over], surplus[over] = _best_within(*own, most_steps, step_cost, bonus)
    return bids, surplus


def _best_within(
    terms: Floats,
    loadings: Floats,
    reach: Ints,
    most_steps: int | None,
    step_cost: float,
    bonus: Floats,
) -> tuple[Ints, Floats]:
    prices, bidders, used = terms.shape[2], len(reach), int(most_steps is not None)
    padded = np.zeros((terms.shape[1] - 1, bidders))
    padded[: len(loadings)] = loadings
    best = np.empty((prices + 1, (most_steps or 0) + 1, int(reach.max()) + 1, bidders))
    best[0], best[0, :, 0] = -np.inf, 0.0
    _search(terms, padded, bonus, float(step_cost), used, best)
    bids, surplus = np.zeros((bidders, prices), dtype=np.int64), np.empty(bidders)
    _trace(terms, padded, bonus, used, best, reach, bids, surplus)
    return bids, surplus


def add_steps(bids: Ints, amounts: Floats, sums: Floats) -> None:
    """Add each bid's column of `amounts` to `sums` at its steps; `sums` is shaped as terms are."""
    _add(np.ascontiguousarray(bids), np.ascontiguousarray(amounts), sums)


def bid_terms(terms: Floats, bids: Ints) -> Floats:
    """By bid, the sums of its steps' terms."""
    start = np.pad(bids[:, :-1], ((0, 0), (1, 0)))
    bid, price = np.nonzero(bids > start)
    end = bids[bid, price]
    found = terms[end * (end - 1) // 2 + start[bid, price], :, price]
    return np.column_stack([np.bincount(bid, each, len(bids)) for each in found.T])


def distinct_bids(bids: Ints) -> tuple[Ints, Ints]:
    """In order, and each bid's place among them. As bytes they sort many times faster."""
    keys = np.ascontiguousarray(bids, dtype=">u2").view(f"V{2 * bids.shape[1]}").ravel()
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return bids[first], which


def _batched(count: int) -> int:
    return -(-count // BASIS_BATCH) * BASIS_BATCH


@kernel
def _weigh_steps(
    won: Floats,
    points: Floats,
    prices: Floats,
    rebate: Floats,
    common: Floats,
    basis: Floats,
    terms: Floats,
) -> None:
    stretches, parts, last = basis.shape[1], won.shape[1] - 1, len(basis) - 1
    cuts, span = len(won) // stretches, 0
    for end in range(1, stretches + 1):
        for start in range(end):
            first = points[start * cuts]
            scale = parts / (points[end * cuts] - first)
            for part in range(start * cuts, end * cuts):
                # θ = (q − a)/(b − a), in nodes. A part that spans several is sampled between each.
                low = (points[part] - first) * scale
                width = (points[part + 1] - points[part]) * scale
                samples, stretch = max(int(width + 0.999), 1), part // cuts
                for sample in range(samples):
                    theta = low + width * (sample + 0.5) / samples
                    node = min(int(theta), parts - 1)
                    far = (theta - node) / samples
                    near = 1 / samples - far
                    for curve in range(0, len(basis), BASIS_BATCH):
                        a, term = basis[curve, stretch], AWARD + curve
                        b = basis[curve + 1, stretch] if curve < last else 0.0
                        c = basis[curve + 2, stretch] if curve + 1 < last else 0.0
                        for price in range(len(prices)):
                            award = near * won[part, node, price] + far * won[part, node + 1, price]
                            terms[span, term, price] += a * award
                            terms[span, term + 1, price] += b * award
                            terms[span, term + 2, price] += c * award
                    for price in range(len(prices) if len(common) else 0):
                        value = near * common[part, node, price]
                        terms[span, PAYMENT, price] -= value + far * common[part, node + 1, price]
            for price in range(len(prices)):
                # payment = ∫ W(q) b dq − w ∫ (b − a) Pr(stop-out < p) dp, as demand moves a → b
                saved = rebate[end, price] - rebate[start, price]
                terms[span, PAYMENT, price] += prices[price] * terms[span, AWARD, price] - saved
            span += 1


@kernel
def _values(terms: Floats, span: int, curve: int, price: int) -> tuple[float, float, float]:
    """Under a batch of basis curves."""
    term = AWARD + curve
    return terms[span, term, price], terms[span, term + 1, price], terms[span, term + 2, price]


@kernel
def _search(
    terms: Floats, loadings: Floats, bonus: Floats, cost: float, used: int, best: Floats
) -> None:
    """`best[p, k, knot, bidder]` is the most that k steps or fewer at the p best prices bring.

    A step moves up `used` layers of k.
    """
    _, layers, knots, bidders = best.shape
    rest = np.zeros((3, bidders))
    for price in range(terms.shape[2]):
        for layer in range(layers):
            for end in range(knots):
                for i in range(bidders):
                    best[price + 1, layer, end, i] = best[price, layer, end, i]
        for end in range(1, knots):
            first = end * (end - 1) // 2
            # Three starts at a time, of which the last may be repeated.
            for x in range(0, end, 3):
                y, z = min(x + 1, end - 1), min(x + 2, end - 1)
                for place in range(3 if len(loadings) > BASIS_BATCH else 0):
                    span = first + min(x + place, end - 1)
                    for curve in range(BASIS_BATCH, len(loadings), BASIS_BATCH):
                        a, b, c = _values(terms, span, curve, price)
                        kept = 1.0 * (curve > BASIS_BATCH)
                        for i in range(bidders):
                            rest[place, i] = kept * rest[place, i] + (
                                a * loadings[curve, i]
                                + b * loadings[curve + 1, i]
                                + c * loadings[curve + 2, i]
                            )
                xa, xb, xc = _values(terms, first + x, 0, price)
                ya, yb, yc = _values(terms, first + y, 0, price)
                za, zb, zc = _values(terms, first + z, 0, price)
                x_paid = terms[first + x, PAYMENT, price] + cost
                y_paid = terms[first + y, PAYMENT, price] + cost
                z_paid = terms[first + z, PAYMENT, price] + cost
                for layer in range(used, min(layers, end + 1)):
                    for i in range(bidders):
                        a, b, c = loadings[0, i], loadings[1, i], loadings[2, i]
                        by_x = xa * a + xb * b + xc * c + (rest[0, i] - x_paid)
                        by_y = ya * a + yb * b + yc * c + (rest[1, i] - y_paid)
                        by_z = za * a + zb * b + zc * c + (rest[2, i] - z_paid)
                        by_x += best[price, layer - used, x, i]
                        by_y += best[price, layer - used, y, i]
                        by_z += best[price, layer - used, z, i]
                        held = best[price + 1, layer, end, i]
                        # Adding zero stops the compiler from making this a masked store, which
                        # takes twice as long.
                        best[price + 1, layer, end, i] = max(max(by_x, by_y), max(by_z, held)) + 0.0
            # No bid has more steps than stretches.
            for layer in range(end + 1, layers):
                for i in range(bidders):
                    best[price + 1, layer, end, i] = best[price + 1, end, end, i]
        for layer in range(layers if len(bonus) else 0):
            for end in range(knots):
                for i in range(bidders):
                    best[price + 1, layer, end, i] += bonus[price, end, i]


@kernel
def _trace(
    terms: Floats,
    loadings: Floats,
    bonus: Floats,
    used: int,
    best: Floats,
    reach: Ints,
    bids: Ints,
    surplus: Floats,
) -> None:
    """Walk back from the lowest price. Where the best changed, a step was taken: find which."""
    prices = terms.shape[2]
    for i in range(len(bids)):
        layer, end = best.shape[1] - 1, 0
        for knot in range(reach[i] + 1):
            if best[prices, layer, knot, i] > best[prices, layer, end, i]:
                end = knot
        surplus[i] = best[prices, layer, end, i]
        for price in range(prices - 1, -1, -1):
            bids[i, price] = end
            held = best[price, layer, end, i] + (bonus[price, end, i] if len(bonus) else 0.0)
            if best[price + 1, layer, end, i] > held:
                layer, first, most = layer - used, end * (end - 1) // 2, -np.inf
                for start in range(end):
                    reached = best[price, layer, start, i] - terms[first + start, PAYMENT, price]
                    for curve in range(len(loadings)):
                        reached += terms[first + start, AWARD + curve, price] * loadings[curve, i]
                    if reached > most:
                        most, end = reached, start


@kernel
def _add(bids: Ints, amounts: Floats, sums: Floats) -> None:
    for bidder in range(len(bids)):
        start = 0
        for price in range(bids.shape[1]):
            end = bids[bidder, price]
            if end > start:
                for term in range(len(amounts)):
                    sums[end * (end - 1) // 2 + start, term, price] += amounts[term, bidder]
                start = end
