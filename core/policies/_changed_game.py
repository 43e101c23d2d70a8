"""A fitted game under other terms. Bidders keep their values."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.equilibrium.game import Block, Game
from core.errors import NotEstimated
from core.rivals.beliefs import View

_ROUNDING = 1e-9


class GameChange(NamedTuple):
    """A policy translated into the terms of one situation's game."""

    supply_factor: float = 1.0
    """The supply's multiple as today's bidders would feel it. The true one is this × `growth`."""
    extra_bidders: int = 0
    stratum: int | None = None
    """The extra bidders join this stratum, or without one, all strata in proportion."""
    floor: float | None = None
    award_limit: float | None = None
    most_steps: int | None = None
    growth: float = 1.0
    """Every bidder's quantities grow by this factor in response to the announced size."""


def resized(game: Game, change: GameChange) -> Game:
    """Gives the game with the new supply and bidders, or the same object if neither changes."""
    if change.supply_factor != 1:
        game = _with_supply(game, change.supply_factor)
    if change.extra_bidders:
        game = _with_bidders(game, change.extra_bidders, change.stratum)
    return game


def ruled(game: Game, change: GameChange) -> Game:
    """Gives the game with the new rules for bidding, or the same object if none of them binds."""
    if change.floor is not None and change.floor != game.floor:
        game = replace(game, floor=change.floor)
    if (limit := change.award_limit) is not None:
        blocks = [_limited(block, limit, game) for block in game.blocks]
        if any(new is not old for new, old in zip(blocks, game.blocks, strict=True)):
            game = replace(game, given_blocks=blocks)
    if change.most_steps is not None and change.most_steps != game.most_steps:
        game = replace(game, most_steps=change.most_steps)
    return game


def _with_supply(game: Game, factor: float) -> Game:
    """Multiplies the supply. Quantities are shares of it, so it is the bidders who shrink.

    So does what non-competitive bids and withdrawals take: all that is added goes to the others.
    """
    top = (game.top + factor - 1) / factor
    if not (factor > 0 and top > 0):
        raise NotEstimated("No supply would be left to bid for.")
    claims = [c._replace(shares=np.minimum(c.shares / factor, top)) for c in game.claims]
    lot = game.lot / Fraction(factor).limit_denominator(10**6)
    blocks = [
        block._replace(knots=block.knots / factor, step_cost=block.step_cost / factor)
        for block in game.blocks
    ]
    is_whole = game.is_whole and lot.numerator == 1
    return replace(game, given_blocks=blocks, lot=lot, is_whole=is_whole, top=top, claims=claims)


def _with_bidders(game: Game, extra: int, stratum: int | None) -> Game:
    [(field, _)] = game.everyone
    counts = dict(field)
    among = {own: counts[own] for own in game.strata if stratum in (None, own)}
    everyone: View = tuple(
        (tuple((own, n) for own, count in field if (n := count + added.get(own, 0)) > 0), chance)
        for added, chance in _shared_out(extra, among)
    )
    left = {own for field, _ in everyone for own, _ in field}
    blocks = [block for block in game.blocks if block.stratum in left]
    return replace(game, everyone=everyone, given_blocks=blocks)


def _shared_out(extra: int, weights: Mapping[int, int]) -> list[tuple[dict[int, int], float]]:
    """Lists ways to split `extra` in whole numbers, with chances that make the means the shares."""
    if not weights:
        return [({}, 1.0)]
    ends = np.round(np.cumsum([0, *weights.values()]) * extra / sum(weights.values()), 9)
    cuts = np.unique([0, *np.round(-ends % 1, 9), 1]).tolist()
    ways = []
    for low, high in pairwise(cuts):
        counts = np.diff(np.floor(ends + (low + high) / 2)).astype(int).tolist()
        ways.append((dict(zip(weights, counts, strict=True)), high - low))
    return ways


def _limited(block: Block, limit: float, game: Game) -> Block:
    """Cuts a block's types off at the award limit, or gives the same block if none reaches it."""
    stretch = float(block.knots[1])
    if block.knots[block.reach.max()] <= limit + _ROUNDING:
        return block
    stretches = limit / stretch
    is_on_knot = abs(stretches - round(stretches)) < _ROUNDING
    if is_on_knot or (game.is_whole and stretches >= 1):
        count = math.floor(stretches + _ROUNDING)
        knots, basis = block.knots[: count + 1], block.basis[:, :count]
    else:
        # New knots end at the limit, and each stretch has the mean of the values on it.
        knots = np.linspace(0, limit, math.ceil(stretches) + 1)
        area = np.pad(block.basis.cumsum(axis=1), ((0, 0), (1, 0))) * stretch
        basis = np.diff([np.interp(knots, block.knots, own) for own in area]) / knots[1]
    reach = np.minimum(np.rint(block.knots[block.reach] / knots[1]), len(knots) - 1)
    return block._replace(
        knots=knots, basis=np.ascontiguousarray(basis), reach=reach.astype(np.int64)
    )
