"""Columns that are not read, but may matter: odd marks, odd figures, and all-or-nothing bids."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from core.importing.findings import Log, quoted
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.parts import Parts, is_explained
from core.importing.meaning.statements import Statement
from core.importing.sheet import cell_text, is_blank
from core.importing.words.hints import says
from core.importing.words.numbers import cell_readings, is_number
from core.importing.words.rule_words import rule_mentioned
from core.importing.words.vocabulary import UNKNOWN, concepts, is_no, is_yes

_KIND = "columns that may matter"
_USUAL, _USUALLY_EMPTY = 0.75, 0.5
# A column that is worked out from the bids follows them this closely, in spite of rounding.
_DERIVED = 0.98
_LIMIT = (
    "All-or-nothing bids and least amounts are not modelled: any bid may be filled in part, so "
    "the stop-out and the awards may differ from the real ones."
)


def flag_unread_columns(tables: Sequence[BidCells], log: Log) -> None:
    for cells in tables:
        table = cells.table
        for column in table.open_columns() if cells.rows else ():
            if _is_known(cells, column) or log.has_named(cells.place(column)):
                continue
            if message := _marks(cells, column) or _figures(cells, column):
                log.add("warning", message, cells.place(column), option="keep", kind=_KIND)
        rows, used = set(cells.rows), table.columns_of(*table.columns)
        for (row, column), comment in table.sheet.comments.items():
            if row in rows and column in used:
                message = f"This cell has a comment, which is not read: '{comment}'"
                place = table.sheet.place(row, column)
                log.add("warning", message, place, kind="cells with comments")


def _is_known(cells: BidCells, column: int) -> bool:
    header = cells.table.headers[column]
    is_worded = bool(set(concepts(header)) - {UNKNOWN, "filler"} or rule_mentioned(header))
    is_worded |= says(header, "step", "id", "slot", "part", "contact")
    return is_worded or column in cells.table.filtered or is_explained(cells, column)


def _marks(cells: BidCells, column: int) -> str | None:
    """Word a warning of values that set some bids apart, by being rare or by their prices."""
    header, values = cells.table.headers[column], cells.column(column)
    values = [None if is_blank(c) or cell_readings(c) == (0, 0) else c for c in values]
    usual, count = Counter(values).most_common(1)[0]
    marked = [cell for cell in values if cell != usual]
    if all(map(is_number, set(marked))) and len(set(marked)) > 2:
        return None
    if not (parts := Parts(cells, [cell_text(usual) if c == usual else "*" for c in values])):
        return None
    is_of_bidders = len(set(zip(cells.bidders, values, strict=True))) == len(set(cells.bidders))
    is_rare = count >= (_USUAL if usual else _USUALLY_EMPTY) * len(values)
    # A tick or a word for some bidders describes them.
    is_rare &= not (is_of_bidders and (usual is not None or all(map(is_yes, marked))))
    # One word for all the worst bids is their outcome.
    is_rare &= not (len(set(marked)) == 1 < len(marked) and parts.follow_from_the_bids)
    if not (is_rare or (count > 1 and parts.are_distant and not is_number(usual))):
        return None
    shown = quoted(marked)
    return f"Rows marked {shown} under '{header}' are read as bids like the others."


def _figures(cells: BidCells, column: int) -> str | None:
    """Word a warning of numbers that are no names, and do not follow from price and quantity."""
    numbers, table = cells.numbers(column), cells.table
    if None in numbers or len(set(numbers)) < 2 or len(table.columns["quantity"]) > 1:
        return None
    if _are_names([number or 0 for number in numbers]) or _is_derived(cells, column):
        return None
    return (
        f"'{table.headers[column]}' holds figures that may change what the bids mean, such as "
        f"{cell_text(numbers[0])}. It is not understood, and the bids are read without it."
    )


def _are_names(numbers: Sequence[float]) -> bool:
    """Whether numbers count or name things. Amounts would be round, or have decimals."""
    return all(each == int(each) for each in numbers) and any(each % 5 for each in numbers)


def _is_derived(cells: BidCells, column: int) -> bool:
    def floats(numbers: Sequence[float | None]) -> np.ndarray:
        return np.nan_to_num(np.array(numbers, dtype=np.float64))

    own, price = floats(cells.numbers(column)), floats(cells.prices)
    amounts = [floats(cells.numbers(i)) for i in cells.table.columns_of("quantity", "awarded")]
    numbers: dict[object, int] = {}
    auction = np.array([numbers.setdefault(each, len(numbers)) for each in cells.auctions()])

    def centred(values: np.ndarray) -> np.ndarray:
        return np.asarray(values - (np.bincount(auction, values) / np.bincount(auction))[auction])

    def fit(other: np.ndarray) -> float:
        # The share of the variance within auctions that a line for each of them explains.
        x, y = centred(other), centred(own)
        xy, xx = np.bincount(auction, x * y), np.bincount(auction, x * x)
        return float(np.sum(xy**2 / np.where(xx > 0, xx, 1)) / (y @ y)) if y @ y > 1e-18 else 1.0

    is_award = np.mean((own == 0) | (own == amounts[0])) > _USUAL
    running = np.cumsum(amounts[0])
    others = price, running, *amounts, *(price * amount for amount in amounts)
    return bool(is_award) or any(fit(other) > _DERIVED for other in others)


def flag_indivisible(tables: Sequence[BidCells], said: Sequence[Statement], log: Log) -> None:
    for each in (each for each in said if not each.table and says(each.text, "indivisible")):
        log.add("warning", f"'{each.text}': {_LIMIT}", each.place, kind=_LIMIT)
    for cells in tables:
        for column in cells.table.open_columns():
            if count := _indivisible_count(cells, column) or _least_amount_count(cells, column):
                header = cells.table.headers[column]
                message = f"'{header}' may restrict how bids are filled: {count:,} in all. {_LIMIT}"
                log.add("warning", message, cells.place(column), option="ignore", kind=_LIMIT)


def _indivisible_count(cells: BidCells, column: int) -> int:
    header, values = cells.table.headers[column], cells.column(column)
    distinct = {cell for cell in set(values) if not is_blank(cell)}
    marks = {cell for cell in distinct if says(cell, "indivisible")}
    if says(header, "indivisible"):
        marks = marks or {cell for cell in distinct if not is_no(cell)}
    elif says(header, "divisible"):
        marks = marks or {c for c in distinct if not (is_yes(c) or says(c, "divisible"))}
    return sum(cell in marks for cell in values) if marks else 0


def _least_amount_count(cells: BidCells, column: int) -> int:
    """Count the bids with a least amount: one up to their own, which no award would explain."""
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
