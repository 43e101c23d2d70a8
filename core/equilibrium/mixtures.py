"""Every type's mixture of bids, and the kernels that play rounds and say what they come to."""

from typing import NamedTuple

import numpy as np

from core.equilibrium.board import Board, StackedBlocks
from core.equilibrium.demand import DemandLaw, read_demand
from core.equilibrium.response import Search, find_best_bids, new_search
from core.equilibrium.terms import AWARD, PAYMENT, Bidder, PossibleSteps, weigh_steps
from core.numerics.arrays import LANES, Floats, Ints, aligned
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import filled, put, real_at

TREMBLE = 1e-3
"""This chance of an arbitrary stop-out keeps unlikely steps sensible. Regret leaves it out."""


class Mixtures(NamedTuple):
    """Each block's weighted bids, in a form from which their outcome follows under any odds."""

    totals: Floats
    """The sum of the weights. Old bids fade as new ones get more weight, which saves a pass."""
    steps: Floats
    """The weight on each step, by block, span and price."""
    recent: Floats
    """The steps' chances in a mixture that leans towards the latest bids."""
    loaded: Floats
    """A step's weight times its bidders' loadings, by block, span, price and curve."""


class PlayArrays(NamedTuple):
    """What play needs besides the mixtures and rivals' demand."""

    choices: PossibleSteps
    blocks: StackedBlocks
    common_values: Floats
    search: Search
    steps: Floats
    odds: Floats
    seen: Floats
    terms: Floats
    surplus: Floats


def new_mixtures(board: Board) -> Mixtures:
    count, (_, spans, width) = len(board.blocks.kind), board.steps_shape
    steps, recent = aligned(2, count, spans, width, zeroed=True)
    loaded = np.zeros((count, spans, len(board.levels), board.blocks.loadings.shape[1]))
    return Mixtures(np.zeros(count), steps, recent, loaded)


def new_play_arrays(board: Board) -> PlayArrays:
    choices, blocks, game = board.choices, board.blocks, board.game
    search = new_search(len(board.levels), choices.knots.shape[1], game.most_steps)
    odds = choices.new_odds(len(game.states.chances))
    room = board.new_steps(), odds, *choices.room_for(blocks.basis.shape[2])
    surplus = np.empty(blocks.reach.shape[1])
    return PlayArrays(choices, blocks, game.states.common_values, search, *room, surplus)


class Rounds(NamedTuple):
    """How some rounds are played."""

    foresights: Floats
    shares: Floats
    """By round and block, its answer's share in the mixture, and in the recent bids."""
    bonus: Floats
    """Each block's `bonus` for `best_bids`, or a single empty one."""
    tremble: float = TREMBLE
    as_feared: bool = True


@kernel
def play_rounds(
    arrays: PlayArrays,
    rivals: DemandLaw,
    mixtures: Mixtures,
    rounds: Rounds,
    bids: Ints,
    found: Floats,
) -> None:
    """Let each block that has a share mix in its best bids, and put these in `bids`.

    `bids` is by round if it has room. If `found` is not empty, every block answers, no mixture
    changes, and `found` gets what `_expect` gives.
    """
    blocks, odds, terms, common = arrays.blocks, arrays.odds, arrays.terms, arrays.common_values
    for turn in range(len(rounds.foresights)):
        foresee(mixtures, blocks, rounds.foresights[turn], arrays.steps)
        read_demand(rivals, arrays.steps, rounds.as_feared, rounds.tremble, odds)
        for block in range(len(blocks.kind)):
            share, recency = rounds.shares[turn, block, 0], rounds.shares[turn, block, 1]
            if not (share or len(found)):
                continue
            curves, types = blocks.curves[block], blocks.types[block]
            basis = blocks.basis[block, : blocks.stretches[block]]
            bidder = Bidder(blocks.ruler[block], blocks.beliefs[block], basis, curves)
            weigh_steps(arrays.choices, bidder, odds, common, rounds.tremble, arrays.seen, terms)
            loadings, reach = blocks.loadings[block, :curves], blocks.reach[block, :types]
            own, bonus = bids[turn % len(bids), block], rounds.bonus[block % len(rounds.bonus)]
            cost = blocks.step_cost[block]
            find_best_bids(arrays.search, terms, loadings, reach, cost, bonus, own, arrays.surplus)
            if share:
                _blend(mixtures, blocks, block, own, share, recency)
            else:
                _expect(mixtures, blocks, block, terms, arrays.surplus, found[block])


@kernel
def begin_mixtures(mixtures: Mixtures, blocks: StackedBlocks, bids: Ints) -> None:
    for block in range(len(bids)):
        _blend(mixtures, blocks, block, bids[block], 1.0, 1.0)


@kernel
def foresee(mixtures: Mixtures, blocks: StackedBlocks, foresight: float, steps: Floats) -> None:
    """Fill in each kind's steps, once recent answers make up a share `foresight` of them."""
    kind, count, vectors = blocks.kind, steps[0].size // LANES, steps.shape[2] // LANES
    for i in range(count * len(steps)):
        put(steps, i, filled(0.0))
    for block in range(len(kind)):
        weight = (1 - foresight) / mixtures.totals[block]
        source, target = block * count, kind[block] * count
        for i in range(_spans(blocks, block) * vectors):
            own = real_at(mixtures.steps, source + i) * weight
            own = own + real_at(mixtures.recent, source + i) * foresight
            put(steps, target + i, real_at(steps, target + i) + own)


@inner_kernel
def _expect(
    mixtures: Mixtures,
    blocks: StackedBlocks,
    block: int,
    terms: Floats,
    surplus: Floats,
    found: Floats,
) -> None:
    """Fill `found` with one bidder's expected award, value, payment, step cost and best surplus."""
    steps, loaded, total = mixtures.steps[block], mixtures.loaded[block], mixtures.totals[block]
    award = value = paid = count = best = 0.0
    for span in range(_spans(blocks, block)):
        for price in range(loaded.shape[1]):
            weight = steps[span, price]
            if weight:
                common = weight * terms[span, terms.shape[1] - 1, price]
                award, count = award + weight * terms[span, AWARD, price], count + weight
                value, paid = value + common, paid + common + weight * terms[span, PAYMENT, price]
                for curve in range(blocks.curves[block]):
                    value += loaded[span, price, curve] * terms[span, AWARD + curve, price]
    for i in range(blocks.types[block]):
        best += blocks.chances[block, i] * surplus[i]
    found[0], found[1], found[2] = award / total, value / total, paid / total
    found[3], found[4] = blocks.step_cost[block] * count / total, best


@inner_kernel
def _spans(blocks: StackedBlocks, block: int) -> int:
    stretches: int = blocks.stretches[block]
    return stretches * (stretches + 1) // 2


@inner_kernel
def _blend(
    mixtures: Mixtures, blocks: StackedBlocks, block: int, bids: Ints, share: float, recency: float
) -> None:
    steps, recent, loaded = mixtures.steps[block], mixtures.recent[block], mixtures.loaded[block]
    total = mixtures.totals[block]
    weight = total * share / (1 - share) if total else 1.0
    mixtures.totals[block] += weight
    for i in range(_spans(blocks, block) * recent.shape[1] // LANES):
        put(recent, i, real_at(recent, i) * (1 - recency))
    for bidder in range(blocks.types[block]):
        start, chance = 0, blocks.chances[block, bidder]
        for price in range(bids.shape[1]):
            end = bids[bidder, price]
            if end > start:
                span, start = end * (end - 1) // 2 + start, end
                recent[span, price] += recency * chance
                steps[span, price] += weight * chance
                for curve in range(blocks.curves[block]):
                    loading = blocks.loadings[block, curve, bidder]
                    loaded[span, price, curve] += weight * chance * loading
