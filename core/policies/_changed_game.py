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
    """A policy in one situation's own terms."""

    supply_factor: float = 1.0
    """As today's bidders would feel it. The supply itself is this times `growth`."""
    extra_bidders: int = 0
    stratum: int | None = None
    """Of the extra bidders. Without one, they come from all in proportion."""
    floor: float | None = None
    award_limit: float | None = None
    most_steps: int | None = None
    growth: float = 1.0
    """Of every bidder's quantities, with the size."""


def resized(game: Game, change: GameChange) -> Game:
    """With the new supply and bidders. If there is no change, it is the same object."""
    if change.supply_factor != 1:
        game = _with_supply(game, change.supply_factor)
    if change.extra_bidders:
        game = _with_bidders(game, change.extra_bidders, change.stratum)
    return game


def ruled(game: Game, change: GameChange) -> Game:
    """With the new rules for bidding. If none of them binds, it is the same object."""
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
    """Quantities are shares of the supply, so it is the bidders who shrink.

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
    """Whole numbers that add up to `extra`, with chances that make each one's mean its share."""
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
