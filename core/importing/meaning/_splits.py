"""Columns with no role that tell auctions apart: a security, a tenor, a time slot."""

import re
from collections.abc import Collection, Sequence
from datetime import time

from core.importing.findings import Log, Severity, quoted
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.parts import Parts, is_explained
from core.importing.sheet import Cell, cell_text
from core.importing.words.dates import cell_moments, is_date, time_of_day
from core.importing.words.hints import names_security, says, says_only
from core.importing.words.numbers import is_number
from core.importing.words.vocabulary import concepts, is_no, is_yes

_TIME_RANGE = re.compile(r"\d\d?[:h_.]?(\d\d)? ?[-–_] ?\d\d?[:h]\d\d")


def split_auctions(cells: BidCells, log: Log) -> None:
    """Give a role to each column that tells auctions apart. In doubt, ask or warn the user."""
    table = cells.table
    if cells.recipe.columns.get("split") == () or not cells.rows:
        return
    for column in table.columns_of("date"):
        _split_by_time(cells, column, log)
    columns = [column for column in table.open_columns() if _has_few_values(cells, column)]
    for column in columns:
        if not _is_innocent(cells, column):
            _split_by_name(cells, column, log)
    for column in table.columns_of("days", "coupon", "tenor"):
        _split_by_term(cells, column, log)
    # Columns such as "From" and "To" group the rows alike, so one answer settles both.
    settled = [_cut(cells, column) for column in table.ignored]
    for column in (column for column in columns if column in table.open_columns()):
        if (severity := _doubt(cells, column, log)) and (cut := _cut(cells, column)) not in settled:
            settled.append(cut)
            shown = quoted(_values(cells, column))
            message = f"'{table.headers[column]}' may tell auctions apart: {shown}."
            message += " All its rows are read as one auction." * (severity == "warning")
            log.add(severity, message, cells.place(column), role="split", option="ignore")


def _has_few_values(cells: BidCells, column: int) -> bool:
    return 1 < len(set(cells.column(column)) - {None}) <= (len(cells.rows) + 1) / 2


def _is_innocent(cells: BidCells, column: int) -> bool:
    """Whether a column holds mere flags, or is known to be about the bids or the bidders."""
    header, distinct = cells.table.headers[column], set(cells.column(column)) - {None}
    is_flag = all(is_yes(cell) or is_no(cell) for cell in distinct)
    is_flag &= not (all(map(is_number, distinct)) or says(header, "part", "slot", "security"))
    return is_flag or is_explained(cells, column)


def _split_by_term(cells: BidCells, column: int, log: Log) -> None:
    """Split an auction whose bids are for two tenors or two coupons."""
    values = cells.column(column)
    parts = Parts(cells, values) if len(set(values)) > 1 and None not in values else None
    if parts and parts.contested > 0.7:
        _use(cells, column, "split", log)


def _split_by_time(cells: BidCells, column: int, log: Log) -> None:
    """Split a day's auction by the times of day in the column of dates, if those are slots."""
    values = cells.column(column, as_names=True)
    moments = cell_moments(set(values))
    if len({each.date() for each in moments.values()}) == len(set(moments.values())):
        return
    parts = Parts(cells, values, without=column)
    is_slot = _are_slots(list(moments)) and not says(cells.table.headers[column], "stamp")
    if is_slot and parts and parts.contested > 0.8 and parts.returning >= 0.6:
        _use(cells, column, "split", log)


def _split_by_name(cells: BidCells, column: int, log: Log) -> None:
    table, header = cells.table, cells.table.headers[column]
    values = cells.column(column, as_names=True)
    distinct = [cell for cell in dict.fromkeys(values) if cell is not None]
    is_headed = bool({"security", "days", "maturity"} & set(concepts(header)))
    is_headed |= says(header, "security")
    are_securities = all(map(names_security, distinct))
    is_slot = says(header, "slot") or all(_TIME_RANGE.fullmatch(cell_text(c)) for c in distinct)
    parts = Parts(cells, values)
    is_free = not table.has("security") and "security" not in cells.recipe.columns
    role = "security" if is_free and not is_slot and not any(map(is_number, distinct)) else "split"
    if not parts:
        if is_headed and are_securities and role == "security" and None not in values:
            table.columns[role] = [column]
        return
    if None in values or parts.contested < 0.5:
        return
    # "5M" may be a bidder's limit, where "5 months" and an ISIN leave no doubt.
    is_telling = parts.returning > 0 or min(len(cell_text(cell)) for cell in distinct) > 4
    if is_headed or (are_securities and is_telling):
        _use(cells, column, role, log)
    elif is_slot or (parts.contested > 0.8 and _explains_terms(cells, parts)):
        _use(cells, column, "split", log)
    elif says(header, "time") and _are_slots(distinct):
        # Plain "Time" may be when a bid came in. Only purchases of power commonly run in slots.
        is_likely = cells.recipe.side == "procurement" or parts.are_whole_bids
        if is_likely and parts.returning >= 0.6:
            _use(cells, column, "split", log)


def _doubt(cells: BidCells, column: int, log: Log) -> Severity | None:
    """Return how gravely to report a column that cuts auctions into whole books, if at all."""
    header, values = cells.table.headers[column], _values(cells, column)
    distinct = list(dict.fromkeys(values))
    if not (parts := Parts(cells, values)):
        return None
    are_times = _are_times(distinct)
    # Bids come in at any second, and in no order.
    is_stamp = says(header, "stamp") and not parts.are_in_one_piece
    if is_stamp or (not are_times and (_is_innocent(cells, column) or time_of_day(distinct[0]))):
        return None
    is_named = says(header, "slot", "security") or "security" in concepts(header)
    if is_named and not says(header, "stamp") and (parts.contested or parts.returning):
        return "question"
    if parts.contested <= 0.8 or None in distinct:
        return None
    if are_times and parts.returning >= 0.5:
        return log.doubt if says(header, "stamp") else "question"
    is_numbering = says_only(header, "id", "bid") or "bid" in concepts(header)
    if parts.are_steps and (is_numbering or says(header, "step") or not parts.are_in_one_piece):
        return None
    if is_numbering and not parts.are_in_one_piece and all(map(is_number, distinct)):
        return None
    if parts.are_apart and (parts.returning or says(header, "part")):
        return log.doubt if parts.are_steps else "question"
    if parts.attendance < 0.6 or parts.follow_from_the_bids:
        return None
    if says(header, "part") and parts.are_whole_bids:
        return "question"
    return "warning" if parts.are_scattered else log.doubt


def _values(cells: BidCells, column: int) -> list[Cell]:
    """Return a column's cells, filled down if they are days or times written only at a change."""
    values = cells.column(column)
    return cells.column(column, as_names=True) if _are_times(set(values) - {None}) else values


def _cut(cells: BidCells, column: int) -> list[int]:
    """Number a column's values, so that columns which group the rows alike give equal lists."""
    numbers: dict[Cell, int] = {}
    return [numbers.setdefault(cell, len(numbers)) for cell in _values(cells, column)]


def _are_times(distinct: Collection[Cell]) -> bool:
    """Whether all are days, ranges, or times on a five-minute grid, unlike bids' time stamps."""

    def is_one(cell: Cell) -> bool:
        if clock := time_of_day(cell):
            return clock.minute % 5 == clock.second == 0
        return is_date(cell) or bool(_TIME_RANGE.fullmatch(cell_text(cell)))

    return all(map(is_one, distinct))


def _use(cells: BidCells, column: int, role: str, log: Log) -> None:
    table, place = cells.table, cells.place(column)
    header = table.headers[column]
    if {"auction", "split"} & set(cells.recipe.columns):
        table.heeded.setdefault(column, "")
        message = f"'{header}' differs within the auctions that you named, and may tell them apart."
        log.add("warning", message, place, role="split", option="ignore")
    else:
        table.columns.setdefault(role, []).append(column)
        log.add("note", f"Auctions are also told apart by '{header}'.", place, option="ignore")


def _explains_terms(cells: BidCells, parts: Parts) -> bool:
    terms = cells.table.columns_of("supply", "days", "coupon")
    return any(parts.explain(cells.column(column)) for column in terms)


def _are_slots(distinct: Sequence[Cell]) -> bool:
    """Whether all are days, hours by number, or times on the quarter hour."""
    if all(is_date(cell) and time_of_day(cell) in (None, time()) for cell in distinct):
        return True
    times = [time_of_day(cell) for cell in distinct]
    if all(each and each.minute % 15 == each.second == 0 for each in times):
        return True
    return all(cell_text(cell).isdecimal() and len(cell_text(cell)) < 3 for cell in distinct)
