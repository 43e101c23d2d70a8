"""Columns that show the rows to be of two kinds that one book cannot hold."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from core.importing.findings import Log, quoted
from core.importing.meaning.bid_cells import BidCells
from core.importing.sheet import Cell, cell_text, is_blank
from core.importing.words.hints import says, says_only
from core.importing.words.money_words import currency_in, with_unit
from core.importing.words.vocabulary import concepts, words

_MOST_KINDS = 12
# Buy and sell by their first letters, in the languages of the vocabulary.
_INITIALS = ("bs", "cv", "kv", "av", "as", "ks", "np", "bo", "ba")


def refuse_mixtures(cells: BidCells, log: Log) -> None:
    """Ask which rows are wanted, if a column mixes sides, currencies, units or kinds of quote."""
    table = cells.table
    guessed = [role for role in ("auction", "group") if role not in cells.recipe.columns]
    for column in table.open_columns() + table.columns_of(*guessed):
        values, header = cells.column(column), table.headers[column]
        kinds = [cell_text(cell) for cell in dict.fromkeys(values) if not is_blank(cell)]
        if not 0 < len(kinds) <= _MOST_KINDS:
            continue
        problem = None
        if len(kinds) == 1:
            _check_side(cells, column, kinds[0], log)
        elif _are_sides(header, kinds):
            problem = "orders to buy and to sell, and an auction has only one of the two"
        elif _are_currencies(header, kinds):
            if not _differs_in_an_auction(cells, values):
                message = f"'{header}' holds {quoted(kinds)}. Amounts are added up unconverted."
                log.add("warning", message, cells.place(column), option="keep")
                continue
            problem = "bids in different currencies, which are not converted"
        elif says(header, "unit") and len(units := {_unit(kind) for kind in kinds}) > 1:
            problem = None if None in units else "different units, which are not converted"
        elif all(map(quote_named, kinds)) and len(set(map(quote_named, kinds))) > 1:
            problem = "bids that are quoted in different ways"
        if problem:
            table.heeded.setdefault(column, "")
            message = f"'{header}' shows {problem}: {quoted(kinds)}. Which rows are wanted?"
            log.add("question", message, cells.place(column), option="keep")


def quote_named(text: str) -> str | None:
    found = set(concepts(text)) - {"filler", "bid"}
    return found.pop() if found in ({"price"}, {"yield"}, {"discount"}) else None


def _are_sides(header: str, kinds: Sequence[str]) -> bool:
    sides = {_side(kind) for kind in kinds}
    initials = {kind.lower() for kind in kinds}
    is_headed = says_only(header, "side", "bid", "type") or (
        says(header, "buy") and says(header, "sell")
    )
    is_about_money = any(says(kind, "money_way", "auctioneer", "bidder") for kind in kinds)
    is_headed |= says_only(header, "direction", "bid") and not is_about_money
    is_typed = says(header, "side", "direction") or "type" in concepts(header)
    is_lettered = set(words(header)) == initials or is_typed
    return (
        {"buy", "sell"} <= sides
        or (is_headed and len(initials) > 1 and (len(sides) > 1 or None in sides))
        or (is_lettered and any(initials == set(pair) for pair in _INITIALS))
    )


def _side(text: str) -> str | None:
    found = [side for side in ("sell", "buy") if says_only(text, side, "bid", "unknown")]
    if len(found) > 1:
        # In "offer to buy" and "sell bid", the word for an order names no side.
        rest = " ".join(word for word in words(text) if concepts(word) != ("bid",))
        found = [side for side in found if says(rest, side)]
    return found[0] if len(found) == 1 and len(words(text)) <= 3 else None


def _check_side(cells: BidCells, column: int, kind: str, log: Log) -> None:
    header = cells.table.headers[column]
    wanted = "buy" if cells.recipe.side == "sale" else "sell"
    is_about_sides = says(header, "side", "direction") or column in cells.table.filtered
    if is_about_sides and _side(kind) not in (None, wanted) and concepts(kind) != ("bid",):
        message = f"The rows are marked '{kind}', but are read as orders to {wanted}."
        log.add("warning", message, cells.place(column), option="side")


def _are_currencies(header: str, kinds: Sequence[str]) -> bool:
    if says(header, "comment", "person"):
        return False
    named = {currency_in(kind.upper() if len(kind) == 3 else kind) for kind in kinds}
    is_headed = says(header, "currency")
    if is_headed and None in named:
        return len({kind.casefold() for kind in kinds}) > 1
    is_bare = all(len(words(kind)) <= 2 and not any(map(str.isdigit, kind)) for kind in kinds)
    return None not in named and len(named) > 1 and (is_headed or is_bare)


def _unit(text: str) -> Hashable:
    own = with_unit(f"1 {text.rpartition('/')[2]}")
    return own and own[1]


def _differs_in_an_auction(cells: BidCells, values: Sequence[Cell]) -> bool:
    found: dict[Hashable, set[Cell]] = defaultdict(set)
    for auction, value in zip(cells.auctions(), values, strict=True):
        found[auction] |= set() if is_blank(value) else {value}
    return any(len(own) > 1 for own in found.values())
