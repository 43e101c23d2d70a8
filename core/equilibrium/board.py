"""A game on a grid of prices: every step that may be bid, and what it brings against the rest."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Format
from core.equilibrium.demand import Quantities, demand_of, demanders_of, read_demand
from core.equilibrium.game import Block, Game
from core.equilibrium.grid import USUAL_PARTS
from core.equilibrium.response import add_steps
from core.equilibrium.terms import (
    LEAST_TREMBLE,
    Bidder,
    PossibleSteps,
    batched,
    possible_steps,
    span_count,
    weigh_steps,
)
from core.numerics.arrays import Floats, Ints, aligned, padded, stacked
from core.numerics.jit import kernel
from core.rivals.layout import Lattice

# The lattice of quantities has so many nodes for each part of θ, with up to so many bidders.
_NODES_BY_PART, _USUAL_BIDDERS = 31.75, 32


class StackedBlocks(NamedTuple):
    """A game's blocks as kernels take them: arrays by block, padded with zeros to the largest."""

    kind: Ints
    ruler: Ints
    stretches: Ints
    """How many stretches the block's largest type may bid for."""
    curves: Ints
    """How many basis curves the block has, in whole batches."""
    types: Ints
    """How many types the block has, in whole vectors."""
    beliefs: Floats
    basis: Floats
    """The basis curves, by block, stretch and curve."""
    loadings: Floats
    reach: Ints
    chances: Floats
    step_cost: Floats


class Board:
    """Works out what each possible step brings, given how everyone bids.

    Blocks of one *kind* have the same knots, rivals and signal. How everyone bids is told by
    `steps`: by kind, span and price, the chance that a bidder of the stratum has that step.
    """

    def __init__(self, game: Game, format: Format, levels: Ints, parts: int) -> None:
        self.game, self.levels = game, levels
        by_kind = kinds_of(game)
        by_ruler = _places_by(map(_ruler_key, game.blocks))
        self.blocks = _stacked_blocks(game.blocks, by_kind, by_ruler)
        rulers = [(game.blocks[own[0]].stratum, game.blocks[own[0]].knots) for own in by_ruler]
        self.choices = choices = possible_steps(
            format,
            levels,
            [knots for _, knots in rulers],
            scale=game.scale,
            floor=game.floor,
            origin=game.origin,
            parts=parts,
            cuts=max(parts // USUAL_PARTS, 1),
        )
        self.prices = choices.prices[: len(levels)]
        spans = span_count(int(choices.stretches.max()))
        self.steps_shape = shape = len(by_kind), spans, len(choices.prices)

        lattice, half_lot, rows = _lattice(game, parts), _half_lot(game), []
        blocks = self.blocks
        kinds = [
            (blocks.ruler[own[0]], blocks.stretches[own].max(), blocks.beliefs[own[0]])
            for own in by_kind
        ]
        demanders, left = demanders_of(game, rulers, kinds, lattice), Quantities(lattice, game.top)
        for ruler, (view, (_, knots)) in enumerate(zip(demanders.stratum, rulers, strict=True)):
            rows.append((view, -np.diff(left.awards_beyond(choices.points(ruler)), axis=0)))
            rows += [(view, left.chances_short(knots + half_lot))] if len(choices.gaps) else []
        views = list(map(game.view, game.strata))
        self.rivals = demand_of(game, demanders, lattice, views, rows, shape)
        rows = [(0, left.awards_beyond(np.zeros(1))), (0, left.chances_short(np.array([half_lot])))]
        self._everyone = demand_of(game, demanders, lattice, [game.everyone], rows, shape)

    def new_steps(self, by_kind: Sequence[Floats] = ()) -> Floats:
        steps: Floats = aligned(*self.steps_shape, zeroed=True)
        for own, given in zip(steps, by_kind, strict=False):
            own[: len(given), : len(self.levels)] = given
        return steps

    def steps_of(self, bids: Iterable[Ints], chances: Iterable[Floats]) -> Floats:
        """The steps of some sets of bids. A set's `chances` have a row for each of its blocks."""
        steps, kinds, prices = self.new_steps(), iter(self.blocks.kind), len(self.levels)
        for own, by_block in zip(bids, chances, strict=True):
            sums = np.zeros((self.steps_shape[1], len(by_block), prices))
            add_steps(own.reshape(-1, prices), by_block.reshape(len(by_block), -1), sums)
            for of_block in sums.swapaxes(0, 1):
                steps[next(kinds), :, :prices] += of_block
        return steps

    def by_kind(self, steps: Floats) -> list[Floats]:
        """Each kind's steps by span and price, without the padding."""
        spans = map(span_count, self.choices.stretches[self.rivals.demanders.ruler].tolist())
        return [own[:count, : len(self.levels)] for own, count in zip(steps, spans, strict=True)]

    def odds(self, steps: Floats, *, as_feared: bool = True) -> Floats:
        """The odds of `PossibleSteps`, under the supplies that bidders fear or those that come."""
        odds = self.choices.new_odds(len(self.game.states.chances))
        read_demand(self.rivals, steps, as_feared, LEAST_TREMBLE, odds)
        return odds

    def terms(
        self,
        odds: Floats,
        places: Sequence[int],
        tremble: float = LEAST_TREMBLE,
        common_values: Floats | None = None,
    ) -> Floats:
        """The steps' terms by block, span, term and price, for blocks with one set of knots.

        They hold only as far as a block's types reach.
        """
        blocks, choices = self.blocks, self.choices
        common = self.game.states.common_values if common_values is None else common_values
        spans = span_count(int(choices.stretches[blocks.ruler[places[0]]]))
        found = np.empty((len(places), spans, 1 + blocks.curves[places[0]], len(self.levels)))
        room = choices.room_for(blocks.basis.shape[2])
        _weigh_all(choices, blocks, np.array(places), odds, common, tremble, *room, found)
        return found

    def expected_sales(self, steps: Floats, *, as_feared: bool = False) -> "ExpectedSales":
        odds = aligned(len(self.game.states.chances), 2, 2, self.steps_shape[2])
        read_demand(self._everyone, steps, as_feared, LEAST_TREMBLE, odds)
        unsold, count = odds[:, 0, 0], len(self.levels)
        reached = np.clip(1 - odds[:, 1, 1, :count], 0, 1)
        return ExpectedSales(unsold[:, 0] - unsold[:, count], reached)


class ExpectedSales(NamedTuple):
    """Exact expectations over everyone's bids. `sold` is the share of supply sold in each state."""

    sold: Floats
    reached: Floats
    """The chance that the stop-out is at least each price, by state and price."""


def kinds_of(game: Game) -> list[list[int]]:
    """The places of each kind's blocks, in the order in which a board has the kinds."""
    return _places_by((_ruler_key(block), block.beliefs.tobytes()) for block in game.blocks)


def _ruler_key(block: Block) -> Hashable:
    return block.stratum, block.knots[1], len(block.knots)


def _places_by(keys: Iterable[Hashable]) -> list[list[int]]:
    places = defaultdict(list)
    for place, key in enumerate(keys):
        places[key].append(place)
    return list(places.values())


def _stacked_blocks(blocks: Sequence[Block], *groupings: list[list[int]]) -> StackedBlocks:
    """Stack the blocks. The `groupings` are their places by kind, and by ruler."""
    kind, ruler = labels = np.empty((2, len(blocks)), np.int64)
    for own, groups in zip(labels, groupings, strict=True):
        own[np.concatenate(groups)] = np.repeat(range(len(groups)), list(map(len, groups)))
    curves = [batched(len(each.basis)) for each in blocks]
    types = [padded(len(each.reach)) for each in blocks]
    stretches = max(len(each.knots) for each in blocks) - 1
    return StackedBlocks(
        kind=kind,
        ruler=ruler,
        stretches=np.array([each.reach.max() for each in blocks]),
        curves=np.array(curves),
        types=np.array(types),
        beliefs=np.array([each.beliefs for each in blocks]),
        basis=stacked([each.basis.T for each in blocks], stretches, max(curves)),
        loadings=stacked([each.loadings for each in blocks], max(curves), max(types)),
        reach=stacked([each.reach for each in blocks], max(types)),
        chances=stacked([each.chances for each in blocks], max(types)),
        step_cost=np.array([each.step_cost for each in blocks], np.float64),
    )


@kernel
def _weigh_all(
    choices: PossibleSteps,
    blocks: StackedBlocks,
    places: Ints,
    odds: Floats,
    common_values: Floats,
    tremble: float,
    seen: Floats,
    terms: Floats,
    found: Floats,
) -> None:
    for place, block in enumerate(places):
        basis = blocks.basis[block, : blocks.stretches[block]]
        bidder = Bidder(blocks.ruler[block], blocks.beliefs[block], basis, blocks.curves[block])
        weigh_steps(choices, bidder, odds, common_values, tremble, seen, terms)
        for span in range(found.shape[1]):
            for term in range(found.shape[2]):
                for price in range(found.shape[3]):
                    found[place, span, term, price] = terms[span, term, price]


def _half_lot(game: Game) -> float:
    """How far below the supply it is to midway between the last lot short of it and the next.

    A lattice that splits demand blurs "less than the supply" into that.
    """
    lot = float(game.lot)
    return game.top - (math.ceil(game.top / lot - 1e-9) - 0.5) * lot if game.is_whole else 0.0


def _lattice(game: Game, parts: int) -> Lattice:
    """The nodes of quantity. They are exact in a small game, and else hold whole lots if few."""
    # Each bidder's split adds a little to the variance of demand, so a crowd needs finer nodes.
    crowd = max(sum(map(game.attendance, game.strata)) / _USUAL_BIDDERS, 1) ** 0.5
    nodes: int = math.floor(_NODES_BY_PART * max(parts, USUAL_PARTS) * crowd)
    lots = max(round(game.top / float(game.lot)), 1)
    if game.is_whole and lots * parts <= nodes:
        exact = float(parts / game.lot)
        return Lattice(exact, math.floor(exact * game.top + 1e-9) + 1, exact=True)
    if game.is_whole and lots <= 1.5 * nodes:
        nodes = lots * max(nodes // lots, 1)
    return Lattice(nodes / game.top, nodes + 1, exact=False)
