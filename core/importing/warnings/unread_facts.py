"""Facts that a file states and that were not understood. They are known by their form alone."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.auction import BidBook
from core.importing.findings import UNREAD_FACTS, Log
from core.importing.layout.blocks import facts_in_row, is_ignored, label_and_value
from core.importing.layout.rows import Body
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.statements import note_rows
from core.importing.meaning.survey import Survey
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Place, Sheet, cell_text, is_blank
from core.importing.warnings.awards import clear_as_bid
from core.importing.words.conventions import (
    conventions_in,
    looks_like_convention,
    looks_like_day_count,
)
from core.importing.words.dates import from_number, is_date, time_of_day
from core.importing.words.headers import meaning
from core.importing.words.hints import names_security, says
from core.importing.words.numbers import cell_readings, is_figure, is_number
from core.importing.words.rule_words import rule_mentioned
from core.importing.words.vocabulary import UNKNOWN, concepts
from core.text.words import shortened

_LONGEST_QUOTED = 90
_TELLING = ("ex_dividend", "other_format", "legend")
_NUMBER_AND_UNIT = re.compile(r"[-+]?\d+(?:[ .,]\d{3})*(?:[.,]\d+)? ?[^\d\s]+(?: \D+)?")
_PHONE = re.compile(r"[+0][\d ()-]{8,}")
# In a sentence, a whole number is mostly a year, a page or an auction's number.
_MEASURE = re.compile(r"(?<![\w./:-])\d+(?:[.,]\d+(?![./:-]?\d)|(?= ?%))")


class _Unread(NamedTuple):
    label: str
    value: Cell
    """The value is `None` for a sentence, which is all label."""
    place: Place


def flag_unread_facts(
    found: Survey,
    bids: Sequence[BidCells],
    book: BidBook | None,
    used: Collection[Place],
    recipe: Recipe,
    log: Log,
) -> None:
    """Report notes and constant columns that may matter. The rows in `used` gave rules."""
    results = _Results(book)
    tables = [*bids, *(BidCells(body, recipe) for body in found.facts if body.table.columns)]
    with_tables = {cells.table.sheet.place()[:2] for cells in tables}
    for sheet, rows in note_rows(found, log):
        for each in _in_rows(sheet, {row for row in rows if sheet.place(row) not in used}, recipe):
            # A sheet of prose is the office's own, and no part of a table.
            is_apart = each.value is None and (sheet.file, sheet.name) not in with_tables
            if not is_apart and _may_matter(each.label, [each.value], results):
                shown = shortened(each.label, _LONGEST_QUOTED)
                stated = "" if each.value is None else f" is {cell_text(each.value)}, which"
                _ask(f"'{shown}'{stated}", each, book, log)
    for cells in (cells for cells in tables if cells.table.open_columns()):
        _flag_columns(cells, results, log)
    for cells in bids:
        _flag_deadline(cells, log)


class _Results:
    """What an office publishes about an auction, and so may write beside its bids."""

    def __init__(self, book: BidBook | None) -> None:
        self.book = book

    def include(self, cell: Cell) -> bool:
        """Whether a cell is a result. A mean or ratio may be rounded, to two decimals or more."""
        exact, rounded = self._figures
        for number in filter(None, cell_readings(cell)):
            decimals = max(len(f"{number:.10g}".partition(".")[2]), 2)
            is_rounded = np.isclose(rounded, number, rtol=0, atol=0.51 * 10.0**-decimals).any()
            if is_rounded or np.isclose(exact, number, rtol=1e-9).any():
                return True
        return False

    @cached_property
    def _figures(self) -> tuple[list[float], list[float]]:
        exact: list[float] = []
        rounded: list[float] = []
        for auction in (a for a in (self.book.auctions if self.book else ()) if len(a.lots)):
            scale, lots = auction.scale, auction.lots.sum()
            totals = auction.quantity([lots, lots + auction.noncompetitive_lots.sum()])
            exact += [*totals, *scale.quote([auction.level.min(), auction.level.max()])]
            if auction.supply:
                # Offices publish the mean of the accepted bids under any format.
                outcome = clear_as_bid(auction)
                prices = [outcome.stop_out, outcome.average_price]
                rounded += [*prices, *scale.rate(prices), *totals / auction.supply]
        return exact, rounded


def _in_rows(sheet: Sheet, rows: Collection[int], recipe: Recipe) -> Iterator[_Unread]:
    facts = [(row, fact) for row in rows for fact in facts_in_row(sheet, row, recipe)]
    known = {(fact.row, fact.column) for _, fact in facts}
    known |= {(row, fact.column) for row, fact in facts}
    labels = {(row, fact.label + end) for row, fact in facts for end in ("", ":", " :")}
    for row in sorted(rows):
        filled = [(i, cell) for i, cell in enumerate(sheet.rows[row]) if not is_blank(cell)]
        for place, (column, cell) in enumerate(filled):
            left, before = filled[place - 1] if place else (0, None)
            above = sheet.cell(row - 1, column) if row - 1 in rows else None
            found = None
            if (row, column) in known or (row, cell) in labels:
                continue
            if _is_label(before) and (row, left) not in known and _is_value(cell, str(before)):
                found = _Unread(str(before).rstrip(": "), cell, sheet.place(row, left))
            elif _is_label(above) and (row - 1, column) not in known and _is_value(cell, ""):
                found = _Unread(str(above).rstrip(": "), cell, sheet.place(row - 1, column))
            elif isinstance(cell, str) and not _is_value(cell, ""):
                label, value = label_and_value(cell)
                if _is_value(value, label) if value else _states_something(cell):
                    found = _Unread(label, value or None, sheet.place(row, column))
            if found and not _is_set_aside(found.label, recipe):
                yield found


def _is_set_aside(label: str, recipe: Recipe) -> bool:
    """Whether the recipe ignores a label, or has turned its role off or given it to another."""
    said = meaning(label)
    return is_ignored(label, recipe) or (said.sure and said.role in recipe.columns)


def _flag_columns(cells: BidCells, results: _Results, log: Log) -> None:
    """Report each open column that has one value for each auction, and so states a fact."""
    table, auctions = cells.table, cells.auctions()
    # In a table of bidders, each row is a bidder's.
    if table.has("bidder") and len(set(auctions)) == len(auctions):
        return
    for column in table.open_columns():
        header, values = table.headers[column], cells.column(column)
        distinct = [cell for cell in dict.fromkeys(values) if not is_blank(cell)]
        if not (header and distinct and all(_is_value(cell, header) for cell in distinct)):
            continue
        if meaning(header).role == "price":
            continue
        stated = {(a, cell) for a, cell in zip(auctions, values, strict=True) if not is_blank(cell)}
        is_fact = len(stated) == len(dict(stated)) and not _is_sparse(cells.body, values, auctions)
        if is_fact and not _numbers_auctions(distinct) and _may_matter(header, distinct, results):
            subject = f"'{header}' has one value for each auction, such as {cell_text(distinct[0])}"
            fact = _Unread(header, distinct[0], cells.place(column))
            _ask(f"{subject}, which", fact, results.book, log)


def _ask(subject: str, fact: _Unread, book: BidBook | None, log: Log) -> None:
    """Report a fact. It stops a script only if it is a day count on which the prices depend."""
    label = fact.label if fact.value else ""
    is_count = looks_like_day_count(cell_text(fact.value) or fact.label, label)
    severity = "question" if is_count and book and book.quoting.needs_days else log.doubt
    sequel = (
        "Does it matter to the bids?" if severity == "question" else "The bids are read without it."
    )
    message = f"{subject} is not understood. {sequel}"
    log.add(severity, message, fact.place, option="ignore", kind=UNREAD_FACTS)


def _flag_deadline(cells: BidCells, log: Log) -> None:
    """Report a time above the table, if a few of the bids are stamped later than that."""
    table, sheet = cells.table, cells.table.sheet
    for row in table.rows_above():
        filled = sheet.filled(row)
        deadline = time_of_day(filled[-1][1]) if filled else None
        if not (deadline and isinstance(text := filled[0][1], str)):
            continue
        label = label_and_value(text)[0]
        for column in table.open_columns() if not is_ignored(label, cells.recipe) else ():
            stamps = list(filter(None, map(time_of_day, cells.column(column))))
            if 0 < (late := sum(stamp > deadline for stamp in stamps)) < len(stamps) / 2:
                message = (
                    f"'{label}' may be a deadline. Bids with a later time under "
                    f"'{table.headers[column]}' are read like the others: {late:,} in all."
                )
                place = sheet.place(row, filled[0][0])
                log.add(log.doubt, message, place, option="ignore", kind=UNREAD_FACTS)


def _is_sparse(body: Body, values: list[Cell], auctions: list[object]) -> bool:
    """Whether a column is mostly empty on the auctions' first rows, where a fact would stand."""
    first = dict(zip(reversed(auctions), reversed(values), strict=True))
    return body.table.has("bidder") and sum(map(is_blank, first.values())) > len(first) / 2


def _numbers_auctions(distinct: Collection[Cell]) -> bool:
    numbers = {cell_readings(cell)[0] for cell in distinct}
    return len(numbers) > 1 and numbers == set(range(1, len(numbers) + 1))


def _is_label(cell: Cell) -> bool:
    is_worded = isinstance(cell, str) and sum(map(str.isalpha, cell)) > 1
    return is_worded and not (_is_value(cell, "") or is_date(cell) or label_and_value(str(cell))[1])


def _is_value(cell: Cell, label: str) -> bool:
    """Whether a cell is a number or a convention, and no date, time or telephone number."""
    if cell is None or is_date(cell) or time_of_day(cell) or _PHONE.fullmatch(cell_text(cell)):
        return False
    if is_number(cell):
        number = cell_readings(cell)[0] or 0
        return not (number > 1e7 and from_number(number, False))
    text = cell_text(cell)
    is_measure = is_figure(cell) or (_NUMBER_AND_UNIT.fullmatch(text) and len(text) < 20)
    return bool(is_measure or looks_like_convention(text, label))


def _states_something(sentence: str) -> bool:
    is_measure = _MEASURE.search(sentence) and not names_security(sentence)
    return bool(is_measure or looks_like_convention(sentence) or says(sentence, *_TELLING))


def _may_matter(label: str, values: Collection[Cell], results: _Results) -> bool:
    texts = list(map(cell_text, values))
    # Rules and known conventions have warnings of their own.
    if rule_mentioned(label) or any(conventions_in(text, label) for text in texts):
        return False
    if any(looks_like_convention(text, label) for text in texts):
        return True
    if all(cell_readings(cell) == (0, 0) or results.include(cell) for cell in values):
        return False
    found = set(concepts(label))
    is_whole = all(re.fullmatch(r"[+\d ()-]*", text) for text in texts) and any(texts)
    is_name = is_whole and (says(label, "id", "slot", "part", "calendar") or found == {"auction"})
    if is_name or says(label, "contact", "caption", "continued", "version", "stamp", "result"):
        return False
    is_known = UNKNOWN not in found or says(label, "outcome")
    is_result = bool(found & {"awarded", "total", "summary"}) or {"bid", "quantity"} <= found
    return not (is_known and is_result and ("awarded" in found or not says(label, "bound")))
