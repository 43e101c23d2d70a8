"""The observed format as the book has it and as the model does, for a picture of the fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.auction.clearing import clear_curves
from core.equilibrium.board import kinds_of
from core.forecast.draws import drawn_bids
from core.forecast.fitted import FittedMarket
from core.forecast.situations import Situation
from core.forecast.solutions import Solution, demand_by_block
from core.numerics.arrays import Floats
from core.results.forecast import Outcomes

_DRAWS, _POINTS = 600, 60


class _SituationAuctions(NamedTuple):
    """Observed or drawn auctions of one situation, with prices in its ticks."""

    price: float
    stop_outs: Floats
    tails: Floats
    cover: float
    steps: float
    demand: Floats


def outcomes_of(fitted: FittedMarket, seed: int) -> tuple[Outcomes, Outcomes]:
    """The book's outcomes and the leading reading's, around the book's average price."""
    formed, situations, proceeds = fitted.formed, fitted.formed.situations, fitted.formed.proceeds
    price = proceeds.revenue / proceeds.price_unit_money
    tick = formed.sign * float(formed.tick_money.sum()) / proceeds.price_unit_money
    centre = formed.mean([each.price for each in situations])
    low = min(min(s.level_at(2.0), s.stop_outs.min() - s.width) for s in situations)
    high = max(max(s.level_at(0.05), s.stop_outs.max() + s.width) for s in situations)
    levels = np.unique(np.rint(np.linspace(low, high, _POINTS)))[::-1]
    counts = np.array([len(each.bids.auctions) for each in situations])
    random, draws = np.random.default_rng(seed), np.ceil(_DRAWS * counts / counts.sum()).astype(int)

    def joined(parts: Sequence[_SituationAuctions]) -> Outcomes:
        tails = np.concatenate([each.tails for each in parts]) * abs(tick)
        return Outcomes(
            average_price=price + tick * (formed.mean([each.price for each in parts]) - centre),
            tail=float(tails.mean()),
            cover=float(np.average([each.cover for each in parts], weights=counts)),
            steps=float(np.average([each.steps for each in parts], weights=counts)),
            prices=price + tick * (levels - centre),
            demand=np.average([each.demand for each in parts], axis=0, weights=counts),
            stop_outs=price + tick * (np.concatenate([each.stop_outs for each in parts]) - centre),
            tails=tails,
        )

    model = [
        _drawn(s, levels, n, random) for s, n in zip(fitted.leading.solutions, draws, strict=True)
    ]
    return joined([_observed(each, levels) for each in situations]), joined(model)


def _observed(situation: Situation, levels: Floats) -> _SituationAuctions:
    bids, every = situation.bids, np.unique(situation.bids.level)[::-1].astype(np.float64)
    means = clear_curves(every, situation.demand(every), bids.supply).mean_bid
    return _SituationAuctions(
        situation.price,
        situation.stop_outs,
        np.maximum(means - situation.stop_outs, 0),
        float(bids.share.sum() / bids.supply.sum()),
        len(bids.level) / len(bids.auction),
        situation.demand(levels).mean(axis=0) / bids.supply.mean(),
    )


def _drawn(
    solution: Solution, at: Floats, count: int, random: np.random.Generator
) -> _SituationAuctions:
    game, run, supplies = solution.game, solution.observed, solution.situation.bids.supply
    levels, chances = run.grid.levels(game).astype(np.float64), game.states.chances
    drawn = drawn_bids(game, run, count, random)
    cleared = clear_curves(levels, drawn.aggregate_demand, random.choice(supplies, count))
    state, stop_outs = drawn.state, levels[cleared.marginal]
    bidders = np.array([game.attendance(block.stratum) for block in game.blocks])
    firsts = [own[0] for own in kinds_of(game)]
    steps = bidders[firsts] @ [each.sum() for each in run.outcome.steps]
    came = bidders @ [block.chances.sum() for block in game.blocks]
    likelihoods = np.transpose([game.likelihoods(block) for block in game.blocks])
    by_state = (bidders * likelihoods) @ demand_by_block(game, run)
    # The book's auctions have their levels taken out, so the model's have their states'.
    counts = np.bincount(state, minlength=len(chances))
    moves = np.bincount(state, stop_outs - stop_outs.mean(), len(chances)) / np.maximum(counts, 1)
    moves = np.rint(moves)
    # A level stands for the prices nearest to it.
    lowest = levels - np.append(-np.diff(levels), 1) / 2 + 0.5
    curves = [
        np.interp(-at - move, -lowest, own, left=0)
        for move, own in zip(moves, by_state, strict=True)
    ]
    return _SituationAuctions(
        run.outcome.totals.price,
        stop_outs - moves[state],
        cleared.mean_bid - stop_outs,
        float(chances @ by_state[:, -1] / supplies.mean()),
        float(steps / came),
        counts / count @ np.array(curves) / supplies.mean(),
    )
