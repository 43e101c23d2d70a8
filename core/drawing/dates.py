"""Dates on an axis, which counts days from 1970, and in words."""

import datetime
import math
from collections.abc import Iterator

_EPOCH = datetime.date(1970, 1, 1).toordinal()
# Not `strftime`'s, which follow the computer's language once Qt has started.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_STEPS_IN_DAYS = 1, 2, 7, 14
_STEPS_IN_MONTHS = 1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12000, 120000
_DAYS_IN_MONTH = 30.44
_FIRST_MONDAY = 4


def day_number(date: datetime.date) -> float:
    return float(date.toordinal() - _EPOCH)


def date_at(day: float) -> datetime.date:
    """The date of this day number, or the nearest that the calendar has."""
    return datetime.date.fromordinal(
        min(max(round(day) + _EPOCH, 1), datetime.date.max.toordinal())
    )


def month_text(date: datetime.date) -> str:
    return f"{_MONTHS[date.month - 1]} {date.year}"


def date_text(date: datetime.date, *, with_year: bool = True) -> str:
    """Writes a date as "3 Mar 2026"."""
    return f"{date.day} {month_text(date) if with_year else _MONTHS[date.month - 1]}"


def date_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    """At most `most` ticks with their labels, on whole days, Mondays, months or years."""
    least_step = (high - low) / max(most - 1, 1)
    if step := next((each for each in _STEPS_IN_DAYS if each >= least_step), None):
        first = math.ceil((low - _FIRST_MONDAY) / step) * step + _FIRST_MONDAY
        days = range(first, math.floor(high) + 1, step)
        return [(float(day), date_text(date_at(day))) for day in days]
    fitting = (each for each in _STEPS_IN_MONTHS if each * _DAYS_IN_MONTH >= least_step)
    months = next(fitting, _STEPS_IN_MONTHS[-1])
    return [
        (day_number(date), month_text(date) if months < 12 else str(date.year))
        for date in _month_starts(date_at(low), date_at(high), months)
        if low <= day_number(date) <= high
    ]


def _month_starts(first: datetime.date, last: datetime.date, step: int) -> Iterator[datetime.date]:
    start, end = (12 * each.year + each.month - 1 for each in (first, last))
    for month in range(math.ceil(start / step) * step, end + 1, step):
        yield datetime.date(month // 12, month % 12 + 1, 1)
