"""Odd bids and odd terms: none crashes a run, and none that should not matter moves the answer."""

import math
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from core.auction import BidLine
from core.errors import InputError, NotEstimated
from core.forecast import fitted, formed
from core.forecast.markets import form_markets
from core.forecast.situations import form_situations
from core.policies import _counterfactuals
from core.policies._changed_game import GameChange, resized
from core.policies.asking import check_policy
from core.progress import Monitor
from core.study import Settings, run_study
from core.study.forecaster import Forecaster
from tests.core.forecast.test_policies import one_lot_game, solved
from tests.core.forecast.test_totals import book_from, forecast_of, sold
from tests.helpers import ROOT, book_of, read, real_file


@pytest.fixture(scope="module")
def plain():
    return forecast_of(book_from(sold("Bill", reserve=None)), "supply_factor=1.3")


def test_losing_bids_far_from_the_rest_do_not_move_the_answer(plain):
    lines, terms = sold("Bill", reserve=None)
    lines += [BidLine(name, "B0", 50.0, 30) for name in terms]
    lines += [BidLine(name, "Idle", 97.123, 500) for name in list(terms)[::3]]
    found = forecast_of(book_from((lines, terms))).whole
    assert found.price_change.value == pytest.approx(plain.whole.price_change.value, rel=1e-6)
    assert "leaves out 16 losing steps far beyond the rest" in " ".join(found.caveats)


def test_splitting_lines_does_not_move_the_answer(plain):
    lines, terms = sold("Bill", reserve=None)
    lines = [x._replace(quantity=part) for x in lines for part in (0.7, x.quantity - 0.7)]
    found = forecast_of(book_from((lines, terms))).whole
    assert found.price_change.value == pytest.approx(plain.whole.price_change.value, rel=1e-6)


def test_more_supply_all_goes_to_the_competitive_bids(plain):
    lines, terms = sold("Bill", reserve=None)
    lines += [BidLine(name, "Retail", None, 110) for name in terms]
    terms = {name: replace(own, supply=220) for name, own in terms.items()}
    found = forecast_of(book_from((lines, terms)), "extra_supply=33")
    for own, alone in zip(found.policies[:2], plain.policies, strict=False):
        change = own.answer.price_change.value
        assert change == pytest.approx(alone.answer.price_change.value, rel=0.1)
        money = change / 100 * 12 * (110 + 143 * own.conditions.sold)
        assert own.answer.gain_money.value == pytest.approx(money, rel=0.01)
    kept = [each.markets[0].formats[0].bidder_surplus for each in (found, plain)]
    assert kept[0] == pytest.approx(kept[1], rel=0.1)


def test_more_supply_beside_non_competitive_bids_gives_the_price_of_revenue_equivalence():
    """Of four lots two are left to four bidders. A fifth makes it the lowest of their values."""
    game = resized(replace(one_lot_game(lots=4), top=0.5), GameChange(supply_factor=1.25))
    assert solved(game).outcome.totals.price == pytest.approx(40 / 5, abs=0.7)


def test_the_break_even_counts_bidders_who_come():
    lines, terms = sold("Bill", weeks=30)
    random = np.random.default_rng(0)
    # Of fifteen who may come, a third do.
    seats = {name: random.permutation(15)[: random.binomial(15, 1 / 3)] for name in terms}
    bids = [own for name in terms for n in range(5) if (own := _bid(lines, name, f"B{n}"))]
    lines = [
        line._replace(auction=name, bidder=f"D{seat}")
        for name, own in seats.items()
        for seat in own
        for line in bids[random.integers(len(bids))]
    ]
    book = book_from((lines, terms))
    forecaster = Forecaster(book, Settings(bootstrap=0))
    whole = (found := forecaster.forecast(Monitor())).whole
    [market] = form_markets(book)
    [may_come] = (sum(each.potential.values()) for each in form_situations(market, None))
    rate = np.mean([len(a.bidders) for a in book.auctions if a.name in whole.auctions]) / may_come
    assert rate < 0.7
    admitted = whole.break_even_bidders / rate
    texts = [f"extra_bidders={extra}" for extra in (math.floor(admitted), math.ceil(admitted))]
    effects = forecaster.with_policies(found, texts, Monitor(), with_curves=False).policies
    fewer, more = (e.answer.gain_bp.value for e in effects if e.answer.other_format == "uniform")
    assert fewer < 0 < more


def _bid(lines, auction, bidder):
    return [each for each in lines if each[:2] == (auction, bidder)]


def two_supplies():
    lines, terms = sold("Bill", weeks=20, reference=98.95)
    supplies = {name: (40, 150)[place % 2] for place, name in enumerate(terms)}
    return book_from((lines, {n: replace(t, supply=supplies[n]) for n, t in terms.items()}))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("extra_supply=-60", "In 10 of the auctions of Bill, such as .*, the mean supply is 40"),
        ("extra_supply=-40", "the mean supply is 40"),
        ("extra_supply=500", "the mean supply is 40"),
        ("extra_supply=1e308", "between 0.1 and 10 times"),
        ("reserve=1e308", "quoted as the bids are"),
        ("reserve=-1e308", "quoted as the bids are"),
        ("reserve_spread=1e308", "quoted as the bids are"),
    ],
)
def test_terms_are_checked_in_each_situation(text, reason):
    with pytest.raises(InputError, match=reason):
        check_policy(text, two_supplies())


def test_a_policy_may_not_leave_all_to_the_non_competitive_bids():
    lines, terms = sold("Bill")
    lines += [BidLine(name, "Retail", None, 110) for name in terms]
    book = book_from((lines, {name: replace(own, supply=220) for name, own in terms.items()}))
    with pytest.raises(InputError, match="leave 50% of the supply to the other bids"):
        check_policy("supply_factor=0.5", book)


@pytest.mark.parametrize(
    "change",
    [
        {"top": 0.0},
        {"top": math.nan},
        {"floor": 1e308},
        {"most_steps": 0},
        {"everyone": ((((0, -1),), 1.0),)},
        {"knots": np.array([0, -0.5])},
        {"knots": np.array([0, math.inf])},
        {"reach": np.full(80, 2)},
    ],
)
def test_no_game_has_sizes_that_a_kernel_cannot_take(change):
    game = one_lot_game()
    if change.keys() & {"knots", "reach"}:
        change = {"given_blocks": [game.blocks[0]._replace(**change)]}
    with pytest.raises(NotEstimated):
        replace(game, **change)


@pytest.mark.parametrize("far", [1e308, -1e308])
def test_a_reserve_or_reference_beyond_all_counting_is_no_crash(far):
    bids = {"A": [(5.01, 3), (5, 2)], "B": [(5.02, 4)], "C": [(5, 4)]}
    result = run_study(book_of(bids, supply=5, reserve=far, reference=far), Settings(bootstrap=0))
    assert result["1"].clearing.sold == (5 if far < 0 else 0)


@pytest.mark.parametrize(
    ("module", "name", "bootstrap"),
    [(formed, "form_situations", 0), (fitted, "fitted_values", 0), (fitted, "fit_game", 1)],
)
def test_a_fault_in_one_market_is_that_markets_note(monkeypatch, module, name, bootstrap):
    real = getattr(module, name)

    def failing(subject, *rest):
        auctions = getattr(subject, "bids", subject).auctions
        return 1 / 0 if auctions[0].terms.security == "Bad" else real(subject, *rest)

    monkeypatch.setattr(module, name, failing)
    found = forecast_of(book_from(sold("Bad"), sold("Good")), bootstrap=bootstrap)
    bad, good = found.markets
    assert "unexpected error (ZeroDivisionError" in bad.note
    assert found.whole.gain_a_year.value == good.gain_a_year.value < 0
    assert "leaves out 12 auctions for which there is no forecast" in found.whole.caveats[-1]


def test_a_fault_in_a_policy_is_that_policys_note(monkeypatch):
    monkeypatch.setattr(_counterfactuals, "_grid", lambda *_: 1 / 0)
    found = forecast_of(book_from(sold("Bill")), "extra_bidders=1", "award_limit=1")
    assert "ZeroDivisionError" in found.policies[0].answer.note
    assert found.policies[3].answer.gain_bp.value == 0
    assert found.whole.gain_bp.value < 0


def test_a_real_book_with_offers_at_the_cap_ends_in_no_fault():
    book = read(real_file("esg-classroom-both-formats.csv"), side="procurement").book
    assert not [each for each in forecast_of(book).markets if "unexpected" in (each.note or "")]


def test_odd_books_and_random_policies_break_no_bounds_and_no_total():
    """In a process of its own, since numba's cache does not tell checked kernels from others."""
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(ROOT / "build/checked")}
    command = [sys.executable, "-m", "tests.odd_books", "4", "4"]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | checked, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(done.stdout.splitlines()[-1].split()[0]) > 0
