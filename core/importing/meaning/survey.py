"""Finds every table in the sheets, and decides which hold bids and which hold facts."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from core.importing.findings import Log
from core.importing.layout.blocks import Fact, facts_in_row
from core.importing.layout.rows import Body, read_body
from core.importing.layout.tables import SheetTable, find_table, table_at
from core.importing.meaning._roles_from_cells import (
    find_bond_columns,
    find_total_column,
    take_amounts_as_noncompetitive,
)
from core.importing.meaning._vetting import read_vetted
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.filters import check_choices
from core.importing.meaning.guesses import report_guesses
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Sheet, cell_text
from core.importing.words.headers import BID_ROLES, FACT_ROLES, KEY_ROLES, TRUTH_ROLES, option_role
from core.importing.words.hints import frequency_in, says
from core.importing.words.rule_words import LIMIT
from core.importing.words.vocabulary import concepts
from core.progress import Monitor

_BIDDER_ROLES = (
    *("group", "awarded", "topup_bid", "topup_awarded", "topup_entitlement"),
    *("noncompetitive", LIMIT, *TRUTH_ROLES),
)


@dataclass(eq=False, kw_only=True)
class Survey:
    """The sheets of an import, and the tables that were found on them."""

    sheets: list[Sheet] = field(default_factory=list)
    """All the sheets, read or not, with the user's corrections made."""
    tables: list[SheetTable] = field(default_factory=list)
    """All the tables that were found, used or not."""
    bids: list[Body] = field(default_factory=list)
    facts: list[Body] = field(default_factory=list)
    """The tables about auctions or bidders. A sheet of labelled values is a table of one row."""

    @property
    def bodies(self) -> list[Body]:
        """The tables of bids, followed by the tables of facts."""
        return self.bids + self.facts


def survey(sheets: Sequence[Sheet], recipe: Recipe, log: Log, monitor: Monitor) -> Survey:
    """Find the tables on the chosen sheets, give their columns roles, and sort their rows."""
    result = Survey(sheets=[_corrected(sheet, recipe) for sheet in sheets])
    found = {sheet: find_table(sheet, recipe) for sheet in _chosen(result.sheets, recipe, log)}
    missing = {sheet: _missing(table, recipe) for sheet, table in found.items() if table}
    plain = {
        s.file for s, table in found.items() if table and table.layout == "rows" and not missing[s]
    }
    unused = []
    for sheet, table in found.items():
        if table is not None:
            result.tables.append(table)
        if table and table.layout != "rows" and sheet.file in plain and not recipe.sheets:
            message = "This sheet is taken for a summary of the bids, and not read."
            log.add("note", message, sheet.place(), option="sheets")
            log.leave_out(sheet.place(), "a summary")
        elif table is not None and not missing[sheet]:
            _read_tables(table, result, recipe, log, monitor)
        elif table is not None and _holds_facts(table, recipe):
            result.facts.append(read_body(table, _excluded(sheet, recipe), recipe, log, monitor))
        elif len(missing.get(sheet, ())) != 1 and (body := _labelled_values(sheet, recipe)):
            result.facts.append(body)
        else:
            unused.append(sheet)
            log.leave_out(sheet.place(), "no table of bids or facts")

    _check_choices_found(result, recipe, log)
    if not result.bids and not log.stopped:
        _explain_no_bids(result, recipe, log)
    for sheet in unused if result.bids else ():
        _check_nothing_lost(found[sheet], sheet, result, recipe, log)
    for body in result.bids:
        report_guesses(body, log)
    for body in result.facts:
        _share_keys(body.table, result.bids)
        _match_security(body, result.bids)
        if body.table.columns:
            find_bond_columns(BidCells(body, recipe))
    if result.bids:
        cells = [BidCells(body, recipe, with_dropped=True) for body in result.bodies]
        check_choices(cells, result.sheets, recipe, log)
    return result


def _share_keys(table: SheetTable, bids: Sequence[Body]) -> None:
    """Let a column that tells the bids' auctions apart do so in a table of facts too."""
    for role in ("security", "split"):
        headers = {b.table.headers[i].casefold() for b in bids for i in b.table.columns_of(role)}
        own = [i for i, header in enumerate(table.headers) if header.casefold() in headers]
        if own and role not in table.columns:
            table.columns[role] = own


def _match_security(facts: Body, bids: Sequence[Body]) -> None:
    """Of columns such as "Tenor" and "ISIN", make the security the one with the bids' names."""

    def names(body: Body, column: int) -> set[str]:
        return set(map(cell_text, body.table.sheet.column(column, body.rows))) - {""}

    table, columns = facts.table, facts.table.columns
    known = {name for b in bids for i in b.table.columns_of("security") for name in names(b, i)}
    if not known or len(own := columns.get("security", [])) != 1 or names(facts, own[0]) & known:
        return
    others = (*table.assignment.rivals.get("security", ()), *columns.get("tenor", ()))
    fitting = [column for column in others if names(facts, column) & known]
    if says(table.headers[own[0]], "tenor"):
        columns["tenor"] = columns.pop("security")
    if fitting:
        columns["security"] = fitting[:1]


def _corrected(sheet: Sheet, recipe: Recipe) -> Sheet:
    rows = None
    for change in recipe.corrections:
        is_here = (change.checksum, change.sheet) == (sheet.checksum, sheet.name)
        if is_here and change.column is not None and change.row < len(sheet.rows):
            rows = rows or list(sheet.rows)
            cells: list[Cell] = list(rows[change.row])
            cells += [None] * min(change.column + 1 - len(cells), 10_000)
            cells[min(change.column, len(cells) - 1)] = change.value
            rows[change.row] = cells if any(cell is not None for cell in cells) else ()
    return sheet if rows is None else replace(sheet, rows=rows)


def _excluded(sheet: Sheet, recipe: Recipe) -> set[int]:
    return {
        change.row
        for change in recipe.corrections
        if (change.checksum, change.sheet, change.column) == (sheet.checksum, sheet.name, None)
    }


def _chosen(sheets: Sequence[Sheet], recipe: Recipe, log: Log) -> list[Sheet]:
    wanted = {name.strip().casefold(): name for name in recipe.sheets}
    chosen, seen = [], set()
    for sheet in sheets:
        names = {sheet.name.strip().casefold(), sheet.title.casefold()}
        seen |= names
        if names & set(wanted) if wanted else not sheet.hidden:
            chosen.append(sheet)
            continue
        log.leave_out(sheet.place(), "not chosen" if wanted else "a hidden sheet")
        if not wanted:
            log.add("note", "This sheet is hidden, and not read.", sheet.place(), option="sheets")
    for name in (wanted[folded] for folded in wanted if folded not in seen):
        there = ", ".join(f"'{sheet.name}'" for sheet in sheets if sheet.name)
        advice = f"The sheets are {there}." if there else "A text file has no sheets."
        log.add("error", f"There is no sheet called '{name}'. {advice}")
    return chosen


def _missing(table: SheetTable, recipe: Recipe) -> list[str]:
    """Return the roles of a bid that neither the table nor the facts above it give."""
    stated = {
        fact.role for row in table.rows_above() for fact in facts_in_row(table.sheet, row, recipe)
    }
    return [role for role in BID_ROLES if not table.has(role) and role not in stated]


def _read_tables(
    table: SheetTable, result: Survey, recipe: Recipe, log: Log, monitor: Monitor
) -> None:
    sheet, excluded = table.sheet, _excluded(table.sheet, recipe)
    above = find_table(replace(sheet, rows=sheet.rows[: table.header_rows.start]), recipe)
    if above and recipe.header_row is None and _holds_facts(above, recipe):
        body = read_body(above, excluded, recipe, Log(), monitor)
        if sum(body.is_bid) > 1 and set(above.columns) & set(table.columns):
            result.facts.append(body)
            table.start = body.end
    while True:
        follows = any(each.table.sheet is sheet for each in result.bids[-1:])
        body = read_vetted(table, excluded, recipe, log, monitor, follows_another=follows)
        result.bids.append(body)
        if (row := body.next_header) is None:
            return
        table = table_at(sheet, range(row, row + 1), body.end, recipe)
        result.tables.append(table)
        if missing := _missing(table, recipe):
            message = f"Another table starts here. It has no {missing[0]} column, and is not read."
            log.add("warning", message, sheet.place(row))
            for below in range(body.end, len(sheet.rows)):
                if sheet.rows[below]:
                    log.leave_out(sheet.place(below), "below the table")
            return


def _holds_facts(table: SheetTable, recipe: Recipe) -> bool:
    """Whether a table is about auctions or bidders. Its roles are changed to suit that."""
    columns, name = table.columns, table.sheet.name
    if "bidder" in columns and ("topup" in concepts(name) or says(name, "option")):
        _take_as_option(table, recipe)
    if {"bidder", "quantity"} <= set(columns) and "price" not in columns:
        title = set(concepts(name))
        if "topup" in title:
            columns["topup_bid"] = columns.pop("quantity")
            if "awarded" in columns:
                columns["topup_awarded"] = columns.pop("awarded")
        elif "noncompetitive" in title:
            columns["noncompetitive"] = columns.pop("quantity")
    if "bidder" in columns:
        if "price" in columns or "quantity" in columns:
            return False
        take_amounts_as_noncompetitive(table, recipe)
        return any(role in columns for role in _BIDDER_ROLES)
    if not any(role in columns for role in KEY_ROLES) or set(BID_ROLES[1:]) <= set(columns):
        return False
    for role in ("price", "quantity"):
        columns.pop(role, None)
    find_total_column(table, recipe)
    table.layout = "rows"
    return len(columns) > 1


def _take_as_option(table: SheetTable, recipe: Recipe) -> None:
    """Give roles to "Entitlement" and "Taken up", on a sheet named after the top-up option."""
    columns = table.columns
    chosen = {*table.columns_of(*recipe.columns), *table.ignored}
    for column, header in enumerate(table.headers):
        role = option_role(header)
        if role and role not in (*columns, *recipe.columns) and column not in chosen:
            for other in [each for each, own in columns.items() if column in own]:
                del columns[other]
            columns[role] = [column]


def _labelled_values(sheet: Sheet, recipe: Recipe) -> Body | None:
    facts: dict[str, Fact] = {}
    for row in islice(sheet.filled_rows(), 100):
        for fact in facts_in_row(sheet, row, recipe):
            is_prose = not any(map(str.isdigit, cell_text(fact.cell))) and fact.role != "format"
            is_prose &= not (fact.role == "frequency" and frequency_in(cell_text(fact.cell)))
            if fact.role in (*FACT_ROLES, "maturity") and not is_prose:
                facts.setdefault(fact.role, fact)
    if not facts:
        return None
    table = table_at(sheet, range(0), 0, Recipe())
    return Body(table=table, rows=[0], is_bid=[True], facts=[facts])


def _check_choices_found(result: Survey, recipe: Recipe, log: Log) -> None:
    matched = {pair for table in result.tables for pair in table.assignment.matched}
    stated = {role for body in result.bodies for each in body.facts for role in each}
    for role, names in recipe.columns.items():
        for name in names:
            if (role, name) not in matched and role not in stated and result.tables:
                table = max(result.tables, key=lambda table: len(table.columns))
                message = f"There is no column '{name}' for the {role}. {table.listing()}"
                log.add("error", message, table.sheet.place())


def _explain_no_bids(result: Survey, recipe: Recipe, log: Log) -> None:
    if not result.tables:
        message = "No table of bids was found: no row names a bidder, a price and a quantity."
        log.add("error", message, result.sheets[0].place(), option="header_row")
        return
    table = min(result.tables, key=lambda table: len(_missing(table, recipe)))
    row = table.header_rows.start if table.header_rows else None
    for index, role in enumerate(_missing(table, recipe)):
        message = f"The {role} column is missing. {'' if index else table.listing()}".strip()
        log.add("error", message, table.sheet.place(row), role=role)


def _check_nothing_lost(
    table: SheetTable | None, sheet: Sheet, result: Survey, recipe: Recipe, log: Log
) -> None:
    """Report an unread sheet, unless it looks like mere notes beside sheets that were read."""
    missing = _missing(table, recipe) if table else list(BID_ROLES)
    file_is_used = any(body.table.sheet.file == sheet.file for body in result.bodies)
    if not file_is_used or len(missing) == 1 or recipe.sheets:
        message = f"It is not read, since it has no {missing[0]} column."
        log.add("warning" if file_is_used else "error", message, sheet.place(), role=missing[0])
    elif table and any(role in table.columns for role in (*KEY_ROLES, "bidder")):
        message = f"This sheet is not read, since no use is known for it. {table.listing()}"
        log.add("note", message, sheet.place())
