"""Reads a table of bids, checks the guesses against it, and looks at every column with no role."""

from collections.abc import Collection

from core.importing.findings import Log
from core.importing.layout.rows import Body, read_body
from core.importing.layout.tables import SheetTable, withdraw_role
from core.importing.meaning._headings import split_at_headings
from core.importing.meaning._hidden_totals import hidden_totals
from core.importing.meaning._roles_from_cells import (
    find_bond_columns,
    find_kind_column,
    take_amounts_as_noncompetitive,
)
from core.importing.meaning._splits import split_auctions
from core.importing.meaning._versions import superseded_rows
from core.importing.meaning._wrong_guesses import flag_constant_price, wrong_guess
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.dead_rows import dead_rows
from core.importing.meaning.filters import filtered_out
from core.importing.meaning.mixtures import refuse_mixtures
from core.importing.recipe import Recipe
from core.importing.words.headers import ROLES
from core.progress import Monitor


def read_vetted(
    table: SheetTable,
    excluded: Collection[int],
    recipe: Recipe,
    log: Log,
    monitor: Monitor,
    *,
    follows_another: bool,
) -> Body:
    """Read a table's rows until no guessed role is wrong, then drop those that do not count."""
    while True:
        take_amounts_as_noncompetitive(table, recipe)
        find_kind_column(table, recipe)
        body = read_body(table, excluded, recipe, of_rows := Log(), monitor)
        cells = BidCells(body, recipe)
        if (wrong := wrong_guess(cells)) is None:
            break
        header = table.headers[wrong.column]
        what = "bid" if wrong.role == "price" else ROLES[wrong.role].lower()
        message = f"'{header}' is not read as the {what}, since {wrong.problem}."
        log.add(wrong.severity, message, cells.place(wrong.column), role=wrong.role)
        withdraw_role(table, wrong.column, recipe)

    dropped: dict[int, str] = {}
    for step in (hidden_totals, filtered_out, dead_rows):
        monitor.check()
        if found := step(cells, log):
            dropped |= found
            cells = BidCells(body, recipe, dropped)
    # A total may leave out what is cancelled.
    if dropped and (found := hidden_totals(cells, log)):
        dropped |= found
        cells = BidCells(body, recipe, dropped)
    if dropped:
        body = read_body(table, excluded, recipe, of_rows := Log(), monitor, dropped)
        cells = BidCells(body, recipe)
    log.add_all(of_rows)
    body.follows_another = follows_another

    monitor.check()
    is_one_of_several = follows_another or body.next_header is not None
    find_bond_columns(cells)
    split_at_headings(cells, log, is_one_of_several=is_one_of_several)
    split_auctions(cells, log)
    monitor.check()
    body.drop(superseded_rows(cells, log), log)
    refuse_mixtures(cells, log)
    flag_constant_price(cells, log)
    return body
