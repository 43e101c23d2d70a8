"""The law of demand in a game, for every state, price and node of θ at once.

It is the table of `core.rivals`, made for a solver that wants it thousands of times and reads only
a few quantities. Eight prices go through the transforms together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.equilibrium._products import Products, multiply, products_of
from core.equilibrium.game import Game
from core.equilibrium.terms import span_count
from core.numerics.arrays import LANES, Floats, Ints, aligned, stacked
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import all_below, filled, number_at, put, real_at
from core.rivals.beliefs import View
from core.rivals.fourier import TransformPlan, backward, forward, plan_for
from core.rivals.layout import Lattice

_ON_NODE = 1e-9
_ERROR_BY_TREMBLE = 0.1


class Quantities(NamedTuple):
    """Makes the weights on the nodes of demand that read off the residual supply."""

    lattice: Lattice
    top: float

    def awards_beyond(self, quantities: Floats) -> Floats:
        """Weights by quantity and node, for the integral of G from that quantity on."""
        past = self._room(quantities) - np.arange(self.lattice.columns)
        if not self.lattice.exact:
            # The distribution function is linear between the midpoints of nodes.
            ramp = np.clip(past[:, 1:] + 0.5, 0, 1) ** 2 / 2
            past[:, 1:] = np.where(past[:, 1:] < 0.5, ramp, past[:, 1:])
        return np.maximum(past, 0) / self.lattice.nodes_per_supply

    def chances_short(self, quantities: Floats) -> Floats:
        """Weights by quantity and node, for the chance that residual supply exceeds it."""
        room, nodes = self._room(quantities), np.arange(self.lattice.columns)
        if self.lattice.exact:
            return (nodes <= room - _ON_NODE).astype(np.float64)
        counted = np.clip(np.maximum(room - 0.5, 0) + 1 - nodes, 0, 1)
        found: Floats = counted * (room >= _ON_NODE)
        return found

    def _room(self, quantities: Floats) -> Floats:
        return (self.top - quantities[:, None]) * self.lattice.nodes_per_supply


class _NodeWeights(NamedTuple):
    """Each *row* is a weighted sum over a few nodes of what `backward` gives, under one view."""

    seen_from: Ints
    sizes: Floats
    """Each row's value if there were no demand at all."""
    first: Ints
    nodes: Ints
    weights: Floats


def _node_weights(rows: Sequence[tuple[int, Floats]]) -> _NodeWeights:
    """Convert rows of `Quantities`' weights, each batch with its view, to weights on the sums."""
    weights = np.concatenate([own for _, own in rows])
    # A node's mass is the second difference of the sums, and so are the weights the other way.
    on_sums = np.diff(weights, 2, append=np.zeros((len(weights), 2)))
    row, node = np.nonzero(np.abs(on_sums) > 1e-13)
    view = np.repeat([each for each, _ in rows], [len(own) for _, own in rows])
    first = np.searchsorted(row, np.arange(len(weights) + 1))
    return _NodeWeights(view, weights[:, 0].copy(), first, node + 1, on_sums[row, node])


class Demanders(NamedTuple):
    """Those whose demand is added up. Each *kind* has a ruler, and each ruler a stratum."""

    ruler: Ints
    spans: Ints
    """How many spans each kind may use."""
    likelihoods: Floats
    """By kind and state, how many times likelier its signal is there than on average."""
    stratum: Ints
    stretches: Ints
    knots: Floats
    """Each ruler's knots, in nodes. The two fields before this are by ruler too."""
    nodes: Ints
    """How many nodes the demand of one of each stratum can touch."""
    claims: Floats
    """Each claim's histogram in every lane: first as it is, and then as it is feared."""


class _DemandScratch(NamedTuple):
    steps: Floats
    """The chances of the steps in the current state, by ruler, span and price."""
    at_knots: Floats
    """By ruler: the chances that demand is at each knot above a price, and that it leaves there."""
    slots: Floats
    spectra: Floats
    """Each view's spectrum, and a spare one."""
    sums: Floats
    """Room for a histogram, and for the sums of a distribution function."""


class DemandLaw(NamedTuple):
    """All that `read_demand` needs to turn everyone's steps into odds."""

    plan: TransformPlan
    demanders: Demanders
    products: Products
    readings: _NodeWeights
    room: _DemandScratch


def demanders_of(
    game: Game,
    rulers: Sequence[tuple[int, Floats]],
    kinds: Sequence[tuple[int, int, Floats]],
    lattice: Lattice,
) -> Demanders:
    """Pack `rulers` (a stratum and its knots) and `kinds` (a ruler, a last knot and beliefs)."""
    ruler, reach, beliefs = map(np.array, zip(*kinds, strict=True))
    stretches = np.zeros(len(rulers), np.int64)
    np.maximum.at(stretches, ruler, reach)
    stratum = np.searchsorted(game.strata, [each for each, _ in rulers])
    knots = stacked([lattice.position(own) for _, own in rulers])
    nodes = np.zeros(len(game.strata), np.int64)
    touched = np.minimum(knots.max(axis=1) + 2, lattice.columns).astype(np.int64)
    np.maximum.at(nodes, stratum, touched)
    claims = aligned(2, len(game.claims), lattice.columns + 2, LANES, zeroed=True)
    for place, claim in enumerate(game.claims):
        at = lattice.position(np.append(claim.shares, 0))
        node = np.minimum(at.astype(np.int64), lattice.columns)
        for as_feared, histogram in enumerate(claims[:, place]):
            chances = claim.chances_seen(as_feared=bool(as_feared))
            chances = np.append(chances, 1 - chances.sum())
            np.add.at(histogram, node, (chances * (node + 1 - at))[:, None])
            np.add.at(histogram, node + 1, (chances * (at - node))[:, None])
    return Demanders(
        ruler=ruler,
        spans=np.array(list(map(span_count, reach))),
        likelihoods=beliefs / game.states.chances,
        stratum=stratum,
        stretches=stretches,
        knots=knots,
        nodes=nodes,
        claims=claims,
    )


def demand_of(
    game: Game,
    demanders: Demanders,
    lattice: Lattice,
    views: Sequence[View],
    rows: Sequence[tuple[int, Floats]],
    steps_shape: tuple[int, ...],
) -> DemandLaw:
    """Prepare to read `rows`, in batches: the place of a view, and weights from `Quantities`."""
    strata = [*game.strata, *(claim.stratum for claim in game.claims)]
    plan = plan_for(lattice, is_shortest=True)
    products, frequencies = products_of(strata, views), len(plan.roots) + 1
    slots = aligned(len(strata) + 1 + len(products.factors), 2 * frequencies, LANES)
    slots[len(strata), ::2], slots[len(strata), 1::2] = 1.0, 0.0
    room = _DemandScratch(
        steps=aligned(len(demanders.stratum), *steps_shape[1:]),
        at_knots=aligned(len(demanders.stratum), 2, demanders.knots.shape[1], steps_shape[2]),
        slots=slots,
        spectra=aligned(len(views) + 1, 2 * frequencies, LANES),
        sums=aligned(2, lattice.columns + 2, LANES, zeroed=True),
    )
    return DemandLaw(plan, demanders, products, _node_weights(rows), room)


@kernel
def read_demand(
    demand: DemandLaw, steps: Floats, as_feared: bool, tremble: float, odds: Floats
) -> None:
    """Fills `odds` by state, row, node of θ and price.

    `steps` are by kind, span and price, and the last price must have none. θ is not followed where
    it moves the odds by far less than the bidders' `tremble` will.
    """
    plan, demanders, readings, room = demand.plan, demand.demanders, demand.readings, demand.room
    (states, rows, nodes, width), error = odds.shape, _ERROR_BY_TREMBLE * tremble
    vectors, columns, scratch = width // LANES, plan.damping.shape[1], room.spectra[-1]
    for place in range(demanders.claims.shape[1]):
        histogram = demanders.claims[int(as_feared), place]
        forward(plan, histogram, columns, scratch, room.slots[len(demanders.nodes) + place])
    for state in range(states):
        _in_state(demanders, steps, state, room.steps, room.at_knots)
        own = odds[state]
        for node in range(nodes - 1):
            for vector in range(vectors):
                theta, place = node / (nodes - 1), node * vectors + vector
                if node and _is_straight(own, readings.sizes, error, node, vector):
                    continue
                _spectra(plan, demanders, room, theta, vector)
                multiply(demand.products, room.slots, room.spectra)
                _read(plan, readings, room, own, place)
            # With all of a price's ties, demand is as with none of the next one's.
            for row in range(0 if node else rows):
                for price in range(width):
                    own[row, nodes - 1, price] = own[row, 0, min(price + 1, width - 1)]


@inner_kernel
def _in_state(
    demanders: Demanders, steps: Floats, state: int, mixed: Floats, at_knots: Floats
) -> None:
    """Mix the steps of all signals, each as often as it is seen in the state."""
    width = steps.shape[2]
    vectors, zero = width // LANES, filled(0.0)
    for ruler in range(len(mixed)):
        own, stretches = mixed[ruler], demanders.stretches[ruler]
        held, leaving = at_knots[ruler, 0], at_knots[ruler, 1]
        count = stretches * (stretches + 1) // 2 * vectors
        for i in range(count):
            put(own, i, zero)
        for kind in range(len(steps)):
            source, weight = steps[kind], demanders.likelihoods[kind, state]
            for i in range(
                demanders.spans[kind] * vectors if demanders.ruler[kind] == ruler else 0
            ):
                put(own, i, real_at(own, i) + real_at(source, i) * weight)
        for vector in range(vectors):
            for knot in range(stretches + 1):
                left = came = zero
                for end in range(knot + 1, stretches + 1):
                    left = left + real_at(own, (end * (end - 1) // 2 + knot) * vectors + vector)
                for start in range(knot):
                    came = came + real_at(own, (knot * (knot - 1) // 2 + start) * vectors + vector)
                put(leaving, knot * vectors + vector, left)
                put(held, knot * vectors + vector, came - left)
        for knot in range(stretches + 1):
            above = 0.0
            for price in range(width):
                above, held[knot, price] = above + held[knot, price], above


@inner_kernel
def _spectra(
    plan: TransformPlan, demanders: Demanders, room: _DemandScratch, theta: float, vector: int
) -> None:
    """Transform each stratum's demand at these prices, with a share `theta` of each step."""
    histogram, vectors = room.sums[0], room.steps.shape[2] // LANES
    for stratum in range(len(demanders.nodes)):
        nodes = demanders.nodes[stratum]
        for node in range(nodes + 2):
            put(histogram, node, filled(0.0 if node else 1.0))
        for ruler in range(len(demanders.stratum)):
            knots, steps = demanders.knots[ruler], room.steps[ruler]
            held, leaving = room.at_knots[ruler, 0], room.at_knots[ruler, 1]
            span, is_own = 0, demanders.stratum[ruler] == stratum
            for end in range(demanders.stretches[ruler] + 1 if is_own else 0):
                at = end * vectors + vector
                staying = real_at(held, at) - real_at(leaving, at) * (1.0 if theta else 0.0)
                _deposit(histogram, nodes, knots[end], staying)
                for start in range(end if theta else 0):
                    place = knots[start] + (knots[end] - knots[start]) * theta
                    _deposit(histogram, nodes, place, real_at(steps, span * vectors + vector))
                    span += 1
        forward(plan, histogram, nodes, room.spectra[-1], room.slots[stratum])


@inner_kernel
def _deposit(histogram: Floats, nodes: int, place: float, mass: Floats) -> None:
    """Split mass between the nodes around its place, and drop what lies past the supply."""
    node = min(int(place), nodes)
    upper = mass * (place - node)
    put(histogram, node, real_at(histogram, node) + (mass - upper))
    put(histogram, node + 1, real_at(histogram, node + 1) + upper)


@inner_kernel
def _read(
    plan: TransformPlan, readings: _NodeWeights, room: _DemandScratch, odds: Floats, place: int
) -> None:
    sums, in_row = room.sums[1], odds.shape[1] * odds.shape[2] // LANES
    for view in range(len(room.spectra) - 1):
        backward(plan, room.spectra[view], room.spectra[-1], np.int64(0), sums)
        for row in range(len(odds)):
            if readings.seen_from[row] == view:
                found = filled(0.0)
                for entry in range(readings.first[row], readings.first[row + 1]):
                    own = real_at(sums, number_at(readings.nodes, entry))
                    found = found + own * number_at(readings.weights, entry)
                put(odds, row * in_row + place, found)


@inner_kernel
def _is_straight(odds: Floats, sizes: Floats, error: float, node: int, vector: int) -> bool:
    """Fills in a node of θ from the first and the last, if these differ by less than the error.

    Demand only grows with θ, so the truth lies between them.
    """
    rows, nodes, vectors = len(odds), odds.shape[1], odds.shape[2] // LANES
    for row in range(rows):
        first = real_at(odds, row * nodes * vectors + vector)
        change = real_at(odds, ((row + 1) * nodes - 1) * vectors + vector) - first
        if sizes[row] and not all_below(change, (error * sizes[row]) ** 2):
            return False
        put(odds, (row * nodes + node) * vectors + vector, first + change * (node / (nodes - 1)))
    return True
