"""Markets' conventions: the kinds of yield, and the ways of counting days."""

import calendar
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

SIMPLE, ZERO, COUPON, MONEY_MARKET = "simple", "zero", "coupon", "money_market"
YIELD_BASES = {
    SIMPLE: "Simple (bills, Japanese bonds)",
    ZERO: "Zero-coupon",
    COUPON: "Coupon-bond",
    MONEY_MARKET: "Coupon-bond, but money-market in the last period",
}


class DayCount(NamedTuple):
    name: str
    description: str
    year_days: int | None
    """The days in a year; `None` where each coupon period has its own length."""
    days: Callable[[date, date], int] | None
    """Counts the days between two dates; `None` if that needs a market's holidays."""
    measures_coupons: bool = False
    """Whether a bond's yield can compound on this day count."""

    def serves_bonds(self, yield_basis: str) -> bool:
        return self.days is not None and (self.measures_coupons or yield_basis != COUPON)


def is_month_end(day: date) -> bool:
    return day.day == calendar.monthrange(day.year, day.month)[1]


def _actual(start: date, end: date) -> int:
    return (end - start).days


def _without_leap_days(start: date, end: date) -> int:
    leap_years = filter(calendar.isleap, range(start.year, end.year + 1))
    return _actual(start, end) - sum(start < date(year, 2, 29) <= end for year in leap_years)


def _thirty_european(start: date, end: date) -> int:
    return _in_months_of_thirty(start, end) + min(end.day, 30) - min(start.day, 30)


def _thirty_american(start: date, end: date) -> int:
    first, last = min(start.day, 30), end.day
    if start.month == 2 and is_month_end(start):
        first, last = 30, 30 if end.month == 2 and is_month_end(end) else last
    return _in_months_of_thirty(start, end) + (min(last, 30) if first == 30 else last) - first


def _in_months_of_thirty(start: date, end: date) -> int:
    return 360 * (end.year - start.year) + 30 * (end.month - start.month)


_ALL = (
    ACT_ACT := DayCount("ACT/ACT", "Actual/actual (ICMA)", None, _actual, measures_coupons=True),
    ACT_360 := DayCount("ACT/360", "Actual/360", 360, _actual),
    ACT_365 := DayCount("ACT/365", "Actual/365", 365, _actual),
    NO_LEAP := DayCount("NL/365", "Actual/365, without 29 February", 365, _without_leap_days),
    THIRTY := DayCount("30/360", "30/360 (US)", 360, _thirty_american, measures_coupons=True),
    DayCount("30E/360", "30E/360 (European)", 360, _thirty_european, measures_coupons=True),
    BUSINESS := DayCount("BUS/252", "Business days over 252", 252, None),
)
DAY_COUNTS = {each.name: each for each in _ALL}
