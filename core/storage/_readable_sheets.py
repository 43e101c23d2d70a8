"""The workbook's sheets for people to read, which come before the tables for scripts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.auction.book import in_order_of_time
from core.auction.formats import FORMATS, format_named
from core.desk.alike import alike_in
from core.desk.record import record_of
from core.desk.scorecard import periods_of, scorecards
from core.display.alike import CAUTION, pairs_table
from core.display.auctions import auction_table
from core.display.checks import study_checks
from core.display.desk.issuance import issuance_table
from core.display.desk.scorecard import scorecard_table
from core.display.incidence import bidders_table
from core.display.policies import (
    POLICY_LEAVES_OUT,
    by_policy,
    formats_under,
    policy_answer,
    policy_title,
)
from core.display.shown_tables import in_yields, shown_rows
from core.display.table import Column, Rows, without_empty_columns
from core.results.desk import estimated_shading
from core.results.quantity import (
    AUCTION,
    AVERAGE_PRICE,
    BIDDER,
    DATE,
    FORMAT,
    NOTE,
    REVENUE,
    SECURITY,
    STOP_OUT,
    SUPPLY,
    TENOR,
)
from core.results.tables.alike import ALIKE_PAIRS
from core.results.tables.comparisons import auction_record
from core.results.tables.desk import ISSUANCE, SCORECARD
from core.results.tables.overview import OVERVIEW_AUCTIONS, OVERVIEW_BIDDERS
from core.study import Study
from core.text.words import capitalised

_BENCHMARK = (
    "Gains are from truthful bids at a uniform price, which is a benchmark and no forecast. "
    "“From” and “to” are the two ends of the value bands."
)


class ResultSheet(NamedTuple):
    """A table for people to read, with a sentence `about` it for the guide."""

    name: str
    """The name must differ from every result table's by more than case, which Excel ignores."""
    about: str
    contents: Rows
    note: str = ""


def readable_sheets(study: Study) -> list[ResultSheet]:
    sheets = (
        ResultSheet(
            "Other terms", "Each policy under each format.", _policies(study), POLICY_LEAVES_OUT
        ),
        ResultSheet(
            "By auction", "Each auction's outcome and benchmark.", _auctions(study), _BENCHMARK
        ),
        ResultSheet("By bidder", "Each bidder over all auctions.", _bidders(study), _BENCHMARK),
        ResultSheet(
            ISSUANCE.title, "Each tenor in each period, the latest first.", _issuance(study)
        ),
        ResultSheet(
            SCORECARD.title, "Each dealer in each period, the latest first.", _scorecard(study)
        ),
        ResultSheet(
            ALIKE_PAIRS.title, "The pairs of dealers that stand out.", _alike(study), CAUTION
        ),
        ResultSheet("Checks", "What to know before trusting it, the worst first.", _checks(study)),
    )
    return [sheet for sheet in sheets if sheet.contents[1]]


def _policies(study: Study) -> Rows:
    parts, cautions = [], {}
    for effects in by_policy(study.forecast) if study.forecast else ():
        name, said = policy_title(effects[0], study.book), policy_answer(effects[0], study.book)
        columns, rows = formats_under(effects, study.book)
        parts.append((name, (columns, rows or [[]])))
        cautions[name] = " ".join(each.text for each in said.checks) if rows else said.figures
    columns, rows = _stacked(Column("Policy"), parts)
    rows = [[*row, cautions[row[0]]] for row in rows]
    return without_empty_columns([*columns, Column("Cautions")], rows)


def _auctions(study: Study) -> Rows:
    results = in_order_of_time(study.results, lambda result: result.auction.terms.date)
    described = {row[AUCTION.name]: row for row in OVERVIEW_AUCTIONS.records(study)}
    records = [auction_record(each) | described[each.auction.name] for each in results]
    labels = {name: format_named(name).label for name in FORMATS}
    records = [each | {FORMAT.name: labels.get(each[FORMAT.name])} for each in records]
    tail = "tail_bp" if record_of(study.book).gauge.in_points else "tail"
    measures = map(OVERVIEW_AUCTIONS.__getitem__, ("bidders", "cover", tail))
    quantities = [
        AUCTION,
        DATE,
        *[TENOR] * any(each.tenor != each.terms.security for each in study.book.auctions),
        SECURITY,
        FORMAT,
        SUPPLY,
        STOP_OUT,
        AVERAGE_PRICE,
        *measures,
        REVENUE,
    ]
    auctions = study.book.auctions
    outcomes = shown_rows(
        quantities, records, auctions[0], compact=True, in_yields=in_yields(auctions)
    )
    gains = auction_table(results, [True] * len(results), brief=True)
    return _joined(_joined(outcomes, gains), shown_rows([AUCTION, NOTE], records))


def _bidders(study: Study) -> Rows:
    """Lists each bidder's habits and gains, with the largest winners first."""
    auction, records = study.book.auctions[0], OVERVIEW_BIDDERS.records(study)
    quantities = [BIDDER, *map(OVERVIEW_BIDDERS.__getitem__, ("auctions", "participation"))]
    quantities += map(OVERVIEW_BIDDERS.__getitem__, ("demand_share", "award_share", "success"))
    ranked = sorted(records, key=lambda r: -np.nan_to_num(r["award_share"]) * r["auctions"])
    habits = shown_rows(quantities, ranked, auction, compact=True)
    totals = study.bidder_totals
    return _joined(habits, bidders_table(totals, BIDDER, auction)) if totals else habits


def _issuance(study: Study) -> Rows:
    record = record_of(study.book)
    return issuance_table(record, periods_of(record, study.settings.scorecard_period)[::-1])


def _scorecard(study: Study) -> Rows:
    record, settings = record_of(study.book), study.settings
    shading = estimated_shading(record, study.results)
    parts = [
        (period.name, scorecard_table(record, scores, settings))
        for period, scores in reversed(scorecards(record, settings, shading))
    ]
    return _stacked(Column("Period"), parts)


def _alike(study: Study) -> Rows:
    found = alike_in(study.book)
    return pairs_table(found, found.flagged)


def _checks(study: Study) -> Rows:
    columns = [
        Column("Standing", help="Serious, a caution, or passed."),
        Column("Finding"),
        Column("Bears on", help="The figures that it puts in doubt, or supports."),
    ]
    checks = study_checks(study)
    return columns, [[f"{c.mark} {c.standing}", c.text, capitalised(c.subject)] for c in checks]


def _stacked(first: Column, parts: Sequence[tuple[str, Rows]]) -> Rows:
    """Stacks tables, each with its name in the `first` column. A table may lack some columns."""
    every = {each.title: each for _, (columns, _) in parts for each in columns}
    rows = []
    for name, (columns, own) in parts:
        for row in own:
            found = {each.title: value for each, value in zip(columns, row, strict=True)}
            rows.append([name, *(found.get(t, _nothing(each)) for t, each in every.items())])
    return [first, *every.values()], rows


def _joined(left: Rows, right: Rows) -> Rows:
    """Joins two tables on their first columns. A column that both have is taken from the left."""
    titles = {each.title for each in left[0]}
    kept = [place for place, each in enumerate(right[0]) if each.title not in titles]
    found = {row[0]: [row[place] for place in kept] for row in right[1]}
    added = [right[0][place] for place in kept]
    blank = list(map(_nothing, added))
    return [*left[0], *added], [[*row, *found.get(row[0], blank)] for row in left[1]]


def _nothing(column: Column) -> float | str:
    return math.nan if column.spell else ""
