"""All of one day's auctions, side by side."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.desk.record import Record
from core.desk.scorecard import ScorePeriod, periods_of
from core.display.desk._unusual import UNUSUAL_MARK
from core.display.desk.auction_report import AuctionReport, auction_description, auction_report
from core.display.desk.issuance import MAIN, issuance_sentences, issuance_table
from core.display.desk.measures import known_measures
from core.display.table import Column, Rows, without_empty_columns
from core.drawing.dates import date_text
from core.results.auction import AuctionResult
from core.settings.base import BaseSettings
from core.text.numbers import span
from core.text.words import shortened

_SIDE_BY_SIDE = 3
_LONGEST_NAME = 24
_LEFT_OUT = ("concentration",)


class DayReport(NamedTuple):
    title: str
    dateline: str
    sentence: str
    auctions: dict[str, AuctionReport]
    """Each auction's own report, by a short name."""
    tables: list[Rows]
    notes: list[str]


class YearSoFar(NamedTuple):
    title: str
    table: Rows
    sentence: str


def day_report(
    record: Record, places: Sequence[int], settings: BaseSettings, results: Sequence[AuctionResult]
) -> DayReport:
    """Report on the auctions at these places in the record, which share a date."""
    auctions = [record.auctions[each] for each in places]
    is_by_tenor = len({each.tenor for each in auctions}) == len(auctions)
    names = [each.tenor if is_by_tenor else each.name for each in auctions]
    short = [shortened(each, _LONGEST_NAME) for each in names]
    names = short if len(set(short)) == len(short) else names
    reports = [auction_report(record, each, settings, results) for each in places]
    date, by_name = auctions[0].terms.date, dict(zip(names, reports, strict=True))
    assert date is not None
    counts = sorted({each.peers for each in reports} - {0})
    peers = f"the {span(map(str, counts[:1] + counts[-1:]))} before it of its tenor"
    notes = [f"“Usual” is the median of an auction's peers: {peers}."] if counts else []
    each_is = (
        f"{name}: {auction_description(own)}" for name, own in zip(names, auctions, strict=True)
    )
    return DayReport(
        title=f"Auctions of {date_text(date)}",
        dateline="  ·  ".join(each_is) * (len(places) <= _SIDE_BY_SIDE),
        sentence=issuance_sentences(record, ScorePeriod("", places))[0],
        auctions=by_name,
        tables=list(_tables(record, by_name)),
        notes=list(dict.fromkeys([*notes, *(note for each in reports for note in each.notes)])),
    )


def year_so_far(record: Record, place: int) -> YearSoFar | None:
    """Sum up the year's issuance to this auction's day; `None` if that day is all there is."""
    year = next(each for each in periods_of(record, "year") if place in each.auctions)
    places = [each for each in year.auctions if record.days[each] <= record.days[place]]
    if len(places) <= len(record.of_day(place)):
        return None
    period = ScorePeriod(year.name, places)
    table = issuance_table(record, [period], (*MAIN[1:], "option_taken"))
    said = f"In {year.name} up to this day, {issuance_sentences(record, period)[0]}"
    return YearSoFar(f"Issuance in {year.name}, up to this day", table, said) if table[1] else None


def _tables(record: Record, reports: dict[str, AuctionReport]) -> Iterator[Rows]:
    measures = [each for each in known_measures(record) if each.name not in _LEFT_OUT]
    names = list(reports)
    for start in range(0, len(names), _SIDE_BY_SIDE):
        columns, rows = [Column("Figure")], [[each.title] for each in measures]
        for name in names[start : start + _SIDE_BY_SIDE]:
            columns += [Column(name, str), Column("Usual", str)]
            found = {each.measure.name: each for each in reports[name].ranked}
            for row, measure in zip(rows, measures, strict=True):
                own = found.get(measure.name)
                if own is None:
                    row += ["", ""]
                else:
                    mark = f"{UNUSUAL_MARK} " * own.is_unusual
                    row += [mark + measure.cell(own.value), measure.cell(own.median)]
        yield without_empty_columns(columns, [row for row in rows if any(row[1:])] or rows)
