"""Tells the user which columns of a table of bids were guessed, or may have been missed."""

from collections.abc import Sequence

from core.importing.findings import UNUSED_COLUMNS, Log, first_few
from core.importing.layout.rows import Body
from core.importing.layout.tables import SheetTable
from core.importing.sheet import column_letter
from core.importing.words.headers import ROLES, meaning


def report_guesses(body: Body, log: Log) -> None:
    table = body.table
    if table.has_periods:
        message = f"Each of {len(table.columns['price'])} periods is read as an auction of its own."
        log.add("note", message, table.sheet.place(), option="layout")
    if table.layout == "rows":
        _report_steps(table, log)
        _report_roles(table, log)
        return
    names = [table.headers[column] for column in table.columns["quantity"]]
    what = "bidders" if table.layout == "bidders across" else "prices"
    message = f"Read as a matrix, with {len(names)} {what} across the top: {first_few(names, 4)}."
    log.add("note", message, table.sheet.place(), option="layout")


def _report_steps(table: SheetTable, log: Log) -> None:
    headers, place = table.headers, table.sheet.place()
    prices, quantities = table.columns["price"], table.columns["quantity"]
    if len(prices) != len(quantities):
        message = f"{len(prices)} price and {len(quantities)} quantity columns do not make pairs."
        log.add("error", message, place)
    elif table.has_periods:
        return
    elif len(prices) > 1 and len(table.assignment.rivals.get("bidder", ())) == len(prices) - 1:
        if table.assignment.rivals["bidder"][0] > prices[0]:
            message = "Several tables stand side by side. Point out the columns of one of them."
            log.add("error", message, place, role="price")
    elif len({headers[column] for column in prices}) < len(prices):
        message = f"The {len(prices)} pairs of price and quantity columns are all read as bids."
        log.add("warning", message, place, role="price")

    def stem(column: int) -> str:
        return "".join(letter for letter in headers[column] if not letter.isdigit())

    stems = {stem(column) for column in prices if stem(column) != headers[column]}
    for column in table.open_columns():
        if stem(column) in stems and stem(column) != headers[column]:
            message = f"'{headers[column]}' looks like a further step, but is not read."
            log.add("warning", message, place, role="price", kind="steps that are not read")


def _report_roles(table: SheetTable, log: Log) -> None:
    headers, place = table.headers, table.sheet.place()
    for role, others in table.assignment.rivals.items():
        columns = [*table.columns[role], *others]
        names = " and ".join(f"'{headers[i]}' (column {column_letter(i)})" for i in columns)
        if role in ("price", "quantity"):
            may_be_periods = len(columns) > 2 or any(map(str.isdigit, headers[others[0]]))
            layout = "layout" if may_be_periods else None
            message = f"{names} could each be the {role}."
            log.add("question", message, place, role=role, option=layout)
        else:
            message = f"{names} could each be the {role}; the first is used."
            log.add("note", message, place, role=role)
    chosen = {role for role, _ in table.assignment.matched}
    for role, (column, *_) in table.columns.items():
        said = meaning(headers[column])
        is_plain = said.sure and said.role == role
        if not is_plain and role not in (*chosen, "split", "version", "convention"):
            message = f"'{headers[column]}' is read as: {ROLES[role].lower()}."
            log.add("note", message, place, role=role)


def report_unused(bodies: Sequence[Body], log: Log) -> None:
    for table in (body.table for body in bodies):
        headers = [table.headers[column] for column in table.idle_columns()]
        if named := ", ".join(f"'{header}'" for header in headers if header):
            log.add("note", f"These columns are not used: {named}.", kind=UNUSED_COLUMNS)
