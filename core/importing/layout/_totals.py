"""Rows that total the bids above them. A total is known by its label, or proven by adding up."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import product

from core.importing.findings import Log
from core.importing.layout.tables import SheetTable
from core.importing.sheet import Cell, cell_text
from core.importing.words.headers import KEY_ROLES
from core.importing.words.money_words import with_unit
from core.importing.words.numbers import cell_readings, is_figure, is_number
from core.importing.words.vocabulary import concepts


def amount_in(cell: Cell, reading: int) -> float:
    """Read a quantity with its unit. `reading` is 0 for a decimal point and 1 for a comma."""
    own = with_unit(cell) if isinstance(cell, str) and not is_number(cell) else None
    number = cell_readings(own[0] if own else cell)[reading] or 0.0
    return number * own[1].size if own and own[1] else number


@lru_cache(maxsize=2**16)
def names_total(text: str) -> bool:
    found = concepts(text)
    return bool(found) and bool({found[0], found[-1]} & {"total", "summary"})


def is_about_bids(label: str) -> bool:
    """Whether a label is about bids, as "Total bids received" is, and so is no firm's name."""
    return bool({"bid", "quantity", "awarded", "price", "yield", "auction"} & set(concepts(label)))


def proven_totals(
    table: SheetTable,
    is_bid: Mapping[int, bool],
    labels: Mapping[int, str],
    excluded: Collection[int],
    dropped: Collection[int],
) -> set[int]:
    """Find the rows whose quantity is the sum of whole runs of the bids just above them.

    `is_bid` has the table's rows in order. A row can be a total only if it is in `labels`, or
    has neither a price nor a name. A run starts after a gap, or where the names change.
    """
    cell, quantity = table.sheet.cell, table.columns["quantity"][0]
    name_columns = table.columns_of(*KEY_ROLES, "bidder")
    of_a_bid = table.columns_of("price") + name_columns
    bare = {row for row in is_bid if is_bid[row] and all(cell(row, i) is None for i in of_a_bid)}
    left_out = {*excluded, *dropped, *table.sheet.hidden_rows}
    found: set[int] = set()
    # The decimal mark is not settled yet, so either reading may prove a total.
    # A total may also count the rows that are dropped, or not.
    ways = product(range(2), {False, bool(dropped)})
    for reading, counts_dropped in ways if bare or labels else ():
        running, last_amount, last_row, last_names = 0.0, 0.0, -2, None
        sums_at_starts = set()
        for row in is_bid:
            amount = amount_in(cell(row, quantity), reading)
            fits = amount > 0 and round(running - amount, 4) in sums_at_starts
            if fits and (row in labels or (row in bare and amount != last_amount)):
                found.add(row)
            elif row in dropped and not counts_dropped:
                # A dropped row is no gap in its run.
                last_row += last_row == row - 1
            elif is_bid[row] or row in left_out:
                names = [cell(row, i) for i in name_columns]
                if row != last_row + 1 or (names != last_names and any(names)):
                    sums_at_starts.add(round(running, 4))
                running, last_amount, last_row, last_names = running + amount, amount, row, names
    return found


def bids_among_totals(
    table: SheetTable, labels: Mapping[int, str], proven: Collection[int], log: Log
) -> set[int]:
    """Find the rows that are bids although labelled as totals, and warn of each unproven row."""
    sheet, quantity = table.sheet, table.columns["quantity"][0]
    bidders = {
        label
        for row, label in labels.items()
        if row not in proven
        and _could_be_bid(table, row, label)
        and not is_about_bids(label)
        and (set(concepts(label)) != {"summary"} or labels.get(row + 1) == label)
    }
    bids = set()
    for row, label in labels.items():
        place, amount = sheet.place(row, quantity), sheet.cell(row, quantity)
        if label in bidders and _could_be_bid(table, row, label):
            message = f"'{label}' is read as a bidder, since its rows do not add up as totals."
            log.add("warning", message, sheet.place())
            bids.add(row)
        elif row not in proven and _could_be_bid(table, row, label):
            log.add("warning", f"'{label}' is read as a summary, not as a bidder.", place)
        elif row not in proven and is_number(amount) and "summary" not in concepts(label):
            message = f"The total {cell_text(amount)} is not the sum of the bids above it."
            log.add("warning", message, place, kind="totals that do not add up")
    return bids


def _could_be_bid(table: SheetTable, row: int, label: str) -> bool:
    cell = table.sheet.cell
    is_bidder = any(cell(row, i) == label for i in table.columns_of("bidder"))
    return is_bidder and all(is_figure(cell(row, i)) for i in table.columns_of("price", "quantity"))
