"""Prices and yields of securities whose interest compounds."""

import calendar
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.errors import InputError

COUPON_FREQUENCIES = (1, 2, 4, 12)
_YIELD_RANGE = (-50.0, 1000.0)


@dataclass(frozen=True, kw_only=True)
class Bond:
    """A security with regular coupons, or none. Prices are clean and per 100; rates in percent."""

    coupon: float
    frequency: int
    payments: int
    """The number of payment dates left, maturity included."""
    to_next: float
    """The time to the first of them, in coupon periods."""
    simple_first_period: bool = True
    """Discount over a broken first period as the US Treasury does (31 CFR 356, Appendix B)."""

    @classmethod
    def between(
        cls,
        settlement: date,
        maturity: date,
        coupon: float,
        frequency: int,
        *,
        simple_first_period: bool = True,
    ) -> "Bond":
        """Count coupon dates back from maturity, and days as actual/actual."""
        if frequency not in COUPON_FREQUENCIES:
            raise InputError(f"A bond pays 1, 2, 4 or 12 coupons a year, not {frequency}.")
        if maturity <= settlement:
            raise InputError(f"The maturity {maturity} is not after the settlement {settlement}.")
        months, payments = 12 // frequency, 1
        while (previous := _months_before(maturity, payments * months)) > settlement:
            payments += 1
        following = _months_before(maturity, (payments - 1) * months)
        return cls(
            coupon=coupon,
            frequency=frequency,
            payments=payments,
            to_next=(following - settlement) / (following - previous),
            simple_first_period=simple_first_period,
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
        return self.coupon / self.frequency * max(1 - self.to_next, 0.0)

    def price(self, yields: ArrayLike) -> Floats:
        """The clean price at each yield."""
        rate = np.asarray(yields, dtype=np.float64) / 100 / self.frequency
        payment = self.coupon / self.frequency
        at_next_date = np.full(rate.shape, 100 + payment)
        for _ in range(self.payments - 1):
            at_next_date = payment + at_next_date / (1 + rate)
        growth = 1 + rate * self.to_next if self.simple_first_period else (1 + rate) ** self.to_next
        return np.asarray(at_next_date / growth - self.accrued_interest)

    def yield_of(self, prices: ArrayLike) -> Floats:
        """NaN where no yield gives the price."""
        price = np.asarray(prices, dtype=np.float64)
        low, high = (np.full(price.shape, end) for end in _YIELD_RANGE)
        reachable = (self.price(high) < price) & (price < self.price(low))
        for _ in range(60):
            middle = (low + high) / 2
            too_dear = self.price(middle) > price
            low, high = np.where(too_dear, middle, low), np.where(too_dear, high, middle)
        return np.where(reachable, (low + high) / 2, np.nan)


def _months_before(day: date, months: int) -> date:
    """A bond that matures on the last day of a month pays on the last day of each."""
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    at_month_end = day.day == calendar.monthrange(day.year, day.month)[1]
    return date(year, month + 1, last if at_month_end else min(day.day, last))
