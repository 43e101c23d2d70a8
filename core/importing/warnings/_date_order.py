"""Auctions stand in a file in order of time, so a date that breaks the order is likely wrong."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta

from core.auction import Terms
from core.importing.findings import Log
from core.importing.steps.lines import Step

_FEWEST_DATES = 5
_WEEK, _YEAR = timedelta(weeks=1), timedelta(days=366)
_MOST_STRAYS = 0.2


def flag_dates(steps: Sequence[Step], terms: Mapping[str, Terms], log: Log) -> None:
    first: dict[date, Step] = {}
    for step in steps:
        if day := terms[step.auction].date:
            first.setdefault(day, step)
    days = list(first)
    if len(days) < _FEWEST_DATES:
        return
    for day, doubt in _doubts(days):
        message = f"The date {day} {doubt}"
        place = first[day].quantity_place._replace(column=None)
        log.add("warning", message, place, kind="dates out of order")


def _doubts(days: Sequence[date]) -> Iterator[tuple[date, str]]:
    if not _are_in_order(days) and _are_in_order([*map(_swapped, days)]):
        # A spreadsheet with foreign settings does this to days up to the 12th, and no others.
        for day in (day for day in days if day != _swapped(day)):
            yield day, f"may be {_swapped(day)}: with days and months swapped, all run in order."
        return
    strays = [day for place, day in enumerate(days) if _is_stray(days, place)]
    if len(strays) <= _MOST_STRAYS * len(days):
        for day in strays:
            yield day, "does not fit those around it. Is it mistyped?"


def _is_stray(days: Sequence[date], place: int) -> bool:
    day, before, after = days[place], days[max(place - 2, 0) : place], days[place + 1 : place + 3]
    if not (before and after):
        others = [other for other in days if other != day]
        gap = min(abs(day - other) for other in others)
        return gap > max(max(others) - min(others), _YEAR)
    # Lists of several securities start again from the earliest date, which is no fault.
    earlier, later = sorted((before[-1], after[0]))
    return _are_in_order([*before, *after]) and not earlier - _WEEK <= day <= later + _WEEK


def _are_in_order(days: Sequence[date]) -> bool:
    return list(days) in (sorted(days), sorted(days, reverse=True))


def _swapped(day: date) -> date:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day
