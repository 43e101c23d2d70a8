"""Prices and yields of bonds, by each market's rule."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from core.auction.conventions import (
    ACT_360,
    ACT_365,
    ACT_ACT,
    COUPON,
    DAY_COUNTS,
    MONEY_MARKET,
    NO_LEAP,
    SIMPLE,
    DayCount,
)
from core.auction.coupons import coupon_period, coupons_from
from core.errors import InputError
from core.numerics.arrays import Floats

# Halving the range is safe anywhere, and from there Newton's method is quicker to the last digit.
_HALVINGS, _NEWTON_STEPS = 10, 5
_YIELD_RANGE = (-50.0, 1000.0)


@dataclass(frozen=True, kw_only=True)
class Bond:
    """A security with coupons, or none. Prices are clean and per 100; rates are in percent.

    coupon, frequency: the coupon a year, and the number of payments a year.
    payments: the number of payment dates left, maturity included.
    to_next: the time to the first of those dates, in coupon periods.
    simple_first_period: whether a broken period bears simple interest (US 31 CFR 356, Appendix B).
    unpaid_dates: how many of the dates a long first coupon passes over.
    first_coupon_periods: the periods of interest that the next coupon pays; 0 if sold ex-dividend.
    accrued_periods: the periods accrued, if not 1 − `to_next`; negative if sold ex-dividend.
    simple_years: the years to maturity, if the yield is a simple one over the bond's whole life.
    """

    coupon: float
    frequency: int
    payments: int
    to_next: float
    simple_first_period: bool = True
    unpaid_dates: int = 0
    first_coupon_periods: float = 1.0
    accrued_periods: float | None = None
    simple_years: float | None = None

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
        ex_dividend: date | None = None,
        day_count: str | None = None,
        yield_basis: str = COUPON,
    ) -> "Bond":
        """Make a bond from its dates, counting coupon dates back from maturity.

        Interest runs from `dated`, by default the settlement, to the `first_coupon`, by default the
        next coupon date. With neither, all coupons are regular. A settlement from the `ex_dividend`
        date on goes without the next coupon. `day_count` and `yield_basis` are as in a `Recipe`.
        """
        if maturity <= settlement:
            raise InputError(f"The maturity {maturity} is not after the settlement {settlement}.")
        count = _day_count(day_count, yield_basis)
        periods = count if count and count.measures_coupons else ACT_ACT
        payments, to_next = _periods_left(settlement, maturity, frequency, periods)
        bond = cls(
            coupon=coupon,
            frequency=frequency,
            payments=payments,
            to_next=to_next,
            simple_first_period=simple_first_period,
        )
        _, start, end = coupon_period(settlement, maturity, frequency)
        if (dated or first_coupon) and not (first_coupon and first_coupon <= settlement):
            dated = dated or settlement
            bond = _with_first_coupon(bond, settlement, maturity, dated, first_coupon, periods)
            start = dated if bond.first_coupon_periods != 1 else start
        if yield_basis == SIMPLE:
            # Japan's dealers leave out leap days, unless less than a year is left.
            usual = NO_LEAP if (maturity - settlement).days > 365 else ACT_365
            years = _years(settlement, maturity, count or usual)
            bond = _accruing(bond, start, settlement, count or ACT_365)
            bond = replace(bond, simple_years=years or (payments - 1 + to_next) / frequency)
        elif yield_basis == MONEY_MARKET and payments == 1:
            count = count if count and count.year_days else ACT_365
            bond = _accruing(bond, start, settlement, count)
            to_maturity = (_years(settlement, maturity, count) or 0) * frequency
            bond = replace(bond, to_next=to_maturity, simple_first_period=True)
        if ex_dividend and start < ex_dividend <= settlement and not bond.unpaid_dates:
            left = (_years(settlement, end, periods) or 0) * frequency or bond.to_next
            return replace(bond, first_coupon_periods=0.0, accrued_periods=-left)
        return bond

    @classmethod
    def zero(cls, years: float, frequency: int = 1) -> "Bond":
        """Make a bond with no coupons, whose yield compounds `frequency` times a year."""
        return cls(
            coupon=0.0,
            frequency=frequency,
            payments=1,
            to_next=years * frequency,
            simple_first_period=False,
        )

    @property
    def accrued_interest(self) -> float:
        """The interest accrued at settlement, per 100 of face value."""
        periods = max(1 - self.to_next, 0) if self.accrued_periods is None else self.accrued_periods
        return self.coupon / self.frequency * periods

    def price(self, yields: ArrayLike) -> Floats:
        """Return the clean price per 100 at each yield in percent."""
        rate = np.asarray(yields, dtype=np.float64) / 100 / self.frequency
        if years := self.simple_years:
            # yield = (coupon + (100 − price) / years) / price
            return np.asarray((100 + self.coupon * years) / (1 + rate * self.frequency * years))
        payment = self.coupon / self.frequency
        at_next_date = np.full(rate.shape, 100 + payment)
        for _ in range(self.payments - self.unpaid_dates - 1):
            at_next_date = payment + at_next_date / (1 + rate)
        at_next_date += payment * (self.first_coupon_periods - 1)
        at_next_date /= (1 + rate) ** self.unpaid_dates
        growth = 1 + rate * self.to_next if self.simple_first_period else (1 + rate) ** self.to_next
        return np.asarray(at_next_date / growth - self.accrued_interest)

    def yield_of(self, prices: ArrayLike) -> Floats:
        """Return the yield in percent at each clean price; NaN where no yield gives it."""
        price = np.asarray(prices, dtype=np.float64)
        if years := self.simple_years:
            positive = np.where(price > 0, price, np.nan)
            return np.asarray(100 * (self.coupon + (100 - positive) / years) / positive)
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


def _day_count(name: str | None, yield_basis: str) -> DayCount | None:
    if yield_basis not in (COUPON, SIMPLE, MONEY_MARKET):
        raise InputError(f"A bond with coupons has no yield called '{yield_basis}'.")
    if name is None:
        return None
    count = DAY_COUNTS.get(name)
    if not (count and count.serves_bonds(yield_basis)):
        raise InputError(f"The day count {name} is not modelled for a bond with coupons.")
    return count


def _years(start: date, end: date, count: DayCount) -> float | None:
    return count.days(start, end) / count.year_days if count.days and count.year_days else None


def _accruing(bond: Bond, start: date, settlement: date, count: DayCount) -> Bond:
    """Set the periods accrued since `start`. Under ACT/360 they stay actual/actual."""
    years = None if count is ACT_360 else _years(start, settlement, count)
    usual = 1 - bond.to_next if bond.accrued_periods is None else bond.accrued_periods
    return replace(bond, accrued_periods=usual if years is None else years * bond.frequency)


def _with_first_coupon(
    bond: Bond, settlement: date, maturity: date, dated: date, first: date | None, count: DayCount
) -> Bond:
    if dated > settlement:
        raise InputError(f"Interest starts on {dated}, after the settlement {settlement}.")
    from_dated, to_first_date = _periods_left(dated, maturity, bond.frequency, count)
    paid = coupons_from(first, maturity, bond.frequency) if first else from_dated
    length = to_first_date + from_dated - paid
    if paid > bond.payments or length == 1:
        return bond
    return replace(
        bond,
        unpaid_dates=bond.payments - paid,
        first_coupon_periods=length,
        accrued_periods=(to_first_date - bond.to_next) + (from_dated - bond.payments),
    )


def _periods_left(day: date, maturity: date, frequency: int, count: DayCount) -> tuple[int, float]:
    """The number of coupon dates after a day, and the time to the first of them, in periods."""
    dates, previous, following = coupon_period(day, maturity, frequency)
    if (gone := _years(previous, day, count)) is not None:
        return dates, 1 - gone * frequency
    return dates, (following - day) / (following - previous)
