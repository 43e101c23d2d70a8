"""Bidders with their own views of the level, against markets that another program solved."""

import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from core.display.assumptions import assumption_pictures, curse_sentence
from core.equilibrium.game import Block, Game, States
from core.equilibrium.grid import PriceGrid
from core.equilibrium.solver import SolverOptions, solve
from core.equilibrium.vickrey import vickrey
from core.forecast._choices import BidChoices
from core.forecast._frame import TICKS
from core.forecast._values import candidates, even_traits, fit_laws
from core.forecast.assembly import assembled
from core.forecast.assumptions import VIEW, ValueShape, share_of_views
from core.forecast.book import details, points, unfitted
from core.forecast.workers import Workers
from core.progress import Monitor
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.helpers import DATA, USUAL_FORMATS, read
from tests.markets import OTHER
from tests.reference.make_books import FLOOR, TICK
from tests.reference.make_informed import DESIGNS, market_of


def truth_of(design):
    """By format, the average price in ticks."""
    truth = json.loads((DATA / f"informed/{design}.json").read_text(encoding="utf-8"))
    return {format: (truth[format]["price"] - FLOOR) / TICK for format in USUAL_FORMATS}


def book_of(design, format, auctions=None):
    book = read(DATA / f"informed/{design}-{format}-1.csv").book
    return replace(book, auctions=book.auctions[:auctions])


def point_of(book, **settings):
    """The market's forecast, with no range and no further work."""
    settings, workers = Settings(**settings), Workers(None)
    with workers.heeding(Monitor()):
        *_, fitted = points(unfitted(book), settings, workers)
        *_, fitted = details(fitted, settings, workers)
    return assembled(fitted, settings).markets[0]


def true_game(design):
    market = market_of(DESIGNS[design])
    lots, shares = market.capacity.max(), market.prior @ market.seen
    knots, basis = (
        np.arange(lots + 1) / market.supply,
        np.array([np.ones(lots), -0.5 - np.arange(lots)]),
    )
    blocks = [
        Block(
            0,
            knots,
            basis,
            np.ascontiguousarray(types[:2]),
            reach,
            np.full(len(reach), share / len(reach)),
            beliefs=beliefs,
        )
        for types, reach, share, beliefs in zip(
            market.types.swapaxes(0, 1), market.capacity, shares, market.posterior, strict=True
        )
    ]
    return Game(
        given_blocks=blocks,
        everyone=((((0, market.count),), 1.0),),
        scale=TICKS,
        floor=0,
        origin=0.0,
        lot=Fraction(1, market.supply),
        states=States(market.prior, market.common),
    )


@pytest.mark.parametrize("format", USUAL_FORMATS)
def test_the_solver_meets_the_other_one_under_a_winners_curse(format):
    run = solve(
        true_game("resale"), format, PriceGrid(16, 62, 1), SolverOptions(aim=0.001), Monitor()
    )
    assert run.has_converged
    assert run.outcome.totals.price == pytest.approx(truth_of("resale")[format], abs=0.1)


def test_the_best_allocations_value_is_that_of_drawn_auctions():
    game, random, values = true_game("part-resale"), np.random.default_rng(0), []
    types = np.hstack([block.values for block in game.blocks]).T
    for state, common in enumerate(game.states.common_values):
        chances = np.concatenate([b.chances * game.likelihoods(b)[state] for b in game.blocks])
        drawn = types[random.choice(len(types), (500, 12), p=chances)].reshape(500, -1)
        values.append(np.sort(drawn)[:, -84:].mean() + common)
    assert vickrey(game, 256).totals.value == pytest.approx(game.states.chances @ values, abs=0.06)


@pytest.fixture(scope="module")
def unsure():
    book = book_of("unsure-flat", "discriminatory")
    return book, point_of(book)


def test_a_uniform_price_wins_where_dealers_have_their_own_views(unsure):
    market, truth = unsure[1], truth_of("unsure-flat")
    true = truth["uniform"] - truth["discriminatory"]
    assert market.price_change.value / TICK == pytest.approx(true, abs=1 / 3)
    assert true > 1
    [known] = (each for each in market.interpretations if not each.view)
    assert (known.role, known.weight) == ("rejected", 0)
    assert "more wary of overpaying than their bids show" in " ".join(market.caveats)


def test_pay_as_bid_wins_where_a_few_have_market_power():
    market, truth = point_of(book_of("unsure-few", "uniform")), truth_of("unsure-few")
    true = truth[OTHER["uniform"]] - truth["uniform"]
    assert market.price_change.value / TICK == pytest.approx(true, abs=1 / 3)
    assert true > 1


def test_the_point_is_the_mean_of_the_readings_by_their_weights(unsure):
    market = unsure[1]
    counted = [each for each in market.interpretations if each.weight]
    assert len(counted) > 2
    assert sum(each.weight for each in counted) == pytest.approx(1)
    mean = sum(each.weight * each.price_change for each in counted)
    assert market.price_change.value == pytest.approx(mean) == market.formats[1].price_change


def test_the_odds_of_views_are_even_over_values():
    shares = (np.arange(10_000) + 0.5) / 10_000
    in_bids = shares / (shares + 0.25 * (1 - shares))
    nearest = np.abs(in_bids[:, None] - VIEW.values).argmin(axis=1)
    odds = [share_of_views(view, 0.5) for view in VIEW.values]
    assert odds == pytest.approx(np.bincount(nearest) / len(shares), abs=1e-3)


def test_the_pictures_grey_out_what_the_bids_reject(unsure):
    book, market = unsure
    views, curses = assumption_pictures(market, book).values()
    for picture, places in ((views, {0, 20, 55, 85, 100}), (curses, {0, 50, 100})):
        allowed, rejected = picture.series[-2:]
        assert {*allowed.x.round(), *rejected.x.round()} == places
        assert (allowed.is_greyed, rejected.is_greyed) == (False, True)
    assert 0 in views.series[-1].x
    assert "strongest curse that the bids allow" in curse_sentence(market, book)


@pytest.mark.parametrize(
    ("settings", "holds"),
    [
        (
            {"knows_level": "yes", "supply_fear": 0},
            lambda each: "know the price level" in each.label and "fear" not in each.label,
        ),
        (
            {"knows_level": "yes", "supply_fear": 0.1},
            lambda each: "fear" not in each.label or "10%" in each.label,
        ),
        pytest.param(
            {"knows_level": "no", "common_value": 0.3},
            lambda each: each.view > 0 and each.common_value == 0.3,
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_setting_limits_the_readings(settings, holds):
    readings = point_of(book_of("unsure-flat", "discriminatory", 30), **settings).interpretations
    assert all(map(holds, readings))
    assert any("fear" in each.label for each in readings) or not settings.get("supply_fear")


@pytest.mark.slow
def test_without_a_reference_the_point_takes_the_level_as_known_and_asks_for_one():
    market = point_of(read(DATA / "markets/drift-discriminatory-1.csv").book)
    assert {each.view for each in market.interpretations if each.weight} == {0}
    assert market.price_change.value / TICK == pytest.approx(-0.94, abs=1 / 3)
    assert "no reference price" in " ".join(market.caveats)


@pytest.mark.slow
def test_policies_and_details_run_on_the_weighted_readings():
    forecaster = Forecaster(book_of("unsure-flat", "discriminatory", 20), Settings(bootstrap=0))
    found = forecaster.forecast(Monitor())
    found = forecaster.with_policies(found, ["award_limit=1"], Monitor(), with_curves=False)
    [market] = found.markets
    rows = {each.format: each for each in market.formats}
    for effect in found.policies:
        gain = rows[effect.answer.other_format].gain_bp
        assert effect.answer.gain_bp.value == pytest.approx(gain, abs=1e-9)
    sums = [
        each.gain_bp + each.bidder_surplus_bp + each.efficiency_loss_bp for each in rows.values()
    ]
    assert sums == pytest.approx([sums[-1]] * 4, rel=0.02)
    assert found.whole.break_even_bidders < 0
    assert np.abs(market.model_outcomes.demand - market.book_outcomes.demand).mean() < 0.2


def test_bids_that_say_nothing_leave_the_law_of_values_as_wide_as_it_was():
    traits, one = even_traits(2048), np.array([1])
    types = candidates(traits[None], ValueShape(), np.zeros(1), 1.0, np.array([0.5]), one)
    silent = np.zeros((1, 1, 4)), one, np.ones(1)
    [chances] = fit_laws(BidChoices(types, *silent, 1.0), *silent, np.arange(2)).chances
    spreads = np.sqrt(np.diag(np.cov(traits, aweights=chances)))
    assert spreads == pytest.approx(np.full(4, 12**-0.5), rel=0.1)
