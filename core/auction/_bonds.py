"""Prices and yields of securities whose interest compounds."""

import calendar
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.errors import InputError

COUPON_FREQUENCIES = (1, 2, 4, 12)
# Halving the range is safe anywhere, and from there Newton's method is quicker to the last digit.
_HALVINGS, _NEWTON_STEPS = 10, 5
_YIELD_RANGE = (-50.0, 1000.0)
_DAYS_OFF = 4


@dataclass(frozen=True, kw_only=True)
class Bond:
    """A security with coupons, or none. Prices are clean and per 100; rates in percent."""

    coupon: float
    frequency: int
    payments: int
    """The number of payment dates left, maturity included."""
    to_next: float
    """The time to the first of them, in coupon periods."""
    simple_first_period: bool = True
    """Discount over a broken first period as the US Treasury does (31 CFR 356, Appendix B)."""
    unpaid_dates: int = 0
    """How many of the dates a long first coupon passes over."""
    first_coupon_periods: float = 1.0
    """The periods of interest that the next coupon pays."""
    accrued_periods: float | None = None
    """From the dated date to settlement, where the first coupon is odd."""

    @classmethod
    def between(
        cls,
        settlement: date,
        maturity: date,
        coupon: float,
        frequency: int,
        *,
        simple_first_period: bool = True,
        dated: date | None = None,
        first_coupon: date | None = None,
    ) -> "Bond":
        """Count coupon dates back from maturity, and days as actual/actual.

        Interest runs from `dated`, by default the settlement, to the `first_coupon`, by default the
        next coupon date. With neither, all coupons are regular.
        """
        if frequency not in COUPON_FREQUENCIES:
            raise InputError(f"A bond pays 1, 2, 4 or 12 coupons a year, not {frequency}.")
        if maturity <= settlement:
            raise InputError(f"The maturity {maturity} is not after the settlement {settlement}.")
        payments, to_next = _periods_left(settlement, maturity, frequency)
        regular = cls(
            coupon=coupon,
            frequency=frequency,
            payments=payments,
            to_next=to_next,
            simple_first_period=simple_first_period,
        )
        if not (dated or first_coupon) or (first_coupon and first_coupon <= settlement):
            return regular
        dated = dated or settlement
        if dated > settlement:
            raise InputError(f"Interest starts on {dated}, after the settlement {settlement}.")
        from_dated, to_first_date = _periods_left(dated, maturity, frequency)
        paid = _coupons_from(first_coupon, maturity, frequency) if first_coupon else from_dated
        length = to_first_date + from_dated - paid
        if paid > payments or length == 1:
            return regular
        return replace(
            regular,
            unpaid_dates=payments - paid,
            first_coupon_periods=length,
            accrued_periods=(to_first_date - to_next) + (from_dated - payments),
        )

    @classmethod
    def zero(cls, years: float, frequency: int = 1) -> "Bond":
        """With no coupons, and a yield that compounds so many times a year."""
        return cls(
            coupon=0.0,
            frequency=frequency,
            payments=1,
            to_next=years * frequency,
            simple_first_period=False,
        )

    @property
    def accrued_interest(self) -> float:
        """At settlement, per 100."""
        periods = 1 - self.to_next if self.accrued_periods is None else self.accrued_periods
        return self.coupon / self.frequency * max(periods, 0.0)

    def price(self, yields: ArrayLike) -> Floats:
        """The clean price at each yield."""
        rate = np.asarray(yields, dtype=np.float64) / 100 / self.frequency
        payment = self.coupon / self.frequency
        at_next_date = np.full(rate.shape, 100 + payment)
        for _ in range(self.payments - self.unpaid_dates - 1):
            at_next_date = payment + at_next_date / (1 + rate)
        at_next_date += payment * (self.first_coupon_periods - 1)
        at_next_date /= (1 + rate) ** self.unpaid_dates
        growth = 1 + rate * self.to_next if self.simple_first_period else (1 + rate) ** self.to_next
        return np.asarray(at_next_date / growth - self.accrued_interest)

    def yield_of(self, prices: ArrayLike) -> Floats:
        """NaN where no yield gives the price."""
        price = np.asarray(prices, dtype=np.float64)
        low, high = (np.full(price.shape, end) for end in _YIELD_RANGE)
        reachable = (self.price(high) < price) & (price < self.price(low))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            too_dear = self.price(middle) > price
            low, high = np.where(too_dear, middle, low), np.where(too_dear, high, middle)
        found, step = (low + high) / 2, 1e-5
        for _ in range(_NEWTON_STEPS):
            here, beside = self.price([found, found + step])
            found = np.clip(found + step * (price - here) / (beside - here), low, high)
        return np.where(reachable, found, np.nan)


def _periods_left(day: date, maturity: date, frequency: int) -> tuple[int, float]:
    """The number of coupon dates after a day, and the time to the first of them, in periods."""
    months, dates = 12 // frequency, 1
    while (previous := _months_before(maturity, dates * months)) > day:
        dates += 1
    following = _months_before(maturity, (dates - 1) * months)
    return dates, (following - day) / (following - previous)


def _coupons_from(first: date, maturity: date, frequency: int) -> int:
    months = (maturity.year - first.year) * 12 + maturity.month - first.month
    periods, rest = divmod(months, 12 // frequency)
    # A file may give the day of payment, which a weekend puts off.
    if periods < 0 or rest or abs((first - _months_before(maturity, months)).days) > _DAYS_OFF:
        raise InputError(
            f"The first coupon on {first} is not a whole number of periods before the maturity "
            f"{maturity}."
        )
    return periods + 1


def _months_before(day: date, months: int) -> date:
    """A bond that matures on the last day of a month pays on the last day of each."""
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    at_month_end = day.day == calendar.monthrange(day.year, day.month)[1]
    return date(year, month + 1, last if at_month_end else min(day.day, last))
