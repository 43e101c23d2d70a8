"""A situation as a game that still lacks its types, and the observed bids as moves in it.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from core.auction import PriceScale, Quoting
from core.equilibrium.game import Block, Claim, Game, States
from core.equilibrium.grid import PriceGrid, grid_over
from core.forecast._signals import Information, information_of
from core.forecast._values import basis_on
from core.forecast.assumptions import ModelReading
from core.forecast.situations import Kind, Situation
from core.machine.pulse import let_the_window_draw
from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.numerics.sequences import SILVER, scattered

TICKS = PriceScale(tick=Fraction(1), quoting=Quoting())
"""The model counts prices in ticks, so their height and their way of quoting do not matter."""
TRACE = 1e-12
"""No chance is less, so that beliefs are defined even for bids that a redrawn book leaves out."""
_LEVELS, _LEVELS_WITH_STATES = 56, 80
_MOST_SUPPLIES, _FEARED_SUPPLIES = 12, 9


class ObservedKind(NamedTuple):
    kind: Kind
    bids: Ints
    """The knot that each bid has reached, by state, bid and level."""
    chances: Floats
    """By signal, state and bid: the chance of all three, for one who may come."""
    places: Floats
    """By signal, how far its bids lie from the kind's on average, in ticks."""
    idle: Sequence[Block]
    """For each signal, a block with its knots and beliefs, and one type that never comes."""


class Frame(NamedTuple):
    """A situation's game without its types, with a grid of prices and the bids placed on it."""

    information: Information
    game: Game
    """The game with the idle blocks, and with no common value."""
    levels: Ints
    parts: int
    """Into how many parts θ, the share of tied demand that is served first, is cut."""
    kinds: Sequence[ObservedKind]


def frame_of(situation: Situation, reading: ModelReading, weights: Floats) -> Frame:
    """Frame a situation under one reading. `weights` say how often each auction counts."""
    information = information_of(situation, reading.view, weights)
    chances = [_chances(situation, kind, information, weights) for kind in situation.kinds]
    idle = [
        [_idle_block(k, own) for own in each]
        for k, each in zip(situation.kinds, chances, strict=True)
    ]
    claim, top = _claim(situation, reading.supply_fear)
    claims = [claim] if claim.shares.any() else []
    field = (*situation.potential.items(), *((each.stratum, 1) for each in claims))
    # Without a reserve, the lowest bids fall with the market.
    fall = 0 if situation.has_reserve else math.floor(information.levels[0])
    game = Game(
        given_blocks=[block for own in idle for block in own],
        everyone=((field, 1.0),),
        scale=TICKS,
        floor=situation.floor + fall,
        origin=0.0,
        lot=situation.lot,
        most_steps=situation.most_steps,
        claims=claims,
        top=top,
        is_whole=situation.is_in_lots,
        states=States(information.chances, 0 * information.chances),
    )
    grid, kinds = _grid(situation, information.levels, game.floor), []
    levels = grid.levels(game)
    for kind, own, blocks in zip(situation.kinds, chances, idle, strict=True):
        sums, shares = np.sum(own * information.places[:, kind.bids], axis=(1, 2)), own.sum((1, 2))
        bids = placed_bids(situation, kind, information.shifts, levels)
        places = sums / shares - sums.sum() / shares.sum()
        kinds.append(ObservedKind(kind, bids, own, places, blocks))
    return Frame(information, game, levels, 2 * grid.parts, kinds)


def _grid(situation: Situation, state_levels: Floats, floor: float) -> PriceGrid:
    """A grid of prices over the bids that compete for the supply, in every state."""
    middle, reach = situation.stop_outs.mean(), 3 * situation.stop_outs.std()
    low = min(situation.level_at(1.8), middle - reach) + state_levels[0]
    high = max(situation.level_at(0.15), middle + reach) + state_levels[-1]
    count = _LEVELS if len(state_levels) == 1 else _LEVELS_WITH_STATES
    return grid_over(low, high, floor, count)


def placed_bids(situation: Situation, kind: Kind, shifts: Floats, levels: Ints) -> Ints:
    """By state, bid and level: the knot that the bid's demand has reached, once moved there (9).

    Rounding goes up and down by turns, so it adds no demand and moves no price.
    """
    let_the_window_draw()
    bids, steps = situation.bids, np.isin(situation.bids.bid, kind.bids)
    bid = bids.bid[steps]
    moved = bids.level[steps] + np.floor(shifts[:, bid] + scattered(bid, SILVER))
    # A step midway between two levels goes to either, by turns.
    nearest = np.searchsorted(-(levels[1:] + levels[:-1]) / 2, np.where(bid % 2, -0.1, 0.1) - moved)
    offsets = 0.001 + 0.998 * scattered(np.arange(len(kind.bids)))
    found = np.empty((len(shifts), len(kind.bids), len(levels)), np.int64)
    first = np.append(np.searchsorted(bid, kind.bids), len(bid))
    _reach_knots(first, nearest, bids.share[steps], kind.knots, offsets, found)
    return found


@kernel
def _reach_knots(
    first: Ints, level: Ints, share: Floats, knots: Floats, offsets: Floats, found: Ints
) -> None:
    """Fill `found` for `placed_bids`. Each bid's steps start at its `first`, best price first."""
    for state in range(len(found)):
        for bid in range(len(offsets)):
            step, demand, knot = first[bid], 0.0, 0
            for place in range(found.shape[2]):
                while step < first[bid + 1] and level[state, step] <= place:
                    step, demand = step + 1, demand + share[step]
                    knot = min(int(demand / knots[1] + offsets[bid]), len(knots) - 1)
                found[state, bid, place] = knot


def _chances(situation: Situation, kind: Kind, information: Information, weights: Floats) -> Floats:
    by_bid = weights[situation.bids.auction]
    came = by_bid[situation.stratum == kind.stratum].sum()
    seats = max(situation.potential[kind.stratum] * weights.sum(), came)
    least = TRACE * information.chances[:, None]
    counted = by_bid[kind.bids] / seats + TRACE
    found: Floats = (information.seen[:, :, kind.bids] + least) * counted
    return found


def _idle_block(kind: Kind, chances: Floats) -> Block:
    """A block that holds one signal's beliefs. The signal's `chances` are by state and bid."""
    # (1): Pr(k | s) ∝ π_k Pr(s | k)
    beliefs = chances.sum(axis=1) / chances.sum()
    nobody = np.zeros((1, 1)), np.array([len(kind.knots) - 1]), np.zeros(1)
    return Block(kind.stratum, kind.knots, basis_on(kind.knots), *nobody, beliefs=beliefs)


def _claim(situation: Situation, fear: float) -> tuple[Claim, float]:
    """The claim that cuts the largest supply thought possible to the others, and that largest."""
    supplies, counts = np.unique(situation.bids.supply, return_counts=True)
    if len(supplies) > _MOST_SUPPLIES:
        parts = np.array_split(np.sort(situation.bids.supply), _MOST_SUPPLIES)
        supplies, counts = np.array([(part.mean(), len(part)) for part in parts]).T
    chances, swings = counts / counts.sum(), np.linspace(-fear, fear, _FEARED_SUPPLIES)
    every = np.append(supplies, supplies + supplies.mean() * swings[:, None] if fear else [])
    every = np.maximum(every, 0)
    if situation.is_in_lots:
        every = np.rint(every / float(situation.lot)) * float(situation.lot)
    actual, feared = np.zeros((2, len(every)))
    actual[: len(chances)] = chances
    feared[len(chances) :] = np.resize(chances, len(every) - len(chances)) / _FEARED_SUPPLIES
    stratum, top = len(situation.stratum_names), float(every.max())
    return Claim(stratum, top - every, actual, feared if fear else None), top
