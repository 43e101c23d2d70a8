"""A forecast is put the right way round, and no surer than it is."""

import datetime
import math
from dataclasses import replace

import pytest

from core.auction import Quoting
from core.display.forecast import forecast_answer, forecast_ranges, groups_sentence
from core.forecast.assumptions import VIEW
from core.project.coding import Coder
from core.results.conclusion import Evidence
from core.results.forecast import MarketForecast, Ranged
from core.results.tables.forecast import answer_records
from core.text.numbers import money, rounded
from tests.forecasts import made_up_forecast, made_up_market
from tests.helpers import series_of

EUROS = {"currency": "EUR", "unit": 1e6}
BILLS = Quoting(quote="yield", **EUROS)


def book_in(quoting):
    bids, days = {"A": [(3, 2)], "B": [(4, 2)]}, [datetime.date(y, 6, 1) for y in (2025, 2026)]
    return series_of([(bids, {"supply": 3, "days": 73, "date": day}) for day in days], quoting)


def said_of(quoting=BILLS, **changes):
    book = book_in(quoting)
    return forecast_answer(made_up_forecast(book, **{"is_in_yield": True, **changes}), book)


@pytest.mark.parametrize(
    ("gain_bp", "conclusion", "headline"),
    [
        ((1.9, 1.1, 2.8), "worth-changing", "is worth changing: a uniform price would save about"),
        ((0.6, 0.1, 0.9), "worth-changing", "is worth changing"),
        ((0.3, 0.1, 0.7), "small-gain", "would save about 0.30 bp. That is sure, but small."),
        ((0.1, -0.4, 0.3), "too-little", "matters too little to change: within 0.40 bp either"),
        ((-0.3, -0.4, -0.1), "small-loss", "would cost about 0.30 bp. That is sure, but small."),
        ((-1.9, -2.8, -1.1), "not-worth-changing", "Keep pay-as-bid: a uniform price would cost"),
        ((-1, -2, 0.3), "not-worth-changing", "could cost 2.0 bp, and would at best save 0.30 bp"),
        ((-0.2, -2, 1), "cannot-tell", "These bids cannot tell whether a uniform price would"),
        ((0.8, -0.1, 2), "cannot-tell", "These bids cannot tell"),
        ((-1.9,), "cannot-tell", "At a first estimate, with no range, a uniform price would cost"),
    ],
)
def test_the_headline_says_what_follows(gain_bp, conclusion, headline):
    assert made_up_market(book_in(BILLS), gain_bp=Ranged(*gain_bp)).conclusion == conclusion
    assert headline in said_of(gain_bp=Ranged(*gain_bp)).headline


def test_nothing_follows_from_a_poor_fit_however_narrow_the_range():
    said = said_of(fit="poor")
    assert said.headline.startswith("These bids cannot tell")
    assert (said.checks[0].is_serious, "do not decide" in said.checks[0].text) == (True, True)


def test_what_matters_is_put_in_money_too():
    # 1.9 bp are 2.8m a year.
    assert "from 0.5 bp (here EUR 740,000 a year), and the whole 90%" in said_of().grounds


@pytest.mark.parametrize(
    ("evidence", "words"),
    [
        (Evidence(lacks_reference=True), "A reference, the market's price before each auction"),
        (Evidence(narrowed=((1, -0.2, 2), (1, 0.1, 1.7))), "a book of about 8 such auctions"),
        (Evidence(narrowed=((1, -0.9, 2), (1, -0.8, 2))), "More auctions of the same kind would"),
        # (2 × (1.645 + 0.842) × 3 / 1)² = 223, and the book has one auction a year.
        (Evidence(noise_bp=3), "of 1.0 bp, a trial would need about 220 auctions: 220 years"),
    ],
)
def test_where_nothing_can_be_told_it_says_what_would_tell(evidence, words):
    assert words in said_of(gain_bp=Ranged(1, -1, 2), evidence=evidence).grounds


def test_a_trial_that_is_out_of_reach_is_called_so_with_no_dates_too():
    open_sign = {"gain_bp": Ranged(1, -1, 2), "evidence": Evidence(noise_bp=3)}
    assert said_of(years=0.01, **open_sign).grounds.startswith("A trial of about 220 auctions")
    assert said_of(years=math.nan, **open_sign).grounds.endswith("110 times as many as here.")


def test_that_the_sign_hangs_on_an_assumption_is_said_only_where_it_is_open():
    for gain_bp, is_said in ((Ranged(1, -1, 2), True), (Ranged(1, 0.6, 2), False)):
        checks = said_of(gain_bp=gain_bp, caveats=(VIEW.caution,)).checks
        assert (VIEW.caution in [each.text for each in checks]) == is_said


def test_without_figures_it_says_what_is_needed():
    book = book_in(BILLS)
    bare = MarketForecast(
        security=None, format="uniform", other_format="discriminatory", auctions=(), note="Needs 9."
    )
    forecast = replace(made_up_forecast(book), whole=bare, markets=(bare,))
    assert (forecast_answer(forecast, book).figures, forecast_ranges(forecast, book)) == (
        "Needs 9.",
        None,
    )


@pytest.mark.parametrize(
    ("quoting", "gain", "change"),
    [
        (BILLS, -2.8e6, -2.8e6),
        (Quoting(side="procurement", **EUROS), -2.8e6, 2.8e6),
        # Rate times quantity, for a fifth of a year.
        (Quoting(quote="rate", **EUROS), -2.8e6 / 100 / 5, -2.8e6 / 100 / 5),
        (Quoting(quote="rate", per=100, **EUROS), -2.8e6 / 5, -2.8e6 / 5),
    ],
)
def test_money_a_year_is_in_whole_units_of_the_currency(quoting, gain, change):
    [row] = answer_records(made_up_forecast(book := book_in(quoting)), book)
    assert (row["gain_a_year"], row["money_change_a_year"]) == pytest.approx((gain, change))
    for name in ("gain_a_year", "money_change_a_year"):
        assert row[f"{name}_low"] < row[name] < row[f"{name}_high"]


@pytest.mark.parametrize(
    ("value", "text"),
    [(2.84e6, "2.8m"), (999_700, "1.0m"), (284_321, "280,000"), (-1.26e9, "−1.3bn"), (9.96, "10")],
)
def test_money_has_two_digits(value, text):
    assert (money(value), rounded(0)) == (text, "0")


def test_codes_reach_the_groups_and_keep_each_bidders_values():
    book = book_in(BILLS)
    coded = Coder({"A": "X02", "B": "X01"}).forecast(made_up_forecast(book, groups="AB"), book)
    assert [(g.group, g.surplus_change) for g in coded.whole.groups] == [("X01", 2), ("X02", 1)]
    assert coded.values["T0"].middle[:, 0].tolist() == [21, 20]


def test_who_gains_is_put_no_more_firmly_than_the_answer():
    book = book_in(BILLS)
    market = made_up_forecast(book, groups=["A", "B"], is_in_yield=True).markets[0]
    assert groups_sentence(market, book).startswith("Under a uniform price, bidders would ")
    assert groups_sentence(replace(market, gain_bp=Ranged(1, -1, 2)), book).startswith("It is not")
