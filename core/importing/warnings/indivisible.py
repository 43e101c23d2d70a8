"""Bids that may not be filled in part, which no format here models."""

from collections.abc import Sequence

from core.importing.findings import Log
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.statements import StatedFact
from core.importing.sheet import is_blank
from core.importing.words.marks import says
from core.importing.words.vocabulary import UNKNOWN, concepts, is_no, is_yes

_LIMIT = (
    "All-or-nothing bids and least amounts are not modelled: any bid may be filled in part, so "
    "the stop-out and the awards may differ from the real ones."
)


def flag_indivisible(tables: Sequence[BidCells], said: Sequence[StatedFact], log: Log) -> None:
    for each in (each for each in said if not each.table and says(each.text, "indivisible")):
        log.add("warning", f"'{each.text}': {_LIMIT}", each.place, kind=_LIMIT)
    for cells in tables:
        for column in cells.table.open_columns():
            if count := _marked(cells, column) or _with_least_amounts(cells, column):
                header = cells.table.headers[column]
                message = f"'{header}' may restrict how bids are filled: {count:,} in all. {_LIMIT}"
                log.add("warning", message, cells.place(column), option="ignore", kind=_LIMIT)


def _marked(cells: BidCells, column: int) -> int:
    header, values = cells.table.headers[column], cells.column(column)
    distinct = {cell for cell in set(values) if not is_blank(cell)}
    marks = {cell for cell in distinct if says(cell, "indivisible")}
    if says(header, "indivisible"):
        marks = marks or {cell for cell in distinct if not is_no(cell)}
    elif says(header, "divisible"):
        marks = marks or {c for c in distinct if not (is_yes(c) or says(c, "divisible"))}
    return sum(cell in marks for cell in values) if marks else 0


def _with_least_amounts(cells: BidCells, column: int) -> int:
    """Amounts up to each bid's own. Unlike awards, they do not follow from the price."""
    header, own = cells.table.headers[column], cells.table.columns["quantity"]
    is_named = says(header, "least") and not {"price", "yield", "rate"} & set(concepts(header))
    if len(set(own)) > 1 or not (is_named or UNKNOWN in concepts(header)):
        return 0
    pairs = [(a or 0, b or 0) for a, b in zip(*map(cells.numbers, (column, own[0])), strict=True)]
    if not all(0 <= least <= most for least, most in pairs):
        return 0
    whole, part = (sum(a > 0 and (a == b) == is_whole for a, b in pairs) for is_whole in (1, 0))
    # One bid or more is rationed in an auction, but all at one price.
    rationed = {
        (auction, price)
        for auction, price, (a, b) in zip(cells.auctions(), cells.prices, pairs, strict=True)
        if 0 < a < b
    }
    is_varied = len({least for least, _ in pairs if least}) > 2
    is_likely = is_named or (
        whole > part / 10 and len(rationed) > len(dict(rationed)) and is_varied
    )
    return whole + part if is_likely and not says(header, "step", "id") else 0
