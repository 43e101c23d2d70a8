"""The game under which one situation's bids are best responses, on one reading of them.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.auction.formats import format_named
from core.equilibrium.board import Board
from core.equilibrium.capping import Crowd, SampledBids
from core.equilibrium.game import Block, Game
from core.equilibrium.grid import mean_stop_out
from core.equilibrium.mixtures import TREMBLE
from core.equilibrium.vickrey import vickrey
from core.forecast._frame import Frame, frame_of, placed_bids
from core.forecast._types import KindFit, Prospects, fit_types, menu_of
from core.forecast.assumptions import ModelReading
from core.forecast.constants import FELT_STEP_COST, TRUTHFUL_TREMBLE, VALUE_SLOPES
from core.forecast.situations import Situation
from core.numerics.arrays import Floats, Ints
from core.progress import Monitor
from core.rivals.drawn import DrawnRivals

# So many sets of rivals are drawn under a cap at the average price.
_DRAWS = 2048
_TRUTHFUL_PRICES = 64


@dataclass(frozen=True, eq=False)
class FittedGame:
    """A situation's game with fitted types. Its blocks are by kind, and then by signal."""

    situation: Situation
    frame: Frame
    game: Game
    reached: Floats
    """By state and level, the chance that the observed bids put the stop-out at least there."""
    kinds: Sequence[KindFit]

    @property
    def has_step_cost(self) -> bool:
        """Whether any fitted cost of a step is large enough to change bids."""
        least = FELT_STEP_COST * self.situation.spread
        return any(block.step_cost > least * block.knots[-1] for block in self.game.blocks)

    @property
    def moves(self) -> Floats:
        """By state, how far the expected stop-out lies from its mean over the states."""
        stop_outs = mean_stop_out(self.frame.levels, self.reached)
        found: Floats = stop_outs - self.game.states.chances @ stop_outs
        return found

    @property
    def answer_gap(self) -> float:
        """The `demand_gap` of the types' best bids against the observed rivals."""
        demand = [
            each.chances[:, None] @ each.prospects.knots[each.answers()] for each in self.kinds
        ]
        return self.demand_gap(self.frame.levels, np.array(demand))

    def demand_gap(self, levels: Ints, demand: Floats) -> float:
        """(15): in supplies, how far the demand of bidders with each signal lies from the book's.

        `demand` is by block and level, for one who may come. Prices count as they lie near the
        stop-outs that the signal foretells.
        """
        situation, shifts, kinds = self.situation, self.frame.information.shifts, self.frame.kinds
        by_kind = np.reshape(demand, (len(kinds), -1, len(levels)))
        misses, joint = 0 * by_kind[0], 0 * kinds[0].chances.sum(axis=2)
        for (kind, _, chances, *_), model in zip(kinds, by_kind, strict=True):
            bids = kind.knots[placed_bids(situation, kind, shifts, levels)]
            seats = situation.potential[kind.stratum]
            misses += seats * (model - np.einsum("skb,kbp->sp", chances, bids))
            joint += seats * chances.sum(axis=2)
        shares = joint.sum(axis=1) / joint.sum()
        near = joint @ np.array([situation.nearness(levels, move) for move in self.moves])
        squares = np.average((misses / shares[:, None]) ** 2, axis=1, weights=near)
        return math.sqrt(shares @ squares) / float(situation.bids.supply.mean())


def fit_game(
    situation: Situation, reading: ModelReading, weights: Floats, monitor: Monitor
) -> FittedGame:
    """Fit every kind's types to the bids. `weights` say how often each auction counts."""
    frame, format = frame_of(situation, reading, weights), format_named(situation.format)
    board = Board(frame.game, situation.format, frame.levels, frame.parts)
    steps = board.steps_of((k.bids for k in frame.kinds), (k.chances for k in frame.kinds))
    tremble = TREMBLE + (format.stop_out_weight or 0) * TRUTHFUL_TREMBLE
    odds = board.odds(steps)
    rivals = _drawn_rivals(frame) if format.caps_at_average else []
    menus = [menu_of(kind, len(frame.kinds)) for kind in frame.kinds]

    def fitted(common_values: Floats, last: FittedGame) -> FittedGame:
        fits, blocks = [], list[Block]()
        for place, (kind, menu) in enumerate(zip(frame.kinds, menus, strict=True)):
            monitor.check()
            own = range(len(blocks), len(blocks) + len(kind.idle))
            prospects = Prospects(
                kind.kind.knots,
                board.terms(odds, own, tremble, common_values),
                rivals[own.start : own.stop],
                board.blocks.beliefs[own] @ common_values,
            )
            rough = last.kinds[place] if last.kinds else None
            fits.append(fit_types(situation, reading, kind, menu, prospects, rough))
            blocks += fits[-1].blocks(kind.idle)
        states = frame.game.states._replace(common_values=common_values)
        game = replace(frame.game, given_blocks=blocks, states=states)
        return replace(last, game=game, kinds=fits)

    reached = board.expected_sales(steps, as_feared=True).reached
    empty = FittedGame(situation, frame, frame.game, reached, ())
    # (11): c = common_value · the move in the marginal unit's value, which a rough fit tells
    common_values = reading.common_value * empty.moves
    rough = fitted(common_values, empty)
    return fitted(common_values * (_value_slope(rough) if common_values.any() else 1), rough)


def _value_slope(fit: FittedGame) -> float:
    """How far the marginal unit's value moves between states, for each tick that stop-outs do."""
    game, moves = fit.game, fit.moves
    by_state = map(game.in_state, range(len(moves)))
    truthful = (vickrey(each, _TRUTHFUL_PRICES, with_payment=False) for each in by_state)
    values = np.array([mean_stop_out(each.prices, each.reached) for each in truthful])
    weighted = game.states.chances * moves
    return float(np.clip(weighted @ values / (weighted @ moves), *VALUE_SLOPES))


def _drawn_rivals(frame: Frame) -> Sequence[DrawnRivals]:
    """Each block's rivals, drawn from the observed bids."""
    likelihoods = np.diag(1 / frame.game.states.chances)
    samples = [
        SampledBids(kind.stratum, kind.knots, *in_state)
        for kind, bids, chances, *_ in frame.kinds
        for in_state in zip(bids, chances.sum(axis=0), likelihoods, strict=True)
    ]
    count = round(_DRAWS / math.sqrt(len(frame.information.seen)))
    return Crowd(frame.game, frame.levels, samples).rivals(count, np.random.default_rng(0))
