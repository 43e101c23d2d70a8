"""The solver against closed forms and enumeration."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from core.auction import PriceScale, Quoting
from core.auction_games.best_responses import StepOutlook
from core.equilibrium.game import Claim, Curve, Game
from core.equilibrium.grid import PriceGrid
from core.equilibrium.response import best_bids
from core.equilibrium.solver import SolverOptions, choose_grid, solve
from core.equilibrium.vickrey import vickrey
from core.progress import Monitor
from core.rivals.beliefs import Rivals
from core.rivals.layout import Requests
from core.rivals.resample import Resample

SCALE = PriceScale(tick=Fraction(1), quoting=Quoting())


def game_of(values, bidders, supply, **terms):
    """Equally likely types, each given by its lots' values in ticks."""
    curves = [
        Curve(0, 1 / len(values), np.arange(1, len(v) + 1) / supply, np.array(v)) for v in values
    ]
    field = (0, bidders), *((claim.stratum, 1) for claim in terms.get("claims", ()))
    usual = {"everyone": ((field, 1.0),), "floor": 0, "origin": 0.0}
    return Game(curves=curves, scale=SCALE, lot=Fraction(1, supply), **usual | terms)


def uniform_supply(lots):
    return [Claim(1, np.arange(lots) / lots, np.full(lots, 1 / lots))]


def mean_bids(game, format, grid):
    """By type and lot, the mean price in the equilibrium's mixture."""
    moves = []
    run = solve(game, format, grid, SolverOptions(), Monitor(), moves=moves)
    assert run.has_converged
    levels, lots, mean = run.grid.levels(game), np.arange(len(game.blocks[0].values)), 0
    for move in moves:
        reached = move.bids[:, :, None] > lots
        mean += move.share * (levels[reached.argmax(axis=1)] * reached.any(axis=1) - mean)
    return mean, run


def test_one_lot_is_bid_for_as_in_a_first_price_auction():
    values = (np.arange(100) + 0.5) / 2
    bids, run = mean_bids(game_of(values[:, None], 3, 1), "discriminatory", PriceGrid(0, 50, 1))
    assert np.abs(bids[:, 0] - values * 2 / 3).max() < 2
    assert run.outcome.totals.payment == pytest.approx(50 * 2 / 4, abs=1)


def test_identical_values_and_random_supply_give_the_pay_as_bid_closed_form():
    q, bidders, most = np.arange(24) + 0.5, 3, 60
    game = game_of([60 - 2 * q], bidders, most, claims=uniform_supply(most))
    bids, _ = mean_bids(game, "discriminatory", PriceGrid(10, 50, 1))
    closed_form = 60 - 2 * (most + (bidders - 1) * q) / (2 * bidders - 1)
    assert np.abs(bids[0] - closed_form)[: most // bidders].max() < 2


def test_the_uniform_closed_form_is_a_best_response_to_itself():
    q, bidders, most = np.arange(24) + 0.5, 4, 72
    game = game_of([60 - q], bidders, most, claims=uniform_supply(most))
    bid, knots = 60 - q * (bidders - 1) / (bidders - 2), np.arange(25) / most
    pool = game.pool([(0, np.rint(bid).astype(int), knots[:-1], knots[1:])])
    requests, levels = Requests(pool), np.arange(62, -1, -1)
    rivals = Rivals(pool, (game.view(0),), SCALE, 0)
    outlook = StepOutlook(
        rivals, 0, requests, format="uniform", levels=levels, knots=knots, origin=0, parts=8, cuts=8
    )
    table = Resample(requests.layout(), np.append(np.ones(24), game.claim_chances())[None]).table
    terms = outlook.terms(table, np.array([np.ones(24), -q]))
    [best], _ = best_bids(terms, np.array([[60.0], [1.0]]), np.array([24]))
    prices = levels[(best[:, None] > np.arange(24)).argmax(axis=0)]
    # Beyond an equal share of the largest supply, no unit is ever won.
    assert np.abs(prices - bid)[: most // bidders - 1].max() < 2


def test_vickrey_equals_enumeration_with_a_reserve_and_a_random_number_of_bidders():
    types, supply, reserve = [[9.0, 6, 1], [8.0, 7, 5], [4.0, 3]], 4, 2
    everyone = ((((0, 2),), 0.25), (((0, 3),), 0.75))
    expected = np.zeros(3)

    def best(bidders):
        taken = sorted((v for own in bidders for v in own if v >= reserve), reverse=True)[:supply]
        return len(taken), sum(taken) - reserve * len(taken)

    for ((_, count),), chance in everyone:
        for drawn in product(types, repeat=count):
            sold, gain = best(drawn)
            kept = sum(gain - best(drawn[:i] + drawn[i + 1 :])[1] for i in range(count))
            worth = gain + reserve * sold
            expected += chance / 3**count * np.array([sold, worth, worth - kept]) / supply
    game = game_of(types, 0, supply, everyone=everyone, floor=reserve)
    assert vickrey(game).totals == pytest.approx(expected, abs=1e-8)


def test_play_keeps_to_the_reserve_and_the_limit_on_steps():
    values = [first - 2.0 * np.arange(8) for first in range(15, 30)]
    game, moves = game_of(values, 4, 16, floor=11.5, most_steps=2), []
    grid = choose_grid(game, "uniform", vickrey(game), Monitor())
    run = solve(game, "uniform", grid, SolverOptions("truthful"), Monitor(), moves=moves)
    assert run.has_converged
    assert run.grid.levels(game).min() == 12
    assert max((np.diff(move.bids, prepend=0) > 0).sum(axis=1).max() for move in moves) == 2
