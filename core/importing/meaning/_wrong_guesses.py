"""A role that was guessed from a header is withdrawn if the cells below it say otherwise."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from core.importing.findings import Log, Severity
from core.importing.meaning.bid_cells import BidCells
from core.importing.sheet import Cell, cell_text, is_blank
from core.importing.words.dates import cell_moments, is_date, time_of_day
from core.importing.words.headers import MARKET_ROLES, RANGE_ROLES, meaning
from core.importing.words.hints import frequency_in, says
from core.importing.words.vocabulary import concepts

_NUMBERED = (
    *("supply", *RANGE_ROLES, *MARKET_ROLES, "reserve"),
    *("awarded", "days", "coupon", "frequency"),
)
_FEWEST_ROWS = 3
_DAYS_OF_BIDDING = 7
_NEAR = 0.25


class WrongGuess(NamedTuple):
    column: int
    role: str
    severity: Severity
    problem: str
    """This ends the sentence "… is not read as the supply, since"."""


def wrong_guess(cells: BidCells) -> WrongGuess | None:
    checks = (_without_numbers, _facts_of_each_bid, _price_paid, _serial_number, _entry_date)
    if cells.table.layout != "rows" or not cells.rows:
        return None
    return next((each for check in checks for each in check(cells)), None)


def flag_constant_price(cells: BidCells, log: Log) -> None:
    """Ask about numbers near the price, if all bids of each auction have the same price."""
    table = cells.table
    if table.layout != "rows" or "price" in cells.recipe.columns or not table.open_columns():
        return
    auctions = cells.auctions()
    paid = {
        (auction, price) for auction, price in zip(auctions, cells.prices, strict=True) if price
    }
    if len(paid) != len(dict(paid)) or len(auctions) < _FEWEST_ROWS * len(paid):
        return
    for column in table.open_columns():
        pairs = [(a, b) for a, b in zip(cells.prices, cells.numbers(column), strict=True) if a]
        are_near = all(b and abs(b / a - 1) < _NEAR for a, b in pairs)
        if are_near and len(set(pairs)) > 2 * len(paid):
            message = (
                f"All bids of an auction have one price, which looks like the price paid. "
                f"Does '{table.headers[column]}' hold the bids?"
            )
            log.add("question", message, cells.place(column), role="price", option="ignore")
            return


def _guessed(cells: BidCells, role: str) -> list[int]:
    """Return a role's columns, except those that the user chose or that bear the role's name."""
    table = cells.table
    own = () if role in cells.recipe.columns else table.columns_of(role)
    return [column for column in own if table.headers[column].casefold() != role]


def _others(cells: BidCells, role: str) -> list[int]:
    table = cells.table
    return [i for i in table.open_columns() if meaning(table.headers[i]).role == role]


def _without_numbers(cells: BidCells) -> Iterator[WrongGuess]:
    replaceable = [
        role for role in ("price", "quantity") if set(_others(cells, role)) - cells.table.barred
    ]
    for role in (*_NUMBERED, *replaceable):
        own = cells.table.columns_of(role)
        for column in own if len(own) == 1 and role not in cells.recipe.columns else ():
            filled = [cell for cell in dict.fromkeys(cells.column(column)) if not is_blank(cell)]
            if filled and not any(_may_be_number(cell, role) for cell in filled):
                what = "dates" if is_date(filled[0]) else "words"
                problem = f"it holds {what} such as '{cell_text(filled[0])}'"
                # A number in a date's format is still the number that was meant.
                is_doubtful = what == "dates" and meaning(cells.table.headers[column]).sure
                yield WrongGuess(column, role, "warning" if is_doubtful else "note", problem)
            elif not filled and role in replaceable:
                yield WrongGuess(column, role, "note", "it is empty")
            elif role == "supply" and set(map(cell_text, filled)) == {"0", "1"}:
                yield WrongGuess(column, role, "note", "it holds only 0 and 1")


def _may_be_number(cell: Cell, role: str) -> bool:
    if is_date(cell) or time_of_day(cell):
        return False
    if not isinstance(cell, str):
        return True
    return bool(re.search(r"\d", cell) or (role == "frequency" and frequency_in(cell)))


def _facts_of_each_bid(cells: BidCells) -> Iterator[WrongGuess]:
    """Doubt an auction's fact that differs from bid to bid, as "Ref" does if it numbers bids."""
    for role in ("supply", "reserve", *RANGE_ROLES, *MARKET_ROLES):
        for column in _guessed(cells, role):
            auctions = cells.auctions()
            stated = {pair for pair in zip(auctions, cells.column(column), strict=True) if pair[1]}
            bidders = set(zip(auctions, cells.bidders, strict=True))
            if len(stated) > max(2 * len(set(auctions)), 0.75 * len(bidders)):
                severity: Severity = "warning" if role in ("supply", "reserve") else "note"
                yield WrongGuess(column, role, severity, "it differs from bid to bid")


def _price_paid(cells: BidCells) -> Iterator[WrongGuess]:
    """Doubt a column of prices that varies less than another, as prices paid do beside bids."""
    table = cells.table
    if "price" in cells.recipe.columns or len(table.columns_of("price")) != 1:
        return
    column = table.columns["price"][0]
    others = [i for i in _others(cells, "price") if i not in table.barred]
    auctions = cells.auctions() if others else []

    def variety(own: int) -> int:
        return len({pair for pair in zip(auctions, cells.numbers(own), strict=True) if pair[1]})

    for other in others:
        header = table.headers[other]
        is_named = "bid" in set(concepts(header)) - set(concepts(table.headers[column]))
        is_plain = meaning(header).sure or is_named
        if is_plain and variety(column) < variety(other) * (1 if is_named else 0.8):
            problem = f"it looks like the price paid: '{header}' varies more, and is used"
            yield WrongGuess(column, "price", "warning", problem)
        elif other in table.assignment.rivals.get("price", ()):
            problem = f"it looks like the price paid: '{table.headers[column]}' varies more"
            if variety(other) < 0.8 * variety(column):
                yield WrongGuess(other, "price", "warning", problem)


def _bidders_by_auction(cells: BidCells) -> list[set[Hashable]]:
    found: dict[Hashable, set[Hashable]] = defaultdict(set)
    for auction, bidder in zip(cells.auctions(), cells.bidders, strict=True):
        found[auction].add(bidder)
    return list(found.values())


def _leaves_bidders_alone(cells: BidCells, column: int) -> bool:
    """Whether nearly every auction has one bidder, and would have more without this column."""
    auctions = _bidders_by_auction(cells)
    alone = sum(len(bidders) == 1 for bidders in auctions)
    if len(cells.rows) < _FEWEST_ROWS or alone < 0.8 * len(auctions):
        return False
    without = cells.auctions(column)
    return len(set(zip(without, cells.bidders, strict=True))) > 1.5 * len(set(without))


def _serial_number(cells: BidCells) -> Iterator[WrongGuess]:
    for column in _guessed(cells, "auction"):
        if _leaves_bidders_alone(cells, column):
            problem = "each auction would have one bidder. It is taken for the bid's number"
            yield WrongGuess(column, "auction", "warning", problem)


def _is_after_settlement(cells: BidCells, column: int) -> bool:
    for other in cells.table.columns_of("settlement"):
        pairs = set(zip(cells.column(column), cells.column(other), strict=True))
        moments = cell_moments({cell for pair in pairs for cell in pair})
        later = [
            moments[a].date() > moments[b].date() for a, b in pairs if {a, b} <= moments.keys()
        ]
        return bool(later) and all(later)
    return False


def _days_by_auction(cells: BidCells, column: int) -> list[set[int]]:
    """Return the days in a column for each auction, as the other columns tell auctions apart."""
    moments = cell_moments(set(cells.column(column)))
    found: dict[Hashable, set[int]] = defaultdict(set)
    for auction, cell in zip(cells.auctions(column), cells.column(column), strict=True):
        if cell in moments:
            found[auction].add(moments[cell].toordinal())
    return list(found.values())


def _entry_date(cells: BidCells) -> Iterator[WrongGuess]:
    for column in cells.table.columns_of("date") if "date" not in cells.recipe.columns else ():
        header = cells.table.headers[column]
        if says(header, "dead", "version"):
            yield WrongGuess(column, "date", "note", "it is about changes to bids")
        if not meaning(header).sure and _is_after_settlement(cells, column):
            yield WrongGuess(column, "date", "note", "it lies after the settlement")
        if "auction" in concepts(header) or "auction" in cells.table.columns:
            continue
        days = _days_by_auction(cells, column)
        most, span = max(map(len, days), default=0), max((max(d) - min(d) for d in days), default=0)
        if most < 2 or span >= _DAYS_OF_BIDDING:
            continue
        auctions = _bidders_by_auction(cells)
        bidders = set(zip(cells.auctions(column), cells.bidders, strict=True))
        returning = sum(map(len, auctions)) / len(bidders) - 1
        is_stamp = says(header, "stamp") and returning < 0.5
        if is_stamp or (most >= _FEWEST_ROWS and _leaves_bidders_alone(cells, column)):
            problem = "few bidders would meet on any day. It is taken for the day a bid came in"
            yield WrongGuess(column, "date", "warning", problem)
