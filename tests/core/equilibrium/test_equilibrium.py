"""The solver against closed forms, enumeration and known values."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from core.auction import PriceScale, Quoting
from core.auction_games.best_responses import StepOutlook
from core.display.equilibria import equilibrium_answer, equilibrium_doubts, equilibrium_table
from core.equilibrium import solver
from core.equilibrium.game import Claim, Curve, Game
from core.equilibrium.grid import PriceGrid
from core.equilibrium.response import best_bids
from core.equilibrium.solver import SolverOptions, choose_grid, solve
from core.equilibrium.vickrey import vickrey
from core.errors import Cancelled, InputError
from core.progress import Monitor
from core.rivals.beliefs import Rivals
from core.rivals.layout import Requests
from core.rivals.resample import Resample
from core.study import Settings, result_tables, run_study, with_equilibria
from core.study.additions import games_of
from tests.helpers import book_of, random_bids, series_of
from tests.known_values import TICK, KnownValues, solve_once
from tests.markets import OTHER

SCALE = PriceScale(tick=Fraction(1), quoting=Quoting())
POINTS = {"bootstrap": 0, "ex_ante_draws": 0}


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


@pytest.mark.slow
@pytest.mark.parametrize("observed", OTHER)
def test_the_bands_ends_enclose_the_prices_solved_from_known_values(observed):
    known = KnownValues(observed)
    games = games_of(run_study(known.book, Settings(pool="all", **POINTS)), "A01")
    for format in OTHER:
        # The ends lie ticks apart, so their play may stop as soon as it has converged.
        ends = (
            solve_once(games.at(end), format, aim=solver.MOST_REGRET) for end in ("low", "high")
        )
        low, high = (price for price, _ in ends)
        true, _ = solve_once(known.game(), format)
        assert low < true < high
        if format == observed:
            # These bids come from an equilibrium that another program computed.
            assert true == pytest.approx(games.observed_price, abs=TICK)


@pytest.fixture(scope="module")
def small():
    return run_study(book_of(random_bids(1, 5), supply=10), Settings(**POINTS))


def figures(study):
    names = ("average_price", "revenue", "bidder_surplus", "efficiency_loss_money", "gain")
    return np.array([[getattr(o, name) for name in names] for o in study.equilibria[0].outcomes])


def test_money_adds_up_and_threads_change_nothing(small):
    found = figures(with_equilibria(small))
    for end in (found[:3], found[3:]):
        assert end[:, 1:4].sum(axis=1) == pytest.approx(end[2, 1:4].sum(), rel=5e-3)
    alone = replace(small, settings=replace(small.settings, threads=1))
    assert np.array_equal(figures(with_equilibria(alone)), found)


def test_a_procurement_mirrors_a_sale(small):
    bids = {name: [(40 - p, q) for p, q in own] for name, own in random_bids(1, 5).items()}
    study = run_study(book_of(bids, Quoting(side="procurement"), supply=10), Settings(**POINTS))
    sale, mirrored = figures(with_equilibria(small)), np.roll(figures(with_equilibria(study)), 3, 0)
    assert 40 - mirrored[:, 0] == pytest.approx(sale[:, 0], abs=0.1)
    assert mirrored[:, 2] == pytest.approx(sale[:, 2], rel=0.05)


def test_pooled_values_are_centred_on_each_auctions_reference():
    def study(shift):
        bids = {n: [(p + shift, q) for p, q in own] for n, own in random_bids(2).items()}
        auctions = [(random_bids(1), {"reference": 12}), (bids, {"reference": 12 + shift})]
        book = series_of([(own, terms | {"supply": 9}) for own, terms in auctions])
        return run_study(book, Settings(pool="all", **POINTS))

    for end in ("low", "high"):
        still, moved = (games_of(study(shift), "T1").at(end) for shift in (0, 30))
        assert moved.floor + moved.scale.origin == still.floor + still.scale.origin + 30
        for before, after in zip(still.curves, moved.curves, strict=True):
            assert after.values == pytest.approx(before.values + 30, abs=1e-9)


def test_a_run_that_does_not_converge_gives_no_revenue_and_says_why(small, monkeypatch):
    monkeypatch.setattr(solver, "MOST_REGRET", 0.0)
    monkeypatch.setattr("core.auction_games.comparison.MOST_REGRET", 0.0)
    study = with_equilibria(small)
    found, auction = study.equilibria[0], study.book.auctions[0]
    for row in result_tables(study)["equilibria"]:
        is_solved = row["format"] != "vickrey"
        assert (row["revenue"] is None, row["self_check"]) == (is_solved, None)
        assert ("best responses would still gain" in (row["note"] or "")) == is_solved
    assert "did not converge" in equilibrium_answer(found, auction)
    assert len(equilibrium_doubts(found)) == 5
    assert equilibrium_table(found, auction)[1][0][1:3] == ["–", "–"]
    assert math.isfinite(found.outcome("uniform", "low").regret)


def test_what_cannot_be_solved_is_refused_and_cancelling_stops(small):
    with pytest.raises(InputError, match="no auction called 'X'"):
        with_equilibria(small, ["X"])
    with pytest.raises(InputError, match="independent values only"):
        with_equilibria(replace(small, settings=Settings(affiliation="affiliated")))
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        with_equilibria(small, monitor=monitor)
