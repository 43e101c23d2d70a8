"""What a decision rests on besides the forecast: interest, a trial, levers and rulings."""

import datetime
import gc
import math
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

from core.auction import Quoting, clear
from core.forecast import readings
from core.forecast._fit import FittedGame
from core.forecast.scale import interest_share
from core.forecast.trial import noise_of, trial_auctions
from core.policies.levers import binding_limit, lever_policies
from core.progress import Monitor
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.core.forecast.test_totals import book_from, sold
from tests.helpers import book_of, read, series_of
from tests.programmes import programme, workbook_of
from tests.projects import plain

QUICK = Settings(bootstrap=0)


def test_a_gain_in_price_is_the_present_value_of_the_interest_saved():
    bonds = read(workbook_of(programme({2: 1, 10: 1})), frequency=1).book
    for auction in bonds.auctions:
        terms, price = auction.terms, clear(auction).average_price
        times = np.arange(terms.days / 365.25, 0, -1)
        flows = terms.bond.coupon + 100 * (times == times[0])
        growth = 1 + float(auction.scale.rate(price)) / 100
        price_of_a_point = 1e-4 * (times * flows / growth ** (times + 1)).sum()
        # A basis point is a year's interest of 0.01 on a face value of 100.
        assert interest_share(auction) == pytest.approx(0.01 / price_of_a_point, rel=0.01)


@pytest.mark.parametrize(
    ("quoting", "share"),
    [
        (Quoting(quote="yield"), 1.0),
        (Quoting(quote="yield", side="procurement"), math.nan),
        (Quoting(quote="rate"), math.nan),
    ],
)
def test_a_bills_gain_is_all_interest_and_only_a_borrower_pays_any(quoting, share):
    [auction] = book_of({"A": [(3, 2)], "B": [(4, 2)]}, quoting, supply=3, days=91).auctions
    assert interest_share(auction) == pytest.approx(share, nan_ok=True)


def test_a_trial_of_the_size_given_finds_the_difference_four_times_in_five():
    half = round(trial_auctions(noise_bp=3, difference_bp=1, confidence=0.9) / 2)
    old, new = np.random.default_rng(0).normal(0, 3, (2, 4000, half))
    errors = np.sqrt((old.var(axis=1) + new.var(axis=1)) / half)
    is_found = 1 + new.mean(axis=1) - old.mean(axis=1) > 1.645 * errors
    assert is_found.mean() == pytest.approx(0.8, abs=0.02)


@pytest.mark.parametrize("has_reference", [True, False])
def test_an_auctions_noise_leaves_out_the_markets_trend(has_reference):
    level = 3 + np.arange(400) / 200
    yields = (level + np.random.default_rng(1).normal(0, 0.02, len(level))).round(4)
    auctions = [
        (
            {"A": [(float(own), 2)]},
            {"supply": 2, "days": 91, "date": datetime.date.fromordinal(738_000 + 7 * week)}
            | ({"reference": round(float(level[week]), 4)} if has_reference else {}),
        )
        for week, own in enumerate(yields)
    ]
    book = series_of(auctions, Quoting(quote="yield"))
    assert noise_of([book.auctions], is_in_yield=True) == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize(
    ("amounts", "limit"),
    [((40, *[6] * 10), 0.35), ((42, *[2] * 29), 0.4), ((8, *[2] * 46), 0.07), ((34, 33, 33), 0.5)],
)
def test_the_limit_on_awards_binds_but_leaves_the_supply_contested(amounts, limit):
    bids = {f"B{place}": [(10, amount)] for place, amount in enumerate(amounts)}
    assert binding_limit(book_of(bids, supply=100).auctions) == limit


@pytest.fixture(scope="module")
def fitted():
    forecaster = Forecaster(book := book_from(sold("Bill")), QUICK)
    return book, forecaster, forecaster.forecast(Monitor())


def test_each_lever_is_the_policy_that_a_user_could_type(fitted):
    book, forecaster, forecast = fitted
    levers, texts = (
        forecaster.with_levers(forecast, Monitor()).levers,
        lever_policies(forecast, book),
    )
    typed = forecaster.with_policies(forecast, texts, Monitor(), with_curves=False).policies
    today = [each for each in typed if each.answer.other_format == forecast.whole.format]
    gains = [each.answer.gain_bp.value for each in levers]
    assert gains == pytest.approx([each.answer.gain_bp.value for each in today])
    assert np.sign(gains).tolist() == [1, -1, -1, -1]


@pytest.mark.parametrize("ruling", [{"few_steps": "habit"}, {"supply_fear": 0}])
def test_a_ruling_gives_what_a_fresh_run_does_with_less_solving(fitted, monkeypatch, ruling):
    (book, forecaster, _), settings = fitted, replace(QUICK, **ruling)
    monkeypatch.setattr(readings, "solved", solved := Mock(wraps=readings.solved))
    fresh = Forecaster(book, settings).forecast(Monitor())
    needed, solved.call_count = solved.call_count, 0
    assert plain(forecaster.reweighing(settings).forecast(Monitor())) == plain(fresh)
    assert solved.call_count < needed


def test_no_fit_is_kept_for_a_later_ruling(fitted):
    [market] = fitted[1]._fitted.fitted.values()
    gc.collect()
    fits = [each for each in gc.get_objects() if type(each) is FittedGame]
    assert not any(fit.situation is own for fit in fits for own in market.formed.situations)


def test_a_ruling_on_few_steps_leaves_only_its_readings(fitted):
    forecaster = fitted[1]
    for why in ("habit", "effort"):
        [market] = forecaster.reweighing(replace(QUICK, few_steps=why)).forecast(Monitor()).markets
        assert {"habit" in each.label for each in market.interpretations} == {why == "habit"}
