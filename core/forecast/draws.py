"""Whole auctions drawn from an equilibrium, for what its expectations do not say.

An equilibrium keeps only the chances of steps, so there are no bids for an `Urn` to draw from.
"""

from typing import NamedTuple

import numpy as np

from core.auction.clearing import clear_curves
from core.equilibrium.board import kinds_of
from core.equilibrium.game import Game
from core.equilibrium.solver import Run
from core.numerics.arrays import Floats, Ints
from core.numerics.sequences import midpoints

_BIDS_DRAWN, _FEWEST_DRAWS = 30_000, 200


class DrawnAuctions(NamedTuple):
    state: Ints
    """Each auction's state of the market."""
    auction: Ints
    """Each bid's auction."""
    demand: Floats
    """Demand in shares of supply, by bid and by the run's levels from the best down."""

    @property
    def aggregate_demand(self) -> Floats:
        """The sum of the bids' demand, by auction and level."""
        count = len(self.state)
        return np.column_stack([np.bincount(self.auction, each, count) for each in self.demand.T])


def drawn_bids(game: Game, run: Run, count: int, random: np.random.Generator) -> DrawnAuctions:
    fields, chances = zip(*game.everyone, strict=True)
    field = random.choice(len(fields), count, p=chances)
    state = np.searchsorted(np.cumsum(game.states.chances)[:-1], midpoints(count))
    auctions, demands = [], []
    for stratum in game.strata:
        seats = np.array([dict(each).get(stratum, 0) for each in fields])[field]
        auction = np.repeat(np.arange(count), seats)
        turns = random.random(len(auction))
        for places, steps in zip(kinds_of(game), run.outcome.steps, strict=True):
            if (block := game.blocks[places[0]]).stratum != stratum:
                continue
            total = sum(float(game.blocks[place].chances.sum()) for place in places)
            there = total * game.likelihoods(block)[state[auction]]
            auctions.append(auction[(turns >= 0) & (turns < there)])
            turns -= there
            bids = _walk(steps / (total or 1), len(block.knots), len(auctions[-1]), random)
            demands.append(block.knots[bids])
    return DrawnAuctions(state, np.concatenate(auctions), np.concatenate(demands))


def cover_and_concentration(game: Game, run: Run, seed: int) -> tuple[float, float]:
    """The chance that bids fall short of the supply, and the mean Herfindahl index of awards."""
    random = np.random.default_rng(seed)
    count = max(round(_BIDS_DRAWN / sum(map(game.attendance, game.strata))), _FEWEST_DRAWS)
    supply = np.full(count, game.top)
    for claim in game.claims:
        supply -= random.choice(claim.shares, count, p=claim.chances / claim.chances.sum())
    drawn, levels = drawn_bids(game, run, count, random), run.grid.levels(game).astype(np.float64)
    cleared, auction = clear_curves(levels, drawn.aggregate_demand, supply), drawn.auction
    bids, marginal = np.arange(len(auction)), cleared.marginal[auction]
    above = np.where(marginal > 0, drawn.demand[bids, marginal - 1], 0)
    award = above + cleared.rationing[auction] * (drawn.demand[bids, marginal] - above)
    sold, squares = (np.bincount(auction, each, count) for each in (award, award**2))
    index = float(np.mean(squares[sold > 0] / sold[sold > 0] ** 2)) if sold.any() else np.nan
    return float(cleared.is_short.mean()), index


def _walk(steps: Floats, knots: int, count: int, random: np.random.Generator) -> Ints:
    """Draw bids that take each step as often as `steps` say, whatever they did before it."""
    end, start = np.tril_indices(knots, -1)
    held, bids = np.eye(knots)[0], np.zeros((steps.shape[1] + 1, count), dtype=np.int64)
    for price, chances in enumerate(steps.T):
        moves = np.zeros((knots, knots))
        moves[start, end] = chances
        moves += np.diag(np.maximum(held - moves.sum(axis=1), 1e-15))
        # Each knot's chances fill a unit of their own, so one search serves all the bids.
        running = np.cumsum(moves / moves.sum(axis=1, keepdims=True))
        drawn = np.searchsorted(running, bids[price] + random.random(count)) - knots * bids[price]
        bids[price + 1] = np.clip(drawn, bids[price], knots - 1)
        held = moves.sum(axis=0)
    return bids[1:].T
