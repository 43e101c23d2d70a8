"""Policies: how they are read and refused, what they do to a game, and what they forecast."""

import json
import math
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from core.cli.main import main
from core.display.policies import policy_answer
from core.equilibrium.game import Curve, Game
from core.equilibrium.solver import SolverOptions, choose_grid, solve
from core.equilibrium.vickrey import vickrey
from core.errors import InputError
from core.forecast._frame import TICKS
from core.forecast.assumptions import ModelReading
from core.forecast.draws import cover_and_concentration
from core.forecast.markets import form_markets
from core.forecast.ranges import Effect, moved_with
from core.forecast.situations import form_situations
from core.policies._changed_game import GameChange, _shared_out, resized, ruled
from core.policies.asking import check_policy, unfinished
from core.policies.policy import Policy, parse_policy, policy_text
from core.policies.terms import strangeness
from core.progress import Monitor
from core.results.forecast import Ranged
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.benchmarks.policies import scores_of
from tests.forecasts import made_up_forecast, with_made_up_policies
from tests.helpers import DATA, USUAL_FORMATS, read
from tests.markets import Design, Group, simulated_book

SMALL = Design((Group(5, 5, 20, 4, 10),), 11, auctions=12, has_reference=True)


def test_a_policy_is_read_as_typed_and_written_back():
    policy = parse_policy("extra_bidders=2, group=Banks, A to K,award_limit=25%")
    assert policy == Policy(extra_bidders=2, group="Banks, A to K", award_limit=0.25)
    assert parse_policy(policy_text(policy)) == policy


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("supply", "written NAME=VALUE"),
        ("suply_factor=2", "Did you mean supply_factor"),
        ("supply_factor=0", "from 0.1 to 10"),
        ("supply_factor=nan", "from 0.1 to 10"),
        ("supply_factor=2,supply_factor=3", "twice"),
        ("supply_factor=2,extra_supply=3", "not both"),
        ("extra_supply=-1e9", "between 0.1 and 10 times"),
        ("extra_bidders=1.5", "whole number"),
        ("extra_bidders=-4", "leaves no competition"),
        ("extra_bidders=1,group=Banks", "no such group"),
        ("max_steps=2,group=Banks", "adds none"),
        ("award_limit=35", "from 0.001 to 1"),
        ("award_limit=0.1", "could not take the supply"),
        ("reserve=4.5", "quoted as the bids are"),
        ("max_steps=0", "from 1 to 1000"),
        ("max_steps=2,security=Gilts", "no forecast for 'Gilts'"),
        ("security=All auctions", "changes nothing"),
    ],
)
def test_a_policy_that_makes_no_sense_is_refused_with_its_reason(book, text, reason):
    with pytest.raises(InputError, match=reason):
        check_policy(text, book)


@pytest.mark.parametrize("extra", [-3, 1, 2, 7])
def test_bidders_like_all_are_shared_among_the_groups_in_proportion(extra):
    weights = {0: 4, 1: 10, 3: 3}
    ways = _shared_out(extra, weights)
    assert {sum(added.values()) for added, _ in ways} == {extra}
    for stratum, weight in weights.items():
        mean = sum(added[stratum] * chance for added, chance in ways)
        assert mean == pytest.approx(extra * weight / 17)


def one_lot_game(bidders=4, lots=2):
    """Each bidder wants one lot, worth from 0 to 40 ticks evenly."""
    values, ends = (np.arange(80) + 0.5) / 2, np.array([1 / lots])
    game = Game(
        curves=[Curve(0, 1 / 80, ends, np.array([each])) for each in values],
        everyone=((((0, bidders),), 1.0),),
        scale=TICKS,
        floor=0.0,
        origin=0.0,
        lot=Fraction(1, lots),
    )
    return replace(game, curves=(), given_blocks=game.blocks)


def solved(game, format="discriminatory"):
    grid = choose_grid(game, format, vickrey(game), Monitor())
    return solve(game, format, grid, SolverOptions(), Monitor())


@pytest.mark.parametrize(
    ("change", "bidders", "lots"),
    [
        (GameChange(supply_factor=1.5), 4, 3),
        (GameChange(extra_bidders=3), 7, 2),
        (GameChange(0.5, -1), 3, 1),
    ],
)
def test_supply_and_entry_give_the_price_of_revenue_equivalence(change, bidders, lots):
    """It is the expected highest losing value."""
    price = solved(resized(one_lot_game(), change)).outcome.totals.price
    assert price == pytest.approx(40 * (bidders - lots) / (bidders + 1), abs=0.7)


def test_a_reserve_leaves_auctions_uncovered_as_often_as_too_few_values_pass_it():
    game = ruled(one_lot_game(), GameChange(floor=20.0))
    uncovered, concentration = cover_and_concentration(game, solved(game), 0)
    # Of four bidders, none or one is above it. One winner has an index of 1, and two have ½.
    assert uncovered == pytest.approx(5 / 16, abs=0.02)
    assert concentration == pytest.approx((4 + 11 / 2) / 15, abs=0.02)


@pytest.mark.parametrize(("limit", "is_whole"), [(0.3, True), (0.33, True), (0.33, False)])
def test_an_award_limit_cuts_demand_and_keeps_values(limit, is_whole):
    ends = np.arange(1, 7) / 10
    game = replace(
        one_lot_game(),
        given_blocks=(),
        curves=[Curve(0, 1.0, ends, 30 - 20 * (ends - 0.05))],
        lot=Fraction(1, 10),
        is_whole=is_whole,
    )
    game = replace(game, curves=(), given_blocks=game.blocks)
    [block] = ruled(game, GameChange(award_limit=limit)).blocks
    most = block.knots[block.reach[0]]
    assert most == pytest.approx(0.3 if is_whole else limit)
    assert block.values[:, 0] @ np.diff(block.knots) == pytest.approx(
        30 * most - 10 * most**2, rel=0.01
    )
    assert ruled(game, GameChange(award_limit=0.6)) is game


@pytest.fixture(scope="module")
def book():
    return simulated_book(SMALL, "discriminatory", 1)


@pytest.fixture(scope="module")
def forecaster(book):
    return Forecaster(book, Settings(bootstrap=0))


@pytest.fixture(scope="module")
def ask(forecaster):
    """From policies to the forecast with their points."""
    forecast = forecaster.forecast(Monitor())
    return lambda *texts: forecaster.with_policies(forecast, texts, Monitor(), with_curves=False)


@pytest.mark.slow
def test_points_come_first_and_ranges_leave_them_alone(book, ask):
    texts, early = ["supply_factor=1.2", "award_limit=1"], []
    # As for a saved forecast, whose markets must be fitted again.
    saved, forecaster = replace(ask(), has_range=True), Forecaster(book, Settings())
    found = forecaster.with_policies(
        saved, texts, Monitor(), with_curves=False, on_change=early.append
    )
    assert (unfinished(early[len(early) // 2 - 1], texts), unfinished(found, texts)) == (texts, [])
    value, low, high = found.policies[0].answer.gain_bp
    assert low < value == ask(texts[0]).policies[0].answer.gain_bp.value < high < 0
    assert next(e for e in found.policies if e.policy == texts[1]).answer.gain_bp == (0, 0, 0)


def test_selling_more_is_priced_on_all_that_is_sold(ask, book):
    effect = ask("supply_factor=1.2").policies[0]
    sold = 1.2 * sum(each.supply for each in book.auctions) * effect.conditions.sold
    money = effect.answer.price_change.value * sold / book.quoting.price_unit
    assert effect.answer.gain_money.value == pytest.approx(money, rel=0.02)


def test_bids_that_grow_with_the_size_feel_only_the_rest_of_it(book, forecaster, ask):
    fixed, today = ask("supply_factor=1.1").policies[0], ask()
    assert (fixed.sizing.response.value, fixed.sizing.assumed) == (0, ("91-day",))
    assert policy_answer(fixed, book).headline.startswith("If bids do not grow with the size, sell")
    halved = forecaster.under(Settings(bootstrap=0, size_response=0.5))
    grown = halved.with_policies(today, ["supply_factor=1.21"], Monitor(), with_curves=False)
    answer, sizing = grown.policies[0].answer, grown.policies[0].sizing
    assert answer.gain_bp.value == pytest.approx(fixed.answer.gain_bp.value)
    assert answer.gain_money.value == pytest.approx(1.1 * fixed.answer.gain_money.value)
    assert sizing.fixed_gain_bp < 1.5 * answer.gain_bp.value < 0
    assert "as you have set" in policy_answer(grown.policies[0], book).headline


@pytest.mark.slow
def test_where_bids_have_kept_step_with_the_size_more_costs_nothing(book):
    sizes = np.exp(np.random.default_rng(0).normal(0, 0.25, len(book))).round(1)
    auctions = (
        replace(a, lot=a.lot * Fraction(str(f)), terms=replace(a.terms, supply=a.supply * f))
        for a, f in zip(book.auctions, sizes.tolist(), strict=True)
    )
    forecaster = Forecaster(book := replace(book, auctions=tuple(auctions)), Settings())
    found = forecaster.with_policies(
        forecaster.forecast(Monitor()), ["supply_factor=1.25"], Monitor()
    )
    effect, curve = found.policies[0], found.curves[0]
    for ranged in (effect.answer.gain_bp, effect.sizing.book_gain_bp):
        assert effect.sizing.fixed_gain_bp < ranged.low <= 0 <= ranged.high
    assert effect.sizing.response.value == pytest.approx(1, abs=0.1)
    assert abs(curve.gain_bp[-1]) < 0.2 * abs(curve.fixed_gain_bp[-1])
    assert policy_answer(effect, book).headline.startswith("Selling 25% more would leave")


@pytest.mark.parametrize(("in_book", "is_said"), [(-2.0, False), (-5.0, True), (math.nan, False)])
def test_a_book_that_contradicts_the_model_on_size_is_pointed_out(book, in_book, is_said):
    effect = with_made_up_policies(made_up_forecast(book), ["supply_factor=1.2"]).policies[0]
    sizing = replace(effect.sizing, book_gain_bp=Ranged(in_book, in_book - 1, in_book + 1))
    checks = policy_answer(replace(effect, sizing=sizing), book).checks
    assert any("say otherwise" in each.text for each in checks) == is_said


def test_a_limit_that_binds_nobody_leaves_the_forecast_as_it_is(ask):
    found = ask("award_limit=1")
    own = {each.answer.other_format: each for each in found.policies}
    assert own["discriminatory"].answer.gain_bp.value == 0
    assert own["discriminatory"].conditions == own["discriminatory"].today
    assert own["uniform"].answer.gain_bp.value == pytest.approx(found.whole.gain_bp.value)
    assert "bind nobody" in own["uniform"].answer.caveats[-1]


def test_the_hybrid_moves_most_like_the_format_that_it_lies_nearest():
    lead, second = ModelReading(), ModelReading(view=1)
    fitted = SimpleNamespace(leading=SimpleNamespace(reading=lead))
    one, other = (
        Effect(fitted, {lead: np.array(own), second: np.array(varied)}, np.array(replicates))
        for own, varied, replicates in (
            ([0.0, 5], [2.0, 6], [[1.0, -1], [5, 5]]),
            ([4.0, 5], [2.0, 8], [[9.0, 7], [7, 3]]),
        )
    )
    found = moved_with(np.array([1.0, 5]), one, other)
    assert found.replicates.tolist() == [[3, 1], [6, 4]]
    assert found.by_reading[second].tolist() == [2, 7]


def test_at_the_break_even_the_other_format_starts_to_pay(ask):
    bidders = ask().whole.break_even_bidders
    found = ask(*(f"extra_bidders={n}" for n in (math.floor(bidders), math.ceil(bidders)))).policies
    fewer, more = (each.answer for each in found if each.answer.other_format == "uniform")
    assert fewer.gain_bp.value < 0 < more.gain_bp.value


def test_easing_a_limit_that_hides_demand_is_said_to_be_understated():
    path = DATA / "markets/eight-discriminatory-1.csv"
    [market] = form_markets(read(path, award_limit="21%").book)
    situations = form_situations(market, None)
    for limit, is_said in ((0.3, True), (0.2, False)):
        said = " ".join(strangeness(Policy(award_limit=limit), situations))
        assert ("hides what bidders would want" in said) == is_said


def test_what_lies_beyond_the_book_is_said(ask):
    found = ask("reserve_spread=-1", "supply_factor=2").policies
    unsold, doubled = (each.answer for each in found if each.answer.other_format == "uniform")
    assert math.isnan(unsold.gain_bp.value)
    assert "Hardly anything would be sold" in unsold.note
    assert "far outside what the book has seen" in doubled.caveats[0]


@pytest.mark.slow
def test_policies_meet_those_of_an_independent_solver_as_closely_as_claimed():
    truth = json.loads((DATA / "markets/eight.json").read_text(encoding="utf-8"))
    books = {each: DATA / f"markets/eight-{each}-1.csv" for each in USUAL_FORMATS}
    rows = [row for observed, path in books.items() for row in scores_of(path, observed, truth)]
    true, point, low, high = np.transpose(rows)
    assert len(true) == 12
    assert np.all((low <= true) & (true <= high))
    assert np.median(abs(point - true)) <= 0.11
    assert np.max(abs(point - true)) <= 0.25
    assert np.median(high - low) <= 0.99


def test_the_command_refuses_a_senseless_policy_before_it_computes(capsys):
    path = str(DATA / "markets/eight-uniform-1.csv")
    for words, reason in (
        (["--policy", "award_limit=0.05"], "--policy award_limit=0.05: In "),
        (["--policy", "max_steps=2", "--no-forecast"], "needs the forecast"),
    ):
        assert main(["run", path, *words]) == 2
        assert reason in capsys.readouterr().err


@pytest.mark.slow
def test_the_command_gives_each_policy_as_typed_under_each_format(capsys):
    path, text = str(DATA / "markets/eight-uniform-1.csv"), "supply_factor=1.25, extra_bidders=1"
    assert (
        main(["run", path, "--policy", text, "--set", "bootstrap=0", "--no-diagnostics", "--json"])
        == 0
    )
    tables = json.loads(capsys.readouterr().out)
    assert [(row["policy"], row["format"]) for row in tables["policies"]] == [
        (text, format) for format in ("uniform", "discriminatory", "hybrid")
    ]
    assert tables["policies"][0]["price_change_low"] is None
    for lever, sign in (("supply", -1), ("bidders", 1)):
        own = (row for row in tables["policy_curves"] if row["lever"] == lever)
        assert np.all(sign * np.diff([r["gain_bp"] for r in own if r["format"] == "uniform"]) > 0)
