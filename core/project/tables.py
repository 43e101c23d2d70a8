"""The result tables of scenarios, what-ifs and edits, which a project adds to its study's."""

from collections.abc import Iterator
from dataclasses import asdict

from core.auction.book import natural_order
from core.counterfactual.what_if import what_if
from core.project.subject import Subject
from core.results import units
from core.results.quantity import (
    AUCTION,
    AVERAGE_PRICE,
    BIDDER,
    GROUP,
    IS_CAPPED,
    REVENUE,
    SOLD,
    STOP_OUT,
    SUPPLY,
    Quantity,
)
from core.results.table import ResultTable, Row
from core.results.tables.comparisons import SUMMARY


def _scenario_records(subject: Subject) -> Iterator[Row]:
    for scenario in subject.scenarios:
        if scenario.study and len(subject.scenarios) > 1:
            # Scenarios may differ in their confidence level, so only the usual one is given.
            for record in SUMMARY.records(scenario.study):
                shared = {each.name: record[each.name] for each in SUMMARY.columns}
                yield {"scenario": scenario.name, **shared}


def _what_if_records(subject: Subject) -> Iterator[Row]:
    for result, change in subject.what_ifs:
        for outcome in what_if(result, change):
            yield {"auction": result.auction.name, **asdict(change), **asdict(outcome)}


def _edit_records(subject: Subject) -> Iterator[Row]:
    edits = subject.scenario.edits
    for name in sorted(edits.excluded_auctions, key=natural_order):
        yield {"edit": "exclude-auction", "auction": name}
    for name in sorted(edits.excluded_bidders, key=natural_order):
        yield {"edit": "exclude-bidder", "bidder": name}
    for line in edits.excluded_lines:
        yield {"edit": "exclude-line", **line._asdict()}
    for name in sorted(edits.groups, key=natural_order):
        yield {"edit": "group", "bidder": name, "group": edits.groups[name] or None}
    for name in sorted(edits.amounts, key=natural_order):
        yield {"edit": "amount", "auction": name, "quantity": edits.amounts[name]}


PROJECT_TABLES = (
    ResultTable(
        name="scenarios",
        title="Scenarios",
        columns=(Quantity("scenario", "Scenario", units.TEXT), *SUMMARY.columns),
        records=_scenario_records,
    ),
    ResultTable(
        name="what_ifs",
        title="What-ifs",
        columns=(
            *(AUCTION, SUPPLY, Quantity("reserve", "Reserve")),
            Quantity(
                "held",
                "Held fixed",
                units.TEXT,
                "The bids, or one end of the values bid truthfully.",
            ),
            *(STOP_OUT, AVERAGE_PRICE, SOLD, REVENUE),
            Quantity(
                "undersubscribed",
                "Undersubscribed",
                units.YES_OR_NO,
                "Whether bids fall short of the supply.",
            ),
            IS_CAPPED,
        ),
        records=_what_if_records,
    ),
    ResultTable(
        name="edits",
        title="Exclusions, groups and chosen amounts",
        columns=(
            *(Quantity("edit", "Edit", units.TEXT), AUCTION, BIDDER, Quantity("quote", "Quote")),
            *(Quantity("quantity", "Quantity", units.QUANTITY), GROUP),
        ),
        records=_edit_records,
    ),
)
