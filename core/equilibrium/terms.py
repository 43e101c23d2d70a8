"""What each step that may be bid would bring: its expected payment, award and value.

A bid is held as the knot that its demand has reached at each price, from the best price down. A
*span* is a pair of knots; spans are ordered by end, then start. A step is a span at a price.

A value curve is a sum of *basis* curves, each times the bidder's *loading* on it. The first basis
curve is 1 everywhere. Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from core.auction import Format, PriceScale
from core.auction.formats import format_named
from core.numerics.arrays import LANES, Floats, Ints, aligned, padded, stacked
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import filled, number_at, put, real_at

PAYMENT, AWARD = 0, 1
"""The places of a step's terms. From `AWARD` on stands its value under each basis curve."""
BASIS_BATCH = 3
"""Kernels take basis curves so many at a time."""
LEAST_TREMBLE = 1e-8
"""Among bids that do equally well, this chance of an arbitrary stop-out picks the one that would do
best. It makes a uniform-price bidder truthful at prices that never set the stop-out."""


class PossibleSteps(NamedTuple):
    """The steps that may be bid at some prices, on each of several *rulers*: sets of knots.

    Their *odds* are by state, row, node of θ and price. A ruler has a row for the expected award on
    each part of a stretch. If the stop-out counts in payments, it then has one for each knot: the
    chance that rivals leave more than that quantity.
    """

    levels: int
    prices: Floats
    """Signed prices from an origin, which keeps their digits. Spare ones fill a vector."""
    gaps: Floats
    """Each gap to the next price, times the stop-out's weight w. It is empty if w is 0."""
    ranks: Floats
    """By node of θ and price, the chance that an arbitrary stop-out lies below."""
    cuts: int
    """Into how many parts a stretch between knots is cut, for following θ along it."""
    stretches: Ints
    knots: Floats
    first_row: Ints
    """Each ruler's first row of the odds, and then the number of rows."""
    first_sample: Ints
    """Where each span's samples start, by ruler and span; `_samples` says what they are."""
    sample_places: Ints
    sample_weights: Floats

    def points(self, ruler: int) -> Floats:
        """The quantities at which the parts of a ruler's stretches begin and end."""
        return _points(self.knots[ruler, : self.stretches[ruler] + 1], self.cuts)

    def new_odds(self, states: int) -> Floats:
        return aligned(states, int(self.first_row[-1]), *self.ranks.shape, zeroed=True)

    def room_for(self, curves: int) -> tuple[Floats, Floats]:
        """Arrays in which `weigh_steps` can put the odds that a bidder sees, and the terms."""
        stretches = int(self.stretches.max())
        return (
            aligned(3, stretches * self.cuts + 1, *self.ranks.shape, zeroed=True),
            aligned(span_count(stretches), curves + 2, len(self.prices), zeroed=True),
        )


class Bidder(NamedTuple):
    """What the terms depend on. Bidders who differ only in their loadings share it."""

    ruler: int
    beliefs: Floats
    basis: Floats
    """The basis curves, by stretch and curve."""
    curves: int
    """How many basis curves count, in whole batches."""


def possible_steps(
    format: Format,
    levels: Ints,
    rulers: Sequence[Floats],
    *,
    scale: PriceScale,
    floor: float,
    origin: float,
    parts: int,
    cuts: int,
) -> PossibleSteps:
    """The steps at these descending `levels` on each ruler, with θ cut into `parts`."""
    rule, count, width = format_named(format), len(levels), padded(len(levels) + 1)
    weight = 0.0 if rule.caps_at_average else rule.required_stop_out_weight()
    prices, gaps = np.zeros((2, width))
    prices[:count] = (signed := scale.signed_price(levels)) - origin
    gaps[:count] = weight * (signed - scale.signed_price(np.append(levels[1:], floor)))
    ranks = aligned(parts + 1, width)
    ranks[:] = (count - np.arange(width) - np.arange(parts + 1)[:, None] / parts) / count
    stretches = np.array([len(each) - 1 for each in rulers])
    samples = [_samples(tuple((e / e[1]).round(9).tolist()), cuts, parts) for e in rulers]
    firsts, places, weights = zip(*samples, strict=True)
    before = np.cumsum([0, *map(len, places[:-1])])
    return PossibleSteps(
        levels=count,
        prices=prices,
        gaps=gaps if weight else gaps[:0],
        ranks=ranks,
        cuts=cuts,
        stretches=stretches,
        knots=stacked(rulers),
        first_row=np.append(0, np.cumsum(stretches * cuts + (stretches + 1) * bool(weight))),
        first_sample=stacked(firsts) + before[:, None],
        sample_places=np.concatenate(places),
        sample_weights=np.concatenate(weights),
    )


def span_count(stretches: int) -> int:
    return stretches * (stretches + 1) // 2


def span_sizes(knots: Floats) -> Floats:
    """By span, the quantity between its two knots."""
    end, start = np.tril_indices(len(knots), -1)
    return knots[end] - knots[start]


def batched(curves: int) -> int:
    return padded(curves, BASIS_BATCH)


def step_terms(choices: PossibleSteps, odds: Floats, basis: Floats) -> Floats:
    """The terms by span, term and price, for one state and ruler. `basis` is as a block's."""
    curves = batched(len(basis))
    seen, terms = choices.room_for(curves)
    bidder = Bidder(0, np.ones(1), stacked([basis.T], basis.shape[1], curves)[0], curves)
    _weigh_alone(choices, bidder, odds, np.zeros(1), seen, terms)
    return terms[:, :-1, : choices.levels].copy()


def _points(knots: Floats, cuts: int) -> Floats:
    places = np.arange((len(knots) - 1) * cuts + 1) / cuts
    return np.interp(places, np.arange(len(knots)), knots)


@lru_cache(maxsize=64)
def _samples(knots: tuple[float, ...], cuts: int, parts: int) -> tuple[Ints, Ints, Floats]:
    """How each span's award is made of the odds, each of them between two nodes of θ.

    By span, its first sample. By sample, the lower node's place and the stretch; and their weights.
    """
    points, (end, start) = _points(np.array(knots), cuts), np.tril_indices(len(knots), -1)
    span, part = _repeated_with_counters((end - start) * cuts)
    part += start[span] * cuts
    # θ = (q − a)/(b − a), in nodes. A part that spans several is sampled between each.
    scale = (parts / (points[end * cuts] - points[start * cuts]))[span]
    low, width = (points[part] - points[start[span] * cuts]) * scale, np.diff(points)[part] * scale
    counts = np.maximum((width + 0.999).astype(np.int64), 1)
    own, sample = _repeated_with_counters(counts)
    theta = low[own] + width[own] * (sample + 0.5) / counts[own]
    node = np.minimum(theta.astype(np.int64), parts - 1)
    return (
        np.searchsorted(span[own], np.arange(len(end) + 1)),
        np.column_stack([part[own] * (parts + 1) + node, part[own] // cuts]),
        np.column_stack([node + 1 - theta, theta - node]) / counts[own, None],
    )


def _repeated_with_counters(counts: Ints) -> tuple[Ints, Ints]:
    """Each place repeated by its count, and beside each repeat its number from zero."""
    places = np.repeat(np.arange(len(counts)), counts)
    return places, np.arange(len(places)) - (np.cumsum(counts) - counts)[places]


@kernel
def _weigh_alone(
    choices: PossibleSteps,
    bidder: Bidder,
    odds: Floats,
    common: Floats,
    seen: Floats,
    terms: Floats,
) -> None:
    weigh_steps(choices, bidder, odds, common, LEAST_TREMBLE, seen, terms)


@inner_kernel
def weigh_steps(
    choices: PossibleSteps,
    bidder: Bidder,
    odds: Floats,
    common_values: Floats,
    tremble: float,
    seen: Floats,
    terms: Floats,
) -> None:
    """Fills `terms` by span, term and price, as far as the bidder's basis goes.

    The common value that a step wins is the same for all types. So it is taken off the payment,
    and stands alone in the last term.
    """
    (states, rows, nodes, width), (ruler, beliefs, basis, curves) = odds.shape, bidder
    vectors, stretches, knots = width // LANES, len(basis), choices.knots[ruler]
    won, common, rebate = seen[0], seen[1], seen[2]
    in_row, parts, first_row = nodes * vectors, stretches * choices.cuts, choices.first_row[ruler]
    last_row = first_row + choices.stretches[ruler] * choices.cuts
    expected_common, has_common = 0.0, False
    for state in range(states):
        expected_common += beliefs[state] * common_values[state]
        has_common |= common_values[state] != 0

    # (3): W_s = Σ_k Pr(k | s) G_k, and C_s = Σ_k Pr(k | s) c_k G_k
    for part in range(parts):
        stretch = part // choices.cuts
        arbitrary = tremble * (knots[stretch + 1] - knots[stretch]) / choices.cuts
        for i in range(in_row):
            award = real_at(choices.ranks, i) * arbitrary
            value = award * expected_common
            for state in range(states):
                own = real_at(odds, (state * rows + first_row + part) * in_row + i)
                award = award + own * beliefs[state]
                if has_common:
                    value = value + own * (beliefs[state] * common_values[state])
            put(won, part * in_row + i, award)
            if has_common:
                put(common, part * in_row + i, value)
    for knot in range(1, stretches + 1 if len(choices.gaps) else 0):
        for vector in range(vectors):
            i = in_row - vectors + vector
            short = real_at(choices.ranks, i) * tremble
            for state in range(states):
                own = real_at(odds, (state * rows + last_row + knot) * in_row + i)
                short = short + own * beliefs[state]
            put(rebate, knot * in_row + vector, short * real_at(choices.gaps, vector) * knots[knot])
        below = 0.0
        for price in range(choices.levels - 1, -1, -1):
            below += rebate[knot, 0, price]
            rebate[knot, 0, price] = below

    first = choices.first_sample[ruler]
    places, weights = choices.sample_places, choices.sample_weights
    in_span, span, used = terms.shape[1] * vectors, 0, (choices.levels + LANES - 1) // LANES
    for end in range(1, stretches + 1):
        for start in range(end):
            samples = range(first[span], first[span + 1])
            for vector in range(used):
                target, value = span * in_span + vector, filled(0.0)
                for curve in range(0, curves, BASIS_BATCH):
                    a = b = c = filled(0.0)
                    for sample in samples:
                        award = _sampled(won, places, weights, sample, vector)
                        along = number_at(places, 2 * sample + 1) * basis.shape[1] + curve
                        a = a + award * number_at(basis, along)
                        b = b + award * number_at(basis, along + 1)
                        c = c + award * number_at(basis, along + 2)
                    put(terms, target + (AWARD + curve) * vectors, a)
                    put(terms, target + (AWARD + curve + 1) * vectors, b)
                    put(terms, target + (AWARD + curve + 2) * vectors, c)
                if has_common:
                    for sample in samples:
                        value = value + _sampled(common, places, weights, sample, vector)
                    put(terms, target + in_span - vectors, value)
                # payment = ∫ W(q) b dq − w ∫ (b − a) Pr(stop-out < p) dp, as demand moves a → b
                paid = real_at(choices.prices, vector) * real_at(terms, target + AWARD * vectors)
                paid = paid - real_at(rebate, end * in_row + vector)
                put(terms, target, paid + real_at(rebate, start * in_row + vector) - value)
            span += 1


@inner_kernel
def _sampled(odds: Floats, places: Ints, weights: Floats, sample: int, vector: int) -> Any:
    vectors = odds.shape[2] // LANES
    at = number_at(places, 2 * sample) * vectors + vector
    near = real_at(odds, at) * number_at(weights, 2 * sample)
    return near + real_at(odds, at + vectors) * number_at(weights, 2 * sample + 1)
