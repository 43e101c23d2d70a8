"""Dates stored as text or as day counts, and the order that the rest of the file shows."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from core.importing.sheet import Cell, cell_text
from core.importing.words.vocabulary import month_number, words

ORDERS = ("dmy", "mdy", "ymd")
_TIME = re.compile(
    r"(?i)[ T,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?(?: ?Z|[-+]\d\d:?\d\d)?$"
)
_DIGITS = re.compile(r"(\d{1,4}) ?([-./ 년年]) ?(\d{1,2}) ?[-./ 월月] ?(\d{1,4}) ?[.일日]?")
_CLOCK = re.compile(
    r"(?i)(?:^|[ T])(\d{1,2})[:h](\d\d)(?::(\d\d))?(?:\.\d+)? ?([ap]m)?(?:Z|[-+]\d\d:?\d\d)?$"
)
# The year before each era's first: Japan's, and that of the Republic of China.
_ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "民國": 1911, "民国": 1911}
_ERA = re.compile(rf"(?:中華)?({'|'.join(_ERAS)}) ?(\d{{1,3}}|元)(?=[-./年])|(1[0-4]\d)(?=[-./年])")
_BUDDHIST_YEARS, _BUDDHIST_LEAD = range(2480, 2700), 543
_LINKING_WORDS = {"de", "del", "of", "st", "nd", "rd", "th", "er", "r"}
_WEEKDAYS = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DAY_COUNTS = (20_000, 80_000)


@lru_cache(maxsize=2**14)
def date_readings(text: str) -> Mapping[str, datetime]:
    """Return the moment that a text means, for each of the `ORDERS` in which it is a date."""
    clock, text = timedelta(), _WEEKDAYS.sub("", text.removeprefix("'"))
    if match := _TIME.search(text):
        hour, half = int(match[1]), (match[4] or "").lower()
        hour = hour % 12 + 12 * (half == "pm") if half else hour
        clock = timedelta(hours=hour, minutes=int(match[2]), seconds=int(match[3] or 0))
        text = text[: match.start()]
    if era := _ERA.match(text):
        year = _ERAS[era[1] or "民國"] + int((era[2] or era[3]).replace("元", "1"))
        text = f"{year}{text[era.end() :]}"
    found = {order: _date(*parts) for order, parts in _year_month_day(text).items()}
    return {order: day + clock for order, day in found.items() if day}


def from_number(number: float, from_1904: bool) -> datetime | None:
    """Read a number as a spreadsheet's count of days, or as a date written like 20250313."""
    if _DAY_COUNTS[0] < number < _DAY_COUNTS[1]:
        return (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(number)
    digits = f"{number:.0f}"
    return _date(digits[:4], digits[4:6], digits[6:]) if len(digits) == 8 else None


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and bool(date_readings(cell)))


def in_common_era(moment: date) -> date:
    """Correct a date whose Buddhist year a spreadsheet has taken for a year of the far future."""
    if moment.year not in _BUDDHIST_YEARS:
        return moment
    return moment.replace(year=moment.year - _BUDDHIST_LEAD, day=1) + timedelta(moment.day - 1)


def cell_moments(cells: Iterable[Cell]) -> dict[Cell, datetime]:
    """Map each cell that holds a date to its moment, read in the likeliest order."""
    cells = list(cells)
    order = possible_orders(cell for cell in cells if isinstance(cell, str))[0]
    texts = {cell: cell_text(cell) for cell in cells if isinstance(cell, str | date)}
    found = {cell: date_readings(text).get(order) for cell, text in texts.items()}
    return {cell: moment for cell, moment in found.items() if moment}


def time_of_day(cell: Cell) -> time | None:
    if isinstance(cell, datetime):
        return cell.time()
    if not (isinstance(cell, str) and (match := _CLOCK.search(cell))):
        return None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    hour = hour % 12 + 12 * (match[4].lower() == "pm") if match[4] else hour
    return time(hour % 24, minute, second) if hour <= 24 and max(minute, second) < 60 else None


def possible_orders(texts: Iterable[str]) -> list[str]:
    """Return the orders that read the most texts as dates. Orders that agree count as one."""
    dated = {text: date_readings(text) for text in texts if date_readings(text)}
    days = {order: [found[order] for found in dated.values() if order in found] for order in ORDERS}
    most = max(map(len, days.values()))
    orders = [order for order in ORDERS if len(days[order]) == most]
    if most == 0:
        return orders[:1]
    if "dmy" in orders and "mdy" in orders and not any(re.search(r"[-/]", text) for text in dated):
        orders.remove("mdy")
    # A two-digit year seldom comes first. It may, if that brings the dates much closer together.
    span = {order: max(days[order]) - min(days[order]) for order in orders}
    if orders[0] != "ymd" and "ymd" in orders and span["ymd"] * 5 >= span[orders[0]]:
        orders.remove("ymd")
    return list({tuple(days[order]): order for order in reversed(orders)}.values())[::-1]


def _year_month_day(text: str) -> dict[str, tuple[str, str, str]]:
    if match := _DIGITS.fullmatch(text):
        first, separator, middle, last = match.groups()
        if len(first) == 4 or separator in "년年":
            return dict.fromkeys(ORDERS, (first, middle, last))
        orders = {"dmy": (last, middle, first), "mdy": (last, first, middle)}
        return orders | {"ymd": (first, middle, last)}
    parts = [word for word in words(text) if word not in _LINKING_WORDS] if len(text) < 40 else []
    numbers = [word for word in parts if word.isdecimal()]
    months = [month_number(word) for word in parts if not word.isdecimal()]
    if len(numbers) != 2 or len(months) != 1 or months[0] is None:
        return {}
    year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return dict.fromkeys(ORDERS, (year, str(months[0]), day))


def _date(year: str, month: str, day: str) -> datetime | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    # Thirty-year bonds mature well after 2050.
    century = 0 if len(year) == 4 else 2000 if int(year) < 80 else 1900
    century -= _BUDDHIST_LEAD * (int(year) in _BUDDHIST_YEARS)
    try:
        moment = datetime(century + int(year), int(month), int(day))
    except ValueError:
        return None
    return moment if 1900 <= moment.year < 2200 else None
