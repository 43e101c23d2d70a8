"""Rows become the steps of bids."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from core.importing.findings import Log
from core.importing.layout.fields import Bad, Field
from core.importing.meaning.dead_rows import STRUCK
from core.importing.parsing.records import Records, checked_value, sheet_label
from core.importing.parsing.values import NONCOMPETITIVE
from core.importing.recipe import Recipe
from core.importing.sheet import Place, cell_text
from core.importing.words.headers import OTHER_BID_ROLES
from core.importing.words.vocabulary import concepts
from core.progress import Monitor

_ROWS_BETWEEN_CHECKS = 5_000


@dataclass(slots=True, eq=False)
class Step:
    """A bid line that knows its cells. Without a quote it is non-competitive, or a top-up."""

    auction: str
    bidder: str
    quote: float | None
    quantity: float
    is_topup: bool
    prices: Field
    quantities: Field
    index: int

    @property
    def price_place(self) -> Place:
        return self.prices.place(self.index)

    @property
    def quantity_place(self) -> Place:
        return self.quantities.place(self.index)


def read_steps(records: Records, recipe: Recipe, log: Log, monitor: Monitor) -> list[Step]:
    """Make a step of each price and quantity, and report the cells that a step cannot use."""
    body, fields = records.body, records.fields
    table, quantities = body.table, fields["quantity"]
    in_matrix, count = table.layout != "rows", len(quantities)
    are_across = table.layout == "bidders across"
    prices = fields["price"] * (count if are_across else 1)
    if are_across:
        bidders = [[column.values[0]] * len(body.rows) for column in fields["bidder"] if body.rows]
    else:
        bidders = [records.texts("bidder")] * count
    kinds = fields.get("kind", [None])[0]
    other_bids = [c for role in OTHER_BID_ROLES for c in fields.get(role, ()) if not c.from_block]
    struck = set() if recipe.struck_rows == "keep" else table.sheet.struck
    # A bidder leaves empty the periods in which it does not bid.
    roles = ("price", "quantity") if table.has_periods else ()
    of_periods = [fields[role][0] for role in roles if len(set(table.columns[role])) > 1]
    _check_row_lengths(records, log)

    steps: list[Step] = []
    for index in records.bid_indices():
        if index % _ROWS_BETWEEN_CHECKS == 0:
            monitor.report("Reading the bids", index, len(body.rows))
        found, reason = len(steps), "no bid"
        kind = checked_value(kinds, index, log) if kinds else None
        for pair, (price, amount) in enumerate(zip(prices, quantities, strict=False)):
            quote, quantity = price.values[index], amount.values[index]
            is_absent = of_periods and all(own.values[index] is None for own in of_periods)
            if is_absent or (quantity is None and (quote is None or in_matrix)):
                continue
            if struck and struck & {(f.rows[index], f.columns[index]) for f in (price, amount)}:
                log.leave_out(amount.place(index), STRUCK)
                continue
            if quantity == 0 and not isinstance(quote, Bad):
                reason = "a quantity of zero"
                continue
            bidder = bidders[pair][index]
            if quote is None and kind is None and _is_noncompetitive(bidder, recipe):
                quote = NONCOMPETITIVE
            if quote is None and kind is None and recipe.blank_price == "skip":
                reason = "no price"
                continue
            step = Step(
                records.auctions[index], bidder, quote, quantity, False, price, amount, index
            )
            if kind in (NONCOMPETITIVE, "topup") or quote == NONCOMPETITIVE:
                step.quote, step.is_topup = None, kind == "topup"
            elif quote is None or isinstance(quote, Bad):
                _report_price(step, quote, log)
            if not bidder or isinstance(bidder, Bad):
                _report_bidder(fields["bidder"][pair if are_across else 0], index, log)
            if quantity is None or isinstance(quantity, Bad) or quantity < 0:
                _report_quantity(step, log)
            steps.append(step)
        if len(steps) > found:
            continue
        has_more = any(column.values[index] for column in other_bids) or any(
            table.sheet.cell(body.rows[index], i) for f in of_periods for i in table.columns[f.role]
        )
        if not has_more:
            log.leave_out(table.sheet.place(body.rows[index]), reason)
    return steps


def separate_overlaps(
    tables: Sequence[Records], steps: Sequence[Sequence[Step]], recipe: Recipe, log: Log
) -> dict[str, str]:
    """Guard against a copy of a sheet, or two auctions under one name.

    Returns the new name of each auction that was taken apart, mapped to its old one.
    """
    seen: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
    for number, own in enumerate(steps if len(tables) > 1 else ()):
        for step in own:
            if step.quote is not None:
                seen[step.auction][number].add(step.bidder)
    renamed = {}
    for auction, by_table in seen.items():
        pairs = combinations(by_table, 2)
        clash = next(((a, b) for a, b in pairs if _overlap(by_table[a], by_table[b])), None)
        if clash and recipe.overlap is None:
            first, second = (tables[number].body.table for number in clash)
            message = (
                f"The same bidders also have bids for auction {auction} in "
                f"{first.header_place()}. If one table is a copy, leave its sheet out."
            )
            log.add("question", message, second.sheet.place(), option="overlap", kind="overlaps")
        elif clash and recipe.overlap == "separate":
            for number in by_table:
                records = tables[number]
                name = f"{auction} {sheet_label(records, tables)}"
                name += f" {number + 1}" if name in renamed else ""
                renamed[name] = auction
                records.auctions = [name if old == auction else old for old in records.auctions]
                for step in steps[number]:
                    step.auction = records.auctions[step.index]
    return renamed


def _overlap(first: set[str], second: set[str]) -> bool:
    # One bidder may straddle the end of a page.
    return len(first & second) >= min(2, len(first), len(second))


def _is_noncompetitive(bidder: Any, recipe: Recipe) -> bool:
    is_named_so = isinstance(bidder, str) and NONCOMPETITIVE in concepts(bidder)
    return recipe.blank_price == NONCOMPETITIVE or is_named_so


def _report_price(step: Step, quote: Bad | None, log: Log) -> None:
    if quote is None:
        message = "The price cell is empty, but there is a quantity."
        log.add("question", message, step.price_place, option="blank_price")
    checked_value(step.prices, step.index, log)


def _report_bidder(column: Field, index: int, log: Log) -> None:
    if column.values[index] is None:
        log.add("error", "The bidder cell is empty.", column.place(index), option="fill_down")
    checked_value(column, index, log)


def _report_quantity(step: Step, log: Log) -> None:
    value = step.quantities.values[step.index]
    if value is None:
        log.add("error", "The quantity cell is empty, but there is a price.", step.quantity_place)
    elif checked_value(step.quantities, step.index, log) is not None:
        message = f"The quantity is negative: {cell_text(value)}."
        log.add("error", message, step.quantity_place, kind="negative quantities")


def _check_row_lengths(records: Records, log: Log) -> None:
    """Report lines of a text file whose fields are too many or too few for the header."""
    table = records.body.table
    sheet = table.sheet
    if sheet.separator is None or not table.header_rows:
        return
    width = max(len(sheet.rows[row]) for row in table.header_rows)
    rows = records.body.bid_rows()
    usual = sum(len(sheet.rows[row]) == width for row in rows) > len(rows) / 2
    for row in rows:
        cells = sheet.rows[row]
        if any(cell is not None for cell in cells[width:]):
            message = (
                f"This line has {len(cells)} fields, but the header has {width}. A name or number "
                "that holds the separator needs quotation marks."
            )
            log.add("error", message, sheet.place(row, width), kind="lines with extra fields")
        elif usual and len(cells) < width and len(table.columns["quantity"]) == 1:
            message = f"This line has only {len(cells)} of {width} fields; it may be cut short."
            log.add("warning", message, sheet.place(row, len(cells) - 1), kind="short lines")
