"""The time that auctions stand for, against calendars whose length is known."""

import datetime
import math

import pytest

from core.auction import Quoting
from core.results.money import breaks, has_ended, mean_currency_factor, years_of
from tests.helpers import series_of

START = datetime.date(2024, 1, 8)
BIDS = {"A": [(3, 900)], "B": [(2, 900)]}


def held_on(days):
    dated = [(BIDS, {"supply": 5, "date": START + datetime.timedelta(day)}) for day in days]
    return series_of(dated).auctions


def weekly(weeks, first=0):
    return [first + 7 * week for week in range(weeks)]


@pytest.mark.parametrize(
    ("days", "true_days", "count"),
    [
        pytest.param(weekly(12), 84, 0, id="weekly"),
        pytest.param(weekly(12) * 2, 84, 0, id="two a day"),
        pytest.param(weekly(30) + weekly(30, 7 * 36), 7 * 66, 0, id="a summer's recess"),
        pytest.param([d + 91 * n for n in range(20) for d in (0, 1, 2)], 1820, 0, id="quarterly"),
        pytest.param([d + 364 * n for n in range(9) for d in weekly(12)], 3000, 0, id="seasonal"),
        pytest.param([730 * n for n in range(8)], 5840, 0, id="every other year"),
        pytest.param(weekly(12) + weekly(12, 1820), 168, 1, id="five years missing"),
        pytest.param([d - 3650 * (d == 28) for d in weekly(12)], 84, 1, id="ten years too early"),
        pytest.param([d + 365 * (d == 28) for d in weekly(12)], 84, 1, id="a year too late"),
        pytest.param(
            [d + 3650 * ((d == 28) - (d == 70)) for d in weekly(52)], 364, 2, id="two mistyped"
        ),
    ],
)
def test_a_gap_counts_only_if_it_is_part_of_the_calendar(days, true_days, count):
    # The last date stands for one mean gap, which is short of the truth for auctions in clusters.
    assert years_of(held_on(days)) * 365.25 == pytest.approx(true_days, rel=0.035)
    assert len(breaks(held_on(days))) == count


def test_one_date_or_none_tells_no_time():
    assert math.isnan(years_of(held_on([0, 0])))
    assert math.isnan(years_of(series_of([(BIDS, {})] * 2).auctions))


def test_a_security_has_ended_once_it_has_missed_its_turn_for_long():
    year_later = START + datetime.timedelta(365 + 77)
    assert has_ended(held_on(weekly(12)), year_later)
    assert not has_ended(held_on(weekly(12)), START + datetime.timedelta(77 + 42))
    assert not has_ended(held_on([77 - 365 * n for n in range(8)]), year_later)


def test_each_loan_counts_for_its_own_amount_and_days():
    loans = [(BIDS, {"supply": 990, "days": 7}), (BIDS, {"supply": 10, "days": 91})]
    book = series_of(loans, Quoting(quote="rate", unit=1e6, day_basis=360))
    interest_at_one_percent = (990e6 * 7 + 10e6 * 91) / 360 / 100
    assert 1000 * mean_currency_factor(book.auctions) == pytest.approx(interest_at_one_percent)
