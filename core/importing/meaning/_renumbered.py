"""A bid's own number shows when another line amends or cancels it."""

from collections import Counter
from collections.abc import Sequence

from core.importing.findings import Log
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.filters import quoted
from core.importing.sheet import cell_text

# With more repeats than this, the numbers are of bids with several steps.
_MOST_REPEATED = 0.5


def flag_renumbered(cells: BidCells, numbering: Sequence[int], log: Log) -> None:
    """`numbering` are the columns of bids' numbers. The file does not say which line stands."""
    if not numbering:
        return
    every = BidCells(cells.body, cells.recipe, with_dropped=True)
    owners, counted = list(zip(every.auctions(), every.bidders, strict=True)), set(cells.rows)
    for column in numbering:
        keys = list(zip(owners, every.column(column), strict=True))
        lines = Counter(key for key in keys if key[1] is not None)
        if len(lines) <= len(set(owners)):
            continue
        read = {key for key, row in zip(keys, every.rows, strict=True) if row in counted}
        first = {key: place for place, key in reversed(list(enumerate(keys)))}
        repeated = [key for key, count in lines.items() if count > 1]
        header = cells.table.headers[column]
        if len(repeated) <= _MOST_REPEATED * len(lines):
            said = f"stand on several lines under '{header}'"
            _warn(every, column, [first[key] for key in repeated if key in read], said, log)
        for other in (each for each in cells.table.open_columns() if each != column):
            named = [key for key in zip(owners, every.column(other), strict=True) if key[1]]
            if len(named) <= _MOST_REPEATED * len(keys) and read.issuperset(named):
                said = f"are named again under '{cells.table.headers[other]}'"
                _warn(every, column, [first[key] for key in named], said, log)


def _warn(cells: BidCells, column: int, places: Sequence[int], said: str, log: Log) -> None:
    if places:
        numbers = quoted([cell_text(cells.column(column)[place]) for place in places])
        message = (
            f"Some bids' numbers {said}: {numbers}. Their earlier lines are read, although the "
            "later may replace or cancel them."
        )
        log.add("warning", message, cells.place(column, places[0]), option="keep")
