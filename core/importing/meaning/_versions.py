"""Of a bid that was sent several times, only the last version counts."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from core.importing.findings import Log, quoted
from core.importing.meaning.bid_cells import BidCells
from core.importing.sheet import Cell, cell_text, is_blank
from core.importing.words.dates import cell_moments, is_date, time_of_day
from core.importing.words.hints import says, says_only
from core.importing.words.vocabulary import concepts, is_no, is_yes

_MOST_WORDS = 6
# With more repeats than this, the numbers are of bids with several steps.
_MOST_REPEATED = 0.5


def superseded_rows(cells: BidCells, log: Log) -> dict[int, str]:
    """Return the reason to drop each row that a later version of its bid replaces."""
    table = cells.table
    chosen = table.columns_of("version")
    may_guess = "version" not in cells.recipe.columns and table.layout != "bidders across"
    columns = table.open_columns() if may_guess else []
    guessed = [column for column in columns if _holds_versions(cells, column)]
    for column in chosen or guessed:
        if found := _superseded(cells, column, log, is_chosen=bool(chosen)):
            return found
    for column in () if guessed or chosen else columns:
        if _hints_at_versions(cells, column):
            message = (
                f"'{table.headers[column]}' suggests that bids were sent more than once. All are "
                "added up, although the last may replace the others."
            )
            log.add("warning", message, cells.place(column), role="version", option="ignore")
    if may_guess and not (guessed or chosen):
        _flag_renumbered(cells, _numbering(cells, None), log)
    return {}


def _holds_versions(cells: BidCells, column: int) -> bool:
    """Whether a column orders versions. A flag, or a time on some rows, only marks amendments."""
    if not says(cells.table.headers[column], "version"):
        return False
    distinct = set(cells.column(column))
    is_flag = all(
        isinstance(c, str) and c[0].isalpha() and (is_yes(c) or is_no(c)) for c in distinct - {None}
    )
    is_stamp = None in distinct and any(is_date(c) or time_of_day(c) for c in distinct)
    return not (is_flag or is_stamp)


def _hints_at_versions(cells: BidCells, column: int) -> bool:
    header, values = cells.table.headers[column], cells.column(column)
    if says(header, "stamp", "time"):
        return _looks_resent(cells, column)
    distinct = set(values)
    is_few = len(distinct) < _MOST_WORDS
    is_worded = is_few and any(says_only(cell, "version", "bid") for cell in distinct)
    is_hinted = says(header, "version") or (is_worded and not says(header, "comment"))
    return is_hinted and _differ(_owners(cells, column), values)


def _superseded(cells: BidCells, column: int, log: Log, *, is_chosen: bool) -> dict[int, str]:
    table, values = cells.table, cells.column(column)
    header, place = table.headers[column], cells.place(column)
    numbers = _numbering(cells, column)
    owners = _owners(cells, column)
    if not _differ(owners, values):
        return {}
    repeated = [
        i for i in numbers if _differ(list(zip(owners, cells.column(i), strict=True)), values)
    ]
    if repeated:
        # Each line has a number, and versions of its own.
        owners = list(zip(owners, cells.column(repeated[0]), strict=True))
    ranks = _ranks(set(values))
    if ranks is None or (numbers and not repeated and not is_chosen):
        table.heeded[column] = ""
        shown = quoted(values)
        message = (
            f"'{header}' differs within a bidder's bid: {shown}. Does the last replace the rest?"
        )
        role, option = ("version", "ignore") if ranks else (None, "keep")
        log.add("question", message, place, role=role, option=option)
        return {}
    latest: dict[Hashable, Any] = {}
    for owner, value in zip(owners, values, strict=True):
        latest[owner] = max(ranks[value], latest.get(owner, ranks[value]))
    old = [index for index, owner in enumerate(owners) if ranks[values[index]] < latest[owner]]
    table.columns["version"] = [column]
    if old:
        message = f"Rows with a later version under '{header}' are left out: {len(old):,} in all."
        place = cells.place(column, old[0])
        log.add("note" if is_chosen else "warning", message, place, option="ignore")
    return {cells.rows[index]: "replaced by a later version" for index in old}


def _owners(cells: BidCells, version: int) -> list[Hashable]:
    """Return whose bid each row is: its auction, its bidder, and any plant or account."""
    sources = [cells.column(i) for i in cells.table.source_columns() if i != version]
    return list(zip(cells.auctions(), cells.bidders, *sources, strict=True))


def _numbering(cells: BidCells, version: int | None) -> list[int]:
    """Return the columns that hold the bids' own numbers."""
    table = cells.table
    return [
        column
        for column in table.open_columns()
        if says(header := table.headers[column], "id")
        and column != version
        and not says(header, "source", "person", "step")
        and not {"bidder", "price", "quantity"} & set(concepts(header))
    ]


def _differ(owners: Sequence[Hashable], values: Sequence[Cell]) -> bool:
    """Whether any owner has more than one value."""
    return len(set(zip(owners, values, strict=True))) > len(set(owners))


def _ranks(distinct: set[Cell]) -> dict[Cell, Any] | None:
    """Give versions a sort key from times, numbers or letters. Empty or "original" is first."""
    later = {cell for cell in distinct if not (is_blank(cell) or says(cell, "original"))}
    moments, texts = cell_moments(later), {cell: cell_text(cell) for cell in later}
    order: dict[Cell, Any]
    if len(moments) == len(later):
        order = dict(moments)
    elif all(map(time_of_day, later)):
        order = {cell: time_of_day(cell) for cell in later}
    elif all(re.search(r"\d", text) for text in texts.values()):
        order = {cell: [*map(int, re.findall(r"\d{1,18}", text))] for cell, text in texts.items()}
    elif len(later) == 1 and any(says(cell, "original") for cell in distinct):
        order = dict.fromkeys(later, 0)
    elif set(texts.values()) <= set("ABCDEF") and "A" in later:
        order = dict(texts)
    else:
        return None
    return {cell: (1, order[cell]) if cell in later else (0,) for cell in distinct}


def _looks_resent(cells: BidCells, column: int) -> bool:
    """Whether a bidder has batches of several steps each, over the same range of prices."""
    batches: dict[Hashable, dict[Cell, list[float]]] = defaultdict(lambda: defaultdict(list))
    for owner, stamp, price in zip(
        _owners(cells, column), cells.column(column), cells.prices, strict=True
    ):
        if price is not None:
            batches[owner][stamp].append(price)
    several = [list(own.values()) for own in batches.values() if len(own) > 1]
    resent = [
        own
        for own in several
        if min(map(len, own)) > 1 and max(map(min, own)) <= min(map(max, own))
    ]
    return len(resent) > len(several) / 2


def _flag_renumbered(cells: BidCells, numbering: Sequence[int], log: Log) -> None:
    """Warn where a bid's number comes again, since a later line may amend or cancel the bid."""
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
            _warn_of_numbers(
                every, column, [first[key] for key in repeated if key in read], said, log
            )
        for other in (each for each in cells.table.open_columns() if each != column):
            named = [key for key in zip(owners, every.column(other), strict=True) if key[1]]
            if len(named) <= _MOST_REPEATED * len(keys) and read.issuperset(named):
                said = f"are named again under '{cells.table.headers[other]}'"
                _warn_of_numbers(every, column, [first[key] for key in named], said, log)


def _warn_of_numbers(
    cells: BidCells, column: int, places: Sequence[int], said: str, log: Log
) -> None:
    if places:
        numbers = quoted(cells.column(column)[place] for place in places)
        message = (
            f"Some bids' numbers {said}: {numbers}. Their earlier lines are read, although the "
            "later may replace or cancel them."
        )
        log.add("warning", message, cells.place(column, places[0]), option="keep")
