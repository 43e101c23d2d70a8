"""A project's workbook: sheets for reading, a guide to the columns, and then every table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from core.auction.spelling import quantity_unit
from core.display.table import Column, Rows
from core.progress import Monitor
from core.project.subject import Subject
from core.project.tables import PROJECT_TABLES
from core.report.layout import BLUE
from core.results import units
from core.results.quantity import Quantity
from core.results.table import ResultTable, Row
from core.results.tables import TABLES
from core.storage._answer_sheet import add_answer_sheet
from core.storage._readable_sheets import ResultSheet, readable_sheets
from core.storage._shown_sheet import add_table_sheet
from core.storage.results import tables_of
from core.storage.workbook import workbook_bytes

# Scripts may open these whatever the study, so they are there, hidden, even when empty.
_ALWAYS_WRITTEN = frozenset(
    """summary auctions awards cells points steps bidders bidder_totals group_totals periods
    sensitivity equilibria overview_auctions overview_bidders overview_bids diagnostics
    common_value_fits common_value_profile common_value_parameters common_values two_models
    topup_counts topup independence affiliation slopes signals winnings elasticity scenarios
    what_ifs edits""".split()  # noqa: SIM905
)
_GUIDE_COLUMNS = [Column(title) for title in ("Sheet", "Column", "What it is", "Unit", "Meaning")]
_ENDS = (
    "In the forecast and the policies, “low” and “high” are the ends of the range. In the "
    "benchmarks they are the figure with all values at that end of their bands."
)
_SETTINGS = (
    ("", "The run's settings", "", "With the version, the import choices and the warnings."),
    ("name", "Setting", "", "Its key, as the command takes it."),
    ("value", "Value", "", "Empty where it was chosen anew for each auction."),
)


def results_workbook(subject: Subject, monitor: Monitor) -> bytes:
    tables = {n: rows for n, rows in tables_of(subject).items() if rows or n in _ALWAYS_WRITTEN}
    readable = readable_sheets(subject.study)

    def front(book: Any) -> None:
        add_answer_sheet(subject, book)
        for sheet in readable:
            add_table_sheet(book, sheet.name, sheet.contents, sheet.note)
        add_table_sheet(book, "Guide", _guide(subject, readable, tables))
        for each in book.worksheets():
            each.set_tab_color(BLUE)

    return workbook_bytes(tables, front, monitor)


def _guide(
    subject: Subject, readable: Sequence[ResultSheet], tables: Mapping[str, Sequence[Row]]
) -> Rows:
    """Explains each sheet and column. A row that names no column is about the whole sheet."""
    rows = [["", "", "Low and high", "", _ENDS]]
    for sheet in readable:
        rows.append([sheet.name, "", sheet.about, "", ""])
        rows += ([sheet.name, own.title, "", "", own.help] for own in sheet.contents[0] if own.help)
    rows += _guide_to_tables(subject, tables)
    return _GUIDE_COLUMNS, [*rows, *(["settings", *own] for own in _SETTINGS)]


def _guide_to_tables(subject: Subject, tables: Mapping[str, Sequence[Row]]) -> Iterator[list[str]]:
    described: list[tuple[ResultTable[Any], list[Quantity]]] = [
        *((each, each.columns_for(subject.study)) for each in TABLES.values()),
        *((each, each.columns_for(subject)) for each in PROJECT_TABLES),
    ]
    for table, columns in described:
        if rows := tables.get(table.name):
            yield [table.name, "", table.title, "", ""]
            for each in (own for own in columns if own.name in rows[0]):
                yield [table.name, each.name, each.title, _unit(each, subject), _meaning(each)]


def _meaning(quantity: Quantity) -> str:
    whole = quantity.percentile_of.help if quantity.percentile_of else ""
    codes = (
        f"{code}: {word}." for code, word in quantity.unit.words.items() if isinstance(code, str)
    )
    return " ".join(filter(None, [whole, quantity.help, *codes]))


def _unit(quantity: Quantity, subject: Subject) -> str:
    unit, quoting = quantity.unit, subject.study.book.quoting
    if unit.is_text:
        return "true or false" if unit is units.YES_OR_NO else "text"
    if unit.symbol == units.SHARE.symbol:
        return "fraction (0.01 is 1%)"
    price = "rate, %" if quoting.quote == "rate" else f"price per {quoting.price_unit:g}"
    return {
        units.BASIS_POINTS: "basis points",
        units.MONEY: "money, in the file's units",
        units.QUANTITY: quantity_unit(quoting) or "quantity, as in the file",
        **dict.fromkeys((units.PRICE, units.FINE_PRICE, units.PRICE_GAP), price),
        units.P_VALUE: "probability",
    }.get(unit, "number")
