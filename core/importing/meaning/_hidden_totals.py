"""Totals that look like bids, with a name and an average price, and are known by adding up."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from core.importing.findings import Log
from core.importing.meaning.bid_cells import BidCells
from core.importing.sheet import Cell, cell_text
from core.importing.words.hints import says
from core.importing.words.vocabulary import concepts

_FEWEST_ROWS = 3


def hidden_totals(cells: BidCells, log: Log) -> dict[int, str]:
    """Return the reason to drop each row that borders a run of bids and sums whole runs."""
    columns = cells.table.columns
    if len(columns.get("quantity", ())) != 1 or "bidder" not in columns:
        return {}
    names, count = cells.column(columns["bidder"][0]), len(cells.rows)
    amounts = [amount or 0.0 for amount in cells.numbers(columns["quantity"][0])]
    marked = {name for name in set(names) if says(name, "total")}
    edges, sums = _edges(cells, names, marked), [0.0, *accumulate(amounts)]
    edge_at = {round(sums[edge], 4): edge for edge in edges}

    found: dict[int, bool] = {}
    for index in sorted({edge - step for edge in edges for step in (0, 1)} - {-1, count}):
        name, amount = names[index], amounts[index]
        above = edge_at.get(round(sums[index] - amount, 4), index) if index + 1 in edges else index
        below = edge_at.get(round(sums[index + 1] + amount, 4), 0) if index in edges else 0
        # A grand total is the sum of the bids without the totals among them.
        bids = [i for i in range(index) if i not in found] if found and index == count - 1 else []
        for run in (range(above, index), range(index + 1, below), bids):
            adds_up = amount > 0 and math.isclose(sum(amounts[i] for i in run), amount)
            if name and adds_up and _is_total(cells, index, run, amounts, name):
                found[index] = name in marked
            elif adds_up and _may_be_total(cells, index, run, name) and names.count(name) == 1:
                message = f"'{cell_text(name)}' is read as a bidder, but is the sum of the others."
                place = cells.place(columns["quantity"][0], index)
                log.add("warning", message, place, kind="bids that may be totals")
    # A name that also bids in earnest is a bidder's.
    times, proven = Counter(names), Counter(names[index] for index in found)
    totals = [index for index in found if times[names[index]] == proven[names[index]]]
    for index in (index for index in totals if not found[index]):
        message = f"'{cell_text(names[index])}' is read as a total, since it is the others' sum."
        place = cells.place(columns["quantity"][0], index)
        log.add("warning", message, place, kind="totals under other names")
    for name in filter(_names_outcome, times):
        own = [index for index, each in enumerate(names) if each == name]
        if all({index, index + 1} & edges for index in own):
            message = f"'{cell_text(name)}' is read as a summary, not as a bidder."
            log.add("warning", message, cells.place(columns["bidder"][0], own[0]))
            totals += own
    return {cells.rows[index]: "a total or summary" for index in totals}


def _names_outcome(name: Cell) -> bool:
    """Whether a name is like "Accepted" or "Amount allotted", which sum only some of the bids."""
    found = set(concepts(name)) if isinstance(name, str) else set()
    return found - {"bid", "quantity"} == {"awarded"}


def _edges(cells: BidCells, names: Sequence[Cell], marked: set[Cell]) -> set[int]:
    """Return the indices at which one run of bids ends and the next starts."""
    rows, auctions = cells.rows, cells.auctions()
    return {0, len(rows)} | {
        index
        for index in range(1, len(rows))
        if rows[index] != rows[index - 1] + 1
        or auctions[index] != auctions[index - 1]
        or names[index - 1] in marked
    }


def _may_be_total(cells: BidCells, index: int, run: Sequence[int], name: Cell) -> bool:
    prices = [cells.prices[i] or 0 for i in run]
    is_worded = isinstance(name, str) and not name.isdecimal()
    is_between = min(prices) < (cells.prices[index] or 0) < max(prices)
    return is_worded and is_between and len(run) >= _FEWEST_ROWS


def _is_total(
    cells: BidCells, index: int, run: Sequence[int], amounts: Sequence[float], name: Cell
) -> bool:
    price = cells.prices[index]
    priced = [(own, amounts[i]) for i in run if (own := cells.prices[i]) is not None]
    weight, is_long = sum(amount for _, amount in priced), len(run) >= _FEWEST_ROWS
    is_average = price is None
    if price is not None and weight and len({own for own, _ in priced}) > 1:
        rounding = 0.51 * 10.0 ** -len(cell_text(price).partition(".")[2])
        spread = max(priced)[0] - min(priced)[0]
        mean = sum(own * amount for own, amount in priced) / weight
        is_average = abs(price - mean) <= min(rounding, spread / 20)
    if not says(name, "total"):
        return is_long and is_average
    is_about_bids = bool({"bid", "quantity", "auction"} & set(concepts(cell_text(name))))
    return len(run) > 1 and (is_average or is_about_bids or len(run) > _FEWEST_ROWS)
