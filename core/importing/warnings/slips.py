"""Lines that can be read, but are probably not what was meant. The user decides."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta

import numpy as np

from core.auction import Quoting, Terms
from core.importing.findings import Log
from core.importing.layout.tables import SheetTable
from core.importing.sheet import Sheet, cell_text
from core.importing.steps.lines import Step
from core.importing.terms.quoting import are_near_par
from core.importing.words.vocabulary import words

_FACTORS = (10, 100, 1000, 10_000, 0.1, 0.01, 0.001, 0.0001)
_FEWEST_TO_COMPARE = 4
# Distances from the median quote, in spreads between the 30th and the 70th percentile.
_NEAR, _FAR = 5, 50
_LEAST_FAR, _FEWEST_FOR_HABITS = 0.08, 500
_HIGHEST_YIELD = 25
_PLAUSIBLE_COVER = (0.02, 200)
_FEWEST_DATES = 5
_WEEK, _YEAR = timedelta(weeks=1), timedelta(days=366)
_MOST_STRAYS = 0.2


def flag_slips(
    steps: Sequence[Step],
    terms: Mapping[str, Terms],
    quoting: Quoting,
    tables: Sequence[SheetTable],
    log: Log,
) -> None:
    sources = {table.sheet: table.source_columns() for table in tables}
    auctions: dict[str, list[Step]] = defaultdict(list)
    for step in steps:
        auctions[step.auction].append(step)
    priced = {name: [s for s in own if s.quote is not None] for name, own in auctions.items()}
    least_far = _least_far(priced.values())
    for name, own in auctions.items():
        _flag_prices(priced[name], least_far, log)
        _flag_duplicates(own, sources, log)
        if supply := terms[name].supply:
            _flag_quantities(name, own, supply, log)
    _flag_spellings(steps, log)
    _flag_strays(auctions, log)
    _flag_strangers(auctions, log)
    _flag_dates(steps, terms, log)

    quotes = [step.quote for step in steps[:10_000] if step.quote is not None]
    is_debt = any(each.days for each in terms.values())
    if quoting.quote == "price" and is_debt and 0 < max(quotes, default=0) < _HIGHEST_YIELD:
        message = "The bids are read as prices, of which the highest wins, but look like yields."
        log.add("warning", message, option="quote")
    elif quoting.quote == "price" and not quoting.per and are_near_par(steps):
        message = "Money is price times quantity, although the prices look like prices per 100."
        log.add("note", message, option="per")
    elif quoting.quote == "rate" and not quoting.per:
        message = "Money is rate times quantity. Per 100, it would be the interest for a year."
        log.add("note", message, option="per")


def _least_far(auctions: Iterable[Sequence[Step]]) -> float:
    """Return how far from the median a quote must be to be odd, as a share of the median.

    In a large book, what one line in a hundred does is the bidders' habit.
    """
    quotes = [np.array([step.quote for step in own], dtype=np.float64) for own in auctions if own]
    away = [abs(own / middle - 1) for own in quotes if (middle := np.median(own))]
    if sum(map(len, away)) < _FEWEST_FOR_HABITS:
        return _LEAST_FAR
    return max(_LEAST_FAR, 2 * float(np.quantile(np.concatenate(away), 0.99, method="lower")))


def _flag_prices(steps: Sequence[Step], least_far: float, log: Log) -> None:
    if len(steps) < _FEWEST_TO_COMPARE:
        return
    quotes = np.array([step.quote for step in steps], dtype=np.float64)
    low, middle, high = np.quantile(quotes, [0.3, 0.5, 0.7], method="nearest")
    spread = max(high - low, abs(middle) / 2000)
    # Where bids are as wide apart as they are large, no price is out of place.
    if spread == 0 or spread > abs(middle) / 20:
        return
    stands_out = np.abs(quotes - middle) > min(_FAR * spread, 0.8 * abs(middle))
    far = max(_FAR * spread, least_far * abs(middle))
    for index in np.flatnonzero(stands_out).tolist():
        quote, place = quotes[index], steps[index].price_place
        fits = [
            f for f in _FACTORS if abs(quote * f - middle) <= _NEAR * spread + 0.005 * abs(middle)
        ]
        start = f"The quote {cell_text(quote)} is far from the others, around {cell_text(middle)}"
        if fits:
            message = f"{start}; it looks off by a factor of {max(fits[0], 1 / fits[0]):g}."
            meant = float(f"{quote * fits[0]:.12g}")
            log.add("warning", message, place, suggestion=meant, kind="quotes off by a factor")
        elif abs(quote - middle) > far:
            log.add("warning", f"{start}.", place, kind="quotes far from the others")


def _flag_duplicates(steps: Sequence[Step], sources: Mapping[Sheet, list[int]], log: Log) -> None:
    """Warn of a bidder's identical lines, unless they are for different plants or accounts."""
    seen: dict[tuple[object, ...], Step] = {}
    for step in steps:
        sheet, row = step.quantities.sheet, step.quantities.rows[step.index]
        own = [sheet.cell(row, column) for column in sources[sheet]]
        first = seen.setdefault((step.bidder, step.quote, step.quantity, *own), step)
        if first is not step and first.quantity_place[:3] != step.quantity_place[:3]:
            message = (
                f"This line of {step.bidder} is a duplicate of the one at "
                f"{first.quantity_place.cell}; the two are added up."
            )
            log.add("warning", message, step.quantity_place, kind="duplicate lines")


def _flag_quantities(name: str, steps: Sequence[Step], supply: float, log: Log) -> None:
    cover = float(np.median([step.quantity for step in steps])) * len(steps) / supply
    demand = sum(step.quantity for step in steps) / supply
    if cover > _PLAUSIBLE_COVER[1] or demand < _PLAUSIBLE_COVER[0]:
        message = (
            f"Auction {name}: the bids come to {demand:.3g} times the supply. Are both in the "
            "same unit?"
        )
        log.add("warning", message, kind="bids out of scale with the supply")
        return
    for step in steps:
        if step.quantity > supply:
            message = (
                f"The quantity {cell_text(step.quantity)} is more than the whole supply, "
                f"{cell_text(supply)}."
            )
            log.add("warning", message, step.quantity_place, kind="quantities above the supply")


def _flag_spellings(steps: Sequence[Step], log: Log) -> None:
    first_step = {step.bidder: step for step in reversed(steps)}
    seen: dict[str, str] = {}
    for name in reversed(first_step):
        other = seen.setdefault(" ".join(words(name)) or name, name)
        if other != name:
            step = first_step[name]
            message = f"'{name}' and '{other}' are read as two bidders, but may be one."
            place = step.quantity_place._replace(column=None)
            log.add("warning", message, place, kind="bidders with like names")


def _flag_strangers(auctions: Mapping[str, Sequence[Step]], log: Log) -> None:
    """Warn of auctions that share no bidder, which may be one cut up by a number or a date."""
    bidders = [{step.bidder for step in own} for own in auctions.values()]
    are_apart = sum(map(len, bidders)) == len(set().union(*bidders))
    if are_apart and min(map(len, bidders)) == 1 and sum(map(len, bidders)) > 2:
        message = "No bidder is in two auctions, and one auction has one bidder. Are they all one?"
        log.add("warning", message, role="auction")


def _flag_strays(auctions: Mapping[str, Sequence[Step]], log: Log) -> None:
    """Warn of an auction of a single line, which a mistyped date or number would make."""
    if len(auctions) > 1 and max(map(len, auctions.values())) >= 10:
        for name, (step, *others) in auctions.items():
            if not others:
                message = f"This is the only line of auction {name}. Is that name mistyped?"
                place = step.quantity_place._replace(column=None)
                log.add("warning", message, place, kind="auctions of one line")


def _flag_dates(steps: Sequence[Step], terms: Mapping[str, Terms], log: Log) -> None:
    """Warn of dates that break the order of time in which files list their auctions."""
    first: dict[date, Step] = {}
    for step in steps:
        if day := terms[step.auction].date:
            first.setdefault(day, step)
    days = list(first)
    if len(days) < _FEWEST_DATES:
        return
    for day, doubt in _doubtful_dates(days):
        message = f"The date {day} {doubt}"
        place = first[day].quantity_place._replace(column=None)
        log.add("warning", message, place, kind="dates out of order")


def _doubtful_dates(days: Sequence[date]) -> Iterator[tuple[date, str]]:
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
