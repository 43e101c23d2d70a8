"""Tells the user which columns of a table of bids were guessed, or may have been missed."""

from core.importing._rows import Body
from core.importing._words import concepts
from core.importing.findings import Log
from core.importing.headers import ROLES, meaning
from core.importing.sheet import cell_text, column_letter
from core.importing.tables import Table


def report_guesses(body: Body, log: Log) -> None:
    table = body.table
    if table.layout == "rows":
        _report_steps(table, log)
        _report_roles(table, log)
        _report_withdrawn(body, log)
        return
    names = [table.headers[column] for column in table.columns["quantity"]]
    listed = ", ".join(names[:4] + (["…"] if len(names) > 4 else []))
    what = "bidders" if table.layout == "bidders across" else "prices"
    message = f"Read as a matrix, with {len(names)} {what} across the top: {listed}."
    log.add("note", message, table.sheet.place(), option="layout")


def _report_steps(table: Table, log: Log) -> None:
    headers, place = table.headers, table.sheet.place()
    prices, quantities = table.columns["price"], table.columns["quantity"]
    if len(prices) != len(quantities):
        message = f"{len(prices)} price and {len(quantities)} quantity columns do not make pairs."
        log.add("error", message, place)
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
    for column in table.unused_columns():
        if stem(column) in stems and stem(column) != headers[column]:
            message = f"'{headers[column]}' looks like a further step, but is not read."
            log.add("warning", message, place, role="price", kind="steps that are not read")


def _report_roles(table: Table, log: Log) -> None:
    headers, place = table.headers, table.sheet.place()
    for role, others in table.assignment.rivals.items():
        columns = [*table.columns[role], *others]
        names = " and ".join(f"'{headers[i]}' (column {column_letter(i)})" for i in columns)
        if role in ("price", "quantity"):
            log.add("question", f"{names} could each be the {role}.", place, role=role)
        else:
            message = f"{names} could each be the {role}; the first is used."
            log.add("note", message, place, role=role)
    chosen = {role for role, _ in table.assignment.matched}
    for role, (column, *_) in table.columns.items():
        said = meaning(headers[column])
        if role not in chosen and not (said.sure and said.role == role):
            message = f"'{headers[column]}' is read as: {ROLES[role].lower()}."
            log.add("note", message, place, role=role)


def _report_withdrawn(body: Body, log: Log) -> None:
    sheet = body.table.sheet
    rows = [row for row, is_bid in zip(body.rows, body.is_bid, strict=True) if is_bid]
    for column in body.table.unused_columns():
        cells = [sheet.cell(row, column) for row in rows]
        words = {cell for cell in set(cells) if isinstance(cell, str) and cell[:1].isalpha()}
        marks = {word for word in words if len(word) < 20 and "withdrawn" in concepts(word)}
        for row, cell in zip(rows, cells, strict=True) if marks else ():
            if cell in marks:
                message = f"This row is marked '{cell_text(cell)}', but is read as a bid."
                log.add("warning", message, sheet.place(row, column), kind="withdrawn bids")
