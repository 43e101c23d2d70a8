"""The dates of a bond's coupons, counted back from its maturity."""

import calendar
from datetime import date

from core.auction.conventions import is_month_end
from core.errors import InputError

_COUPON_FREQUENCIES = (1, 2, 4, 12)
_DAYS_OFF = 4


def coupon_period(day: date, maturity: date, frequency: int) -> tuple[int, date, date]:
    """The number of coupon dates after a day, and the two dates that it lies between."""
    if frequency not in _COUPON_FREQUENCIES:
        raise InputError(f"A bond pays 1, 2, 4 or 12 coupons a year, not {frequency}.")
    months, dates = 12 // frequency, 1
    while (previous := _months_before(maturity, dates * months)) > day:
        dates += 1
    return dates, previous, _months_before(maturity, (dates - 1) * months)


def coupons_from(first: date, maturity: date, frequency: int) -> int:
    """Count the coupons from the `first` to the maturity, both included."""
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
    """Go back whole months. From the last day of a month, that is the last day of another."""
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, last if is_month_end(day) else min(day.day, last))
