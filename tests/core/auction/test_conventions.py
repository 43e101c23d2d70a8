"""Each market's rule for yields, against QuantLib and against proceeds that were really paid."""

from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
import QuantLib as ql

from core.auction import Bond
from core.auction.conventions import DAY_COUNTS
from core.auction.coupons import coupon_period
from core.errors import InputError
from tests.helpers import real_file

COUNTS = {
    "ACT/360": ql.Actual360(),
    "ACT/365": ql.Actual365Fixed(),
    "NL/365": ql.Actual365Fixed(ql.Actual365Fixed.NoLeap),
    "30/360": ql.Thirty360(ql.Thirty360.USA),
    "30E/360": ql.Thirty360(ql.Thirty360.European),
}
theirs = ql.Date.from_date


def drawn(seed, longest, count=60):
    """Settlement, maturity, coupon, frequency and yield. Coupons fall on the 27th at the latest."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        maturity = date(2060, 1, 1) + timedelta(int(random.integers(1500)))
        maturity = maturity.replace(day=min(maturity.day, 27))
        settlement = maturity - timedelta(int(random.integers(3, longest)))
        coupon, rate = random.uniform([0.1, -0.5], 12).tolist()
        yield settlement, maturity, coupon, int(random.choice([1, 2, 4])), rate


def their_bond(maturity, coupon, frequency, day_count, ex_days=0):
    end, calendar, plain = theirs(maturity), ql.NullCalendar(), ql.Unadjusted
    period, backward = ql.Period(12 // frequency, ql.Months), ql.DateGeneration.Backward
    start = end - ql.Period(32, ql.Years)
    dates = ql.Schedule(start, end, period, calendar, plain, plain, backward, False)
    ex = ql.Period(ex_days, ql.Days)
    return ql.FixedRateBond(
        0, 100, dates, [coupon / 100], day_count, plain, 100, start, calendar, ex, calendar
    )


@pytest.mark.parametrize("name", COUNTS)
def test_days_are_counted_as_quantlib_counts_them(name):
    ends = [date(2023 + m // 12, m % 12 + 1, 1) - timedelta(d) for m in range(16) for d in range(4)]
    for start, end in ((a, b) for a in ends for b in ends if a < b):
        assert DAY_COUNTS[name].days(start, end) == COUNTS[name].dayCount(
            *map(theirs, (start, end))
        )


@pytest.mark.parametrize("ex_days", [0, 45])
@pytest.mark.parametrize("name", ["ACT/ACT", "30/360", "30E/360"])
def test_a_compound_yield_gives_quantlib_s_price(name, ex_days):
    count, sold_ex = COUNTS.get(name, ql.ActualActual(ql.ActualActual.ISMA)), 0
    for settlement, maturity, coupon, frequency, rate in drawn(ex_days, 11_000):
        other, day = their_bond(maturity, coupon, frequency, count, ex_days), theirs(settlement)
        following = next(each.date() for each in other.cashflows() if each.date() > day).to_date()
        ex = following - timedelta(ex_days)
        bond = Bond.between(
            *(settlement, maturity, coupon, frequency),
            simple_first_period=False,
            day_count=name,
            ex_dividend=ex,
        )
        price = other.cleanPrice(rate / 100, count, ql.Compounded, frequency, day)
        assert bond.price(rate) == pytest.approx(price, abs=1e-9)
        assert bond.accrued_interest == pytest.approx(other.accruedAmount(day), abs=1e-9)
        assert bond.yield_of(price) == pytest.approx(rate, abs=1e-7)
        sold_ex += ex <= settlement
    assert (sold_ex > 5) == bool(ex_days)


@pytest.mark.parametrize("name", ["ACT/365", "ACT/360", "30/360"])
def test_a_money_market_yield_discounts_the_last_payment_at_simple_interest(name):
    for settlement, maturity, coupon, frequency, rate in drawn(1, 88, 20):
        terms = settlement, maturity, coupon, frequency
        bond = Bond.between(*terms, day_count=name, yield_basis="money_market")
        interest = ql.InterestRate(rate / 100, COUNTS[name], ql.Simple, ql.Annual)
        paid = (100 + coupon / frequency) * interest.discountFactor(*map(theirs, terms[:2]))
        assert bond.price(rate) + bond.accrued_interest == pytest.approx(paid, abs=1e-9)


def test_before_the_last_period_a_money_market_bond_compounds():
    terms = date(2024, 2, 10), date(2024, 9, 1), 4, 2
    assert Bond.between(*terms, yield_basis="money_market") == Bond.between(*terms)


def test_a_simple_yield_is_the_coupon_and_the_gain_of_a_year_over_the_price():
    for settlement, maturity, coupon, frequency, rate in drawn(2, 11_000):
        bond = Bond.between(settlement, maturity, coupon, frequency, yield_basis="simple")
        count = COUNTS["NL/365" if (maturity - settlement).days > 365 else "ACT/365"]
        years, price = count.yearFraction(theirs(settlement), theirs(maturity)), bond.price(rate)
        assert 100 * (coupon + (100 - price) / years) / price == pytest.approx(rate, abs=1e-9)
        assert bond.yield_of(price) == pytest.approx(rate, abs=1e-9)


@pytest.mark.parametrize("name", ["ACT/365", "BUS/252", "ACT/364"])
def test_a_day_count_that_a_coupon_bond_lacks_is_refused_by_name(name):
    with pytest.raises(InputError, match=name):
        Bond.between(date(2025, 1, 2), date(2030, 3, 4), 4, 2, day_count=name)


def test_australia_s_settlement_proceeds_follow_from_its_yields():
    """Its bonds go ex-interest seven days before a coupon, and prices are rounded to 0.001.

    Before 2015, many of the file's settlement dates are a day or more off, and often Saturdays.
    """
    book = openpyxl.load_workbook(real_file("aofm-bond-tenders.xlsx"), read_only=True)
    _, headers, _, *rows = book["Transactions"].iter_rows(values_only=True)
    misses = {True: [], False: []}
    for row in (dict(zip(headers, cells, strict=True)) for cells in rows):
        if not (row["Settlement Proceeds"] and row["Date Held"].year >= 2015):
            continue
        settlement, maturity = row["Date Settled"].date(), row["Maturity"].date()
        *_, coupon_date = coupon_period(settlement, maturity, 2)
        bond = Bond.between(
            *(settlement, maturity, row["Coupon"], 2),
            simple_first_period=False,
            ex_dividend=coupon_date - timedelta(7),
            yield_basis="money_market",
        )
        price = bond.price(row["Weighted Average Issue Yield"]) + bond.accrued_interest
        paid = 100 * row["Settlement Proceeds"] / row["Amount Allotted"]
        misses[bond.accrued_interest < 0].append(abs(price - paid))
    assert (len(misses[True]) > 20, len(misses[False]) > 800) == (True, True)
    assert max(misses[True] + misses[False]) < 0.001
