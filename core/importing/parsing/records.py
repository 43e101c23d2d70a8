"""A table's parsed rows, with the auction that each belongs to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from pathlib import PurePath
from typing import Any, NamedTuple

from core.importing.findings import Log
from core.importing.layout.fields import Bad, Field, gather, header_field
from core.importing.layout.roles import period_name
from core.importing.layout.rows import Body
from core.importing.recipe import Recipe
from core.importing.sheet import cell_text
from core.importing.words.dates import date_readings
from core.importing.words.headers import KEY_ROLES


class Key(NamedTuple):
    """What tells auctions apart. Parts that a table does not give are empty."""

    auction: str
    date: str
    security: str
    maturity: str
    split: str
    sheet: str = ""


@dataclass(eq=False, kw_only=True)
class Records:
    """A table's fields by role. Like `keys` and `auctions`, each has an entry for every row."""

    body: Body
    fields: dict[str, list[Field]]
    keys: list[Key] = field(default_factory=list)
    auctions: list[str] = field(default_factory=list)
    """The name of each row's auction. It is empty for a row of no known auction."""

    @property
    def has_bidders(self) -> bool:
        """Whether each row belongs to one bidder."""
        return "bidder" in self.fields and self.body.table.layout != "bidders across"

    def bid_indices(self) -> Iterator[int]:
        return (index for index, is_bid in enumerate(self.body.is_bid) if is_bid)

    def texts(self, role: str) -> list[str]:
        """Join a role's columns into one name for each row. An unusable cell adds nothing."""
        columns = [_texts(field) for field in self.fields.get(role, ())]
        if len(columns) > 1:
            return [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]
        return columns[0] if columns else [""] * len(self.body.rows)


def records_of(body: Body, recipe: Recipe, log: Log) -> list[Records]:
    """Return a table's records: one set, or one for each period if it has periods."""
    fields = gather(body, recipe, log)
    if not body.table.has_periods:
        return [Records(body=body, fields=fields)]
    found = []
    for pair in zip(fields["price"], fields["quantity"], strict=True):
        own = max(pair, key=lambda each: len({f.columns[0] for f in fields[each.role]}))
        period = header_field(body, "split", own.columns[0])
        period.cells = [period_name(own.label)] * len(period.cells)
        changed = {each.role: [each] for each in pair}
        changed["split"] = [*fields.get("split", ()), period]
        # A row's award cannot be assigned to any one period.
        shared = {role: columns for role, columns in fields.items() if role != "awarded"}
        found.append(Records(body=body, fields=shared | changed))
    return found


def fields_of(tables: Sequence[Records]) -> list[Field]:
    """List all the tables' fields, each once, although periods share some."""
    return list(dict.fromkeys(f for each in tables for own in each.fields.values() for f in own))


def checked_value(field: Field, index: int, log: Log) -> Any:
    """Return a cell's value. If the cell is `Bad`, log an error and return `None`."""
    value = field.values[index]
    if isinstance(value, Bad):
        subject = {"kind": "kind of bid", "awarded": "award"}.get(field.role, field.role)
        message = f"The {subject.replace('_', ' ')} cell {value.problem}."
        role = field.role if field.role == "supply" and not field.from_block else None
        kind = f"unreadable cells for the {subject}"
        log.add("error", message, field.place(index), role=role, kind=kind)
        return None
    return value


def make_keys(records: Records, log: Log, *, required: bool) -> None:
    """Give each row its `Key`. If keys are `required`, a bid that names no auction is an error."""
    records.keys = [Key(*parts) for parts in zip(*map(records.texts, KEY_ROLES), strict=True)]
    leading = next((role for role in ("auction", "date") if any(records.texts(role))), None)
    for role in KEY_ROLES:
        for column in records.fields.get(role, ()):
            must_be_named = required and role == leading and not column.from_block
            if not any(isinstance(v, Bad) or (must_be_named and v is None) for v in column.values):
                continue
            named = records.texts(role)
            for index in records.bid_indices():
                if column.values[index] is None and must_be_named and not named[index]:
                    message = f"The {role} cell is empty."
                    log.add("error", message, column.place(index), option="fill_down")
                checked_value(column, index, log)


def name_auctions(
    tables: Sequence[Records], recipe: Recipe, log: Log, *, name_by_file: bool
) -> dict[str, Key]:
    """Give each row its auction's name, using no more of the key than tells auctions apart."""
    _name_after_sheets(tables, recipe, log, name_by_file=name_by_file)
    bidders: dict[Key, set[str]] = defaultdict(set)
    for records in tables:
        names = records.texts("bidder")
        for index in records.bid_indices():
            bidders[records.keys[index]].add(names[index])
    by_base: dict[str, list[Key]] = defaultdict(list)
    for key in bidders:
        by_base[key.auction or key.date or key.sheet].append(key)

    name_of = {}
    for base, keys in by_base.items():
        parts = _telling_parts(base, keys, bidders, recipe, log)
        for key in keys:
            name_of[key] = " ".join(filter(None, [base, *(getattr(key, part) for part in parts)]))
            name_of[key] = name_of[key] or key.security or "1"
    for records in tables:
        records.auctions = [name_of.get(key, "") for key in records.keys]
        _check_times(records, log)
    return {name: key for key, name in reversed(name_of.items())}


def sheet_label(records: Records, tables: Sequence[Records]) -> str:
    sheet = records.body.table.sheet
    sheets = {each.body.table.sheet for each in tables}
    stem = PurePath(sheet.file).stem
    if len({each.file for each in sheets}) == 1:
        return sheet.name or stem
    is_alone = sum(each.file == sheet.file for each in sheets) == 1
    same_stem = any(each.file != sheet.file and PurePath(each.file).stem == stem for each in sheets)
    stem = sheet.file if same_stem else stem
    return stem if is_alone else f"{stem} {sheet.name}"


def _name_after_sheets(
    tables: Sequence[Records], recipe: Recipe, log: Log, *, name_by_file: bool
) -> None:
    several = len({records.body.table.sheet for records in tables}) > 1
    is_named = [any(key.auction or key.date for key in records.keys) for records in tables]
    for records in (records for records, named in zip(tables, is_named, strict=True) if not named):
        body = records.body
        beside = [each for each in tables if each.body.table.sheet is body.table.sheet]
        is_one = len({each.keys[index] for each in beside for index in each.bid_indices()}) == 1
        if (body.repeated_headers or len(beside) > 1) and is_one:
            message = "The header repeats, but nothing names the auctions: all are read as one."
            log.add("warning", message, body.table.sheet.place(), role="auction")
        if records.fields["bidder"][0].from_block or not (several or name_by_file):
            continue
        label = sheet_label(records, tables) if several else PurePath(body.table.sheet.file).stem
        days = date_readings(label)
        day = days.get(recipe.date_order or "dmy") if recipe.date_order or "." in label else None
        day = day or (next(iter(days.values())) if len(set(days.values())) == 1 else None)
        part = {"date": cell_text(day)} if day else {"sheet": label}
        records.keys = [key._replace(**part) for key in records.keys]
        if several:
            message = "Nothing names its auction, so it is read as one of its own."
            log.add("warning" if any(is_named) else "note", message, body.table.sheet.place())


def _telling_parts(
    base: str, keys: Sequence[Key], bidders: dict[Key, set[str]], recipe: Recipe, log: Log
) -> list[str]:
    """Return the parts of the key that are needed to tell apart auctions with one base name."""
    parts: list[str] = []
    for part in ("date", "security", "maturity", "split"):
        seen = {tuple(getattr(key, each) for each in parts) for key in keys}
        finer = {tuple(getattr(key, each) for each in (*parts, part)) for key in keys}
        values = sorted({getattr(key, part) for key in keys} - {""})
        if part == "split" and len(finer) > len(seen):
            parts.append(part)
        if len(finer) == len(seen) or len(values) < 2 or part == "split":
            continue
        # Dates on which no bidder bids twice may only be the days on which bids came in.
        everyone = [bidder for key in keys for bidder in bidders[key]]
        splits = part != "date" or len(set(everyone)) < len(everyone)
        if splits and "auction" not in recipe.columns:
            parts.append(part)
            log.add("note", f"Auctions are also told apart by their {part}.", role="auction")
        else:
            message = (
                f"Auction {base} has more than one {part} ({values[0]}, {values[1]}), but is "
                "read as one auction. Auction columns can be joined."
            )
            log.add("warning", message, role="auction", kind=f"auctions with more than one {part}")
    return parts


def _check_times(records: Records, log: Log) -> None:
    if {"auction", "split"} & set(records.fields) or "date" not in records.fields:
        return
    column = records.fields["date"][0]
    moments = {
        next(iter(date_readings(cell).values()), None) if isinstance(cell, str) else cell
        for cell in set(column.cells)
    }
    timed = [each for each in moments if isinstance(each, datetime) and each.time() != time()]
    if len({moment.date() for moment in timed}) < len(timed):
        message = f"'{column.label}' has times of day; all bids of a day are read as one auction."
        log.add("warning", message, column.sheet.place(), role="auction")


def _texts(column: Field) -> list[str]:
    spelt = {
        value: cell_text(value) if isinstance(value, str | date) else ""
        for value in set(column.values)
    }
    return [spelt[value] for value in column.values]
