"""Files and a recipe go in; auctions and findings come out."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeAlias

from core.auction import BidBook, BidderFacts, BidLine, Quoting, Terms, make_book
from core.auction.notes import is_tick_assumed, rule_notes, tick_doubt
from core.auction.ticks import counts_from_zero
from core.errors import InputError
from core.importing.files.sources import Source, read_sheets, sources_of
from core.importing.findings import Finding, LeftOut, Log, by_kind, finding_text
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.guesses import report_unused
from core.importing.meaning.statements import statements
from core.importing.meaning.survey import Survey, survey
from core.importing.parsing.footnotes import remove_marks
from core.importing.parsing.records import fields_of, make_keys, name_auctions, records_of
from core.importing.parsing.signs import sign_prices, unsign_amounts
from core.importing.parsing.units import read_units
from core.importing.parsing.values import parse
from core.importing.recipe import Recipe
from core.importing.sheet import Place, Sheet, cell_text
from core.importing.steps.cumulative import own_quantities
from core.importing.steps.lines import read_steps, separate_overlaps
from core.importing.steps.money_bids import buy_units
from core.importing.syntax import Syntax, recipe_error
from core.importing.terms.conventions import settle_conventions, year_of_bills
from core.importing.terms.facts import Facts, drop_by_facts
from core.importing.terms.making import flag_options_without_bids, make_bidder_facts, make_terms
from core.importing.terms.quoting import per_hundred_of_face, settle_quoting
from core.importing.terms.rules import flag_limits, unnamed_lines
from core.importing.warnings.awards import AwardCheck, check_awards
from core.importing.warnings.slips import flag_slips
from core.importing.warnings.ticks import flag_fine_tick, refuse_strays
from core.importing.warnings.unread_columns import flag_indivisible, flag_unread_columns
from core.importing.warnings.unread_facts import flag_unread_facts
from core.importing.warnings.unread_rules import flag_unread_rules
from core.progress import Monitor
from core.text.reprs import short_repr

if TYPE_CHECKING:
    import pandas as pd

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
_MOST_SHOWN, _SHOWN_OF_A_KIND = 10, 5
ASSUMED_TICK = "an assumed tick"
RULES_FOUND = "the rules found"

Bids: TypeAlias = "str | os.PathLike[str] | Source | pd.DataFrame | Mapping[str, pd.DataFrame]"


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    """What an import made of its files. There is no `book` if a finding stopped it."""

    sources: tuple[Source, ...]
    recipe: Recipe
    book: BidBook | None = None
    findings: tuple[Finding, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    awards: AwardCheck | None = None
    lines: Sequence[BidLine] = ()
    quoting: Quoting = field(default_factory=Quoting)
    _survey: Survey = field(default_factory=Survey, repr=False)

    __repr__ = short_repr

    @cached_property
    def total_quantity(self) -> float:
        """The sum of all the lines' quantities, for checking against the file."""
        return math.fsum(line.quantity for line in self.lines)

    @cached_property
    def bidders(self) -> frozenset[str]:
        """The names of all the bidders."""
        return frozenset(line.bidder for line in self.lines)


def read_bids(
    files: "Bids | Sequence[Bids]",
    recipe: Recipe | None = None,
    *,
    monitor: Monitor | None = None,
) -> Reading:
    """Read bids from files or DataFrames, one or several. DataFrames by name are a workbook.

    Raises `InputError` rather than return a reading with no book. Its `findings` say what was
    assumed, and what looks wrong.
    """
    sources, recipe, monitor = sources_of(files), recipe or Recipe(), monitor or Monitor()
    reading = review(sources, load(sources, recipe, monitor), recipe, monitor)
    refuse_if_stopped(reading)
    return reading


def refuse_if_stopped(reading: Reading) -> None:
    if stops := [finding for finding in reading.findings if finding.stops]:
        raise recipe_error(partial(_refusal, stops))


def _refusal(stops: Sequence[Finding], syntax: Syntax) -> str:
    shown = [each for own in by_kind(stops) for each in own[:_SHOWN_OF_A_KIND]][:_MOST_SHOWN]
    lines = [finding_text(finding, syntax) for finding in shown]
    if len(stops) > len(shown):
        lines.append(f"… and more: {len(stops)} in all.")
    return "\n".join(lines)


def load(sources: Sequence[Source], recipe: Recipe, monitor: Monitor) -> list[Sheet]:
    """Read files into sheets. This is slow, and only the encoding and the separator affect it."""
    if not sources:
        raise InputError("No file was given.")
    sheets: list[Sheet] = []
    names: list[str] = []
    for source in sources:
        copies = names.count(source.name)
        names.append(source.name)
        named = replace(source, name=f"({copies + 1}) {source.name}") if copies else source
        separator = _SEPARATORS.get(recipe.separator or "")
        sheets += read_sheets(named, recipe.encoding, separator, monitor)
    return sheets


def review(
    sources: Sequence[Source],
    sheets: Sequence[Sheet],
    recipe: Recipe,
    monitor: Monitor,
    *,
    name_by_file: bool = False,
    is_heard: bool = False,
) -> Reading:
    """Interpret loaded sheets, and report problems as findings.

    With `name_by_file`, an auction that nothing names is called after its file. `is_heard` says
    that a user can answer at once, as in the wizard, so that doubts become questions.
    """
    log = Log(is_heard=is_heard)
    found = survey(sheets, recipe, log, monitor)
    reading = Reading(sources=tuple(sources), recipe=recipe, _survey=found)
    _report_files(found, recipe, log)
    if not log.stopped:
        try:
            reading = _assemble(reading, log, monitor, name_by_file=name_by_file)
        except InputError as error:
            log.add("error", str(error))
    report_unused(found.bodies, log)
    order = {(sheet.file, sheet.name): number for number, sheet in enumerate(sheets)}
    left_out = sorted(
        dict.fromkeys(log.left_out), key=lambda each: (order[each.place[:2]], each.place.row or 0)
    )
    return replace(reading, findings=log.findings(), left_out=tuple(left_out))


def combine(readings: Sequence[Reading]) -> BidBook:
    """Make one book from imports that were made at different times."""
    books = [reading.book for reading in readings if reading.book]
    if len(books) == 1:
        return books[0]
    terms: dict[str, Terms] = {}
    bidders: dict[tuple[str, str], BidderFacts] = {}
    for book in books:
        if _meaning(book.quoting) != _meaning(books[0].quoting):
            raise InputError(
                f"The new bids are {_meaning(book.quoting)}, but those already open are "
                f"{_meaning(books[0].quoting)}."
            )
        for auction in book.auctions:
            if terms.setdefault(auction.name, auction.terms) is not auction.terms:
                raise InputError(
                    f"There is already an auction called {auction.name}. If this is a later copy "
                    "of the same file, refresh the project from it instead."
                )
            for bidder, facts in zip(auction.bidders, auction.bidder_facts, strict=True):
                bidders[auction.name, bidder] = facts
    lines = [line for reading in readings for line in reading.lines]
    stated = {name: _common(books, name) for name in ("currency", "unit", "tick")}
    stated["_counts_from_zero"] = all(counts_from_zero(book.quoting) for book in books)
    return make_book(lines, terms, replace(books[0].quoting, **stated), bidders)


def _common(books: Sequence[BidBook], name: str) -> Any:
    """Return the currency, unit or tick that the books state. One that states none adopts it."""
    stated = list(dict.fromkeys(filter(None, (getattr(book.quoting, name) for book in books))))
    if len(stated) > 1:
        old, new = (cell_text(each) for each in stated[:2])
        raise InputError(f"The new bids' {name} is {new}, but that of those already open is {old}.")
    return stated[0] if stated else None


def _meaning(quoting: Quoting) -> str:
    year = f" on {quoting.year_days} days" if quoting.needs_days else ""
    return f"{quoting.quote}s{year} per {quoting.price_unit:g} in a {quoting.side}"


def survey_of(reading: Reading) -> Survey:
    """Return the tables and columns that an import found, for the wizard to show."""
    return reading._survey


def _assemble(reading: Reading, log: Log, monitor: Monitor, *, name_by_file: bool) -> Reading:
    """Take the surveyed tables through the later stages, and add the book if nothing stops it."""
    found, recipe = reading._survey, reading.recipe
    tables, fact_tables = (
        [each for body in bodies if any(body.is_bid) for each in records_of(body, recipe, log)]
        for bodies in (found.bids, found.facts)
    )
    if not tables:
        is_emptied = any(body.dropped for body in found.bids)
        message = "Every bid is left out." if is_emptied else "There are no bids under the header."
        log.add("error", message, found.bids[0].table.sheet.place())
        return reading

    # Parsing: cells get their values, and rows their auctions.
    monitor.check()
    fields = fields_of(tables + fact_tables)
    remove_marks(fields, log)
    read_units(tables + fact_tables, recipe, log)
    parse(fields, recipe, log)
    for records in tables:
        sign_prices(records, recipe, log)
        unsign_amounts(records, recipe, log)
    said = statements(found, recipe, log)
    quoting = settle_quoting(tables, fact_tables, said, recipe, log)
    for records in tables + fact_tables:
        monitor.check()
        make_keys(records, log, required=records in tables)
    keys = name_auctions(tables, recipe, log, name_by_file=name_by_file)

    # Steps: rows become bid lines.
    drop_by_facts(tables, fact_tables, keys, recipe, log)
    steps = [read_steps(records, recipe, log, monitor) for records in tables]
    if log.stopped:
        return replace(reading, quoting=quoting)
    keys |= {new: keys[old] for new, old in separate_overlaps(tables, steps, recipe, log).items()}
    bids = []
    for records, own in zip(tables, steps, strict=True):
        monitor.check()
        own = [step for step in own if not step.is_topup]
        bids += own_quantities(records, own, quoting.direction, recipe, log)
    quoting = buy_units(tables, fact_tables, bids, quoting, recipe, log)

    # Terms: what is stated about each auction and bidder is collected.
    facts = Facts(log)
    for records, own in zip(tables, steps, strict=True):
        facts.add_bid_table(records, own)
    names = list(dict.fromkeys(step.auction for step in bids))
    for records in fact_tables:
        facts.add_fact_table(records, {name: keys[name] for name in names})
    lines = [BidLine(step.auction, step.bidder, step.quote, step.quantity) for step in bids]
    lines += facts.noncompetitive_lines(set(names))
    lines += unnamed_lines(lines, facts.rules, recipe, log)
    conventions = settle_conventions(names, tables, facts, said, quoting, recipe, log)
    quoting = replace(quoting, day_basis=year_of_bills(conventions, facts, quoting, recipe, log))
    terms = make_terms(names, facts, lines, conventions, quoting, recipe, log)
    quoting = per_hundred_of_face(quoting, bids, terms.values(), log)

    # Warnings: these checks may still stop the import.
    flag_unread_rules(found, facts.rules.rows_used, recipe, log)
    refuse_strays(bids, quoting, log)
    monitor.report("Checking the bids", 0, 0)
    bidder_facts = make_bidder_facts(facts, terms, log)
    book = None if log.stopped else make_book(lines, terms, quoting, bidder_facts)
    cells = [BidCells(body, recipe) for body in found.bids]
    flag_unread_facts(found, cells, book, facts.rules.rows_used, recipe, log)
    flag_indivisible(cells, said, log)
    flag_unread_columns(cells, log)
    if book is None or log.stopped:
        return replace(reading, quoting=quoting)

    flag_slips(bids, terms, quoting, [records.body.table for records in tables], log)
    monitor.check()
    flag_options_without_bids(facts, lines, log)
    flag_limits(book, facts.rules, log)
    for note in rule_notes(book):
        log.add("note", note, kind=RULES_FOUND)
    flag_fine_tick(bids, book, log)
    if is_tick_assumed(book) and (doubt := tick_doubt(book)):
        log.add("warning", doubt, option="tick", kind=ASSUMED_TICK)
    return replace(reading, book=book, lines=lines, quoting=quoting, awards=check_awards(book, log))


def _report_files(found: Survey, recipe: Recipe, log: Log) -> None:
    for sheet in found.sheets:
        if sheet.lacks_formats:
            message = (
                "The file has a fault, and its number formats cannot be read. Check its dates "
                "and percentages, that no bid is missing, and that none is struck through."
            )
            log.add("warning", message, sheet.place())
        if sheet.encoding:
            texts = (cell for row in sheet.rows[::-1] for cell in row if isinstance(cell, str))
            example = next((text for text in texts if not text.isascii()), "")
            message = f"The text is read as {sheet.encoding}, which gives '{example}'."
            log.add("note", message, sheet.place(), option="encoding")
    for body in found.bids:
        sheet = body.table.sheet
        if hidden := [row for row in body.bid_rows() if row in sheet.hidden_rows]:
            message = f"Rows that are hidden or filtered out are read too: {len(hidden)} in all."
            log.add("warning", message, sheet.place(hidden[0]), option="hidden_rows")
    checksums = {sheet.checksum for sheet in found.sheets}
    for change in recipe.corrections:
        if change.checksum not in checksums:
            message = f"The recipe's corrections are for another {change.file}, and not applied."
            log.add("note", message)
        elif change.column is not None:
            place = Place(change.file, change.sheet, change.row, change.column)
            what = "emptied this cell" if change.value is None else f"set this to '{change.value}'"
            log.add("note", f"You {what}.", place, kind="corrections")
