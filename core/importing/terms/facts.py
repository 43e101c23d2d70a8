"""Collects what the tables say about each auction and bidder, and notices contradictions."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from core.auction import BidLine
from core.importing.findings import Log, Severity
from core.importing.layout.fields import Bad, Field
from core.importing.meaning.bid_cells import BidCells
from core.importing.meaning.filters import filtered_out
from core.importing.parsing.records import Key, Records, checked_value
from core.importing.recipe import Recipe
from core.importing.sheet import Place, cell_text
from core.importing.steps.lines import Step
from core.importing.terms.rules import Owners, Rules
from core.importing.words.headers import (
    FACT_ROLES,
    KEY_ROLES,
    MARKET_ROLES,
    RANGE_ROLES,
    TRUTH_ROLES,
    meaning,
)
from core.importing.words.rule_words import LIMIT, LOT, RULE_ROLES, TOTAL

_AUCTION_ROLES = (*FACT_ROLES, "date", "security", "maturity", "split", "convention")
_BY_HEADER = ("covariate", "convention")
_TOPUPS = ("topup_bid", "topup_awarded", "topup_entitlement")
_PER_BIDDER = ("group", *_TOPUPS, "noncompetitive", *TRUTH_ROLES)
_ABOVE_ZERO = ("supply", "days", "frequency", "business_days", "index_ratio")
# These change no award, so a conflict in them need not stop the import.
_HARMLESS = (*MARKET_ROLES, *RANGE_ROLES, "group", "tenor")
_FROM_ZERO = ("awarded", "coupon", *_TOPUPS, *RANGE_ROLES, "noncompetitive", "withdrawn_supply")


class Stated(NamedTuple):
    """A value that a file states, with its place and its header or label."""

    value: Any
    place: Place
    label: str = ""


_Store = dict[Any, dict[str, Stated]]


@dataclass(eq=False)
class Facts:
    """What the files state, by auction or by (auction, bidder), and then by role.

    A role that may have several columns is keyed with each header, as in "covariate:Rain".
    """

    log: Log
    auctions: _Store = field(default_factory=lambda: defaultdict(dict))
    bidders: _Store = field(default_factory=lambda: defaultdict(dict))

    def __post_init__(self) -> None:
        self.rules = Rules(self.log)

    def add_bid_table(self, records: Records, steps: Sequence[Step]) -> None:
        owners = [(name,) if name else () for name in records.auctions]
        topups = {step.index for step in steps if step.is_topup}
        self._add(records, owners.__getitem__, topups)
        keys = (column for role in KEY_ROLES for column in records.fields.get(role, ()))
        if any(column.is_filled_down for column in keys):
            self._carry_down(records)
        for step in (step for step in steps if step.is_topup):
            self._sum((step.auction, step.bidder), "topup_bid", step.quantity, step.quantity_place)

    def add_fact_table(self, records: Records, keys: Mapping[str, Key]) -> None:
        """Add each row's facts to every auction that agrees with the row's parts of a key."""
        sheet = records.body.table.sheet
        matches = {
            key: [n for n in keys if _is_about(key, keys[n], n)] for key in set(records.keys)
        }
        if "bidder" not in records.fields and not any(map(any, matches)) and len(keys) > 1:
            # These are standing rules, which need name no auction.
            for role in (LIMIT, LOT):
                for column in records.fields.pop(role, ()):
                    self.rules.add(records, column, role, lambda _: list(keys))
            if not records.fields:
                return
        if "bidder" not in records.fields:
            for key, names in matches.items():
                if not any(key) and (len(keys) > 1 or records.body.table.columns):
                    names.clear()
        if not any(matches.values()):
            message = "Its facts are not used, since they match no one auction of the bids."
            severity: Severity = "warning" if records.body.table.columns else "note"
            self.log.add(severity, message, sheet.place())
            return
        for index in records.bid_indices():
            if not matches[records.keys[index]]:
                place = sheet.place(records.body.rows[index])
                self.log.leave_out(place, "no bids for this auction")
        self._add(records, lambda index: matches[records.keys[index]], set())

    def noncompetitive_lines(self, auctions: Collection[str]) -> list[BidLine]:
        """Return the non-competitive bids that stand in a column of their own."""
        return [
            BidLine(auction, bidder, None, stated["noncompetitive"].value)
            for (auction, bidder), stated in self.bidders.items()
            if "noncompetitive" in stated and auction in auctions
        ]

    def _carry_down(self, records: Records) -> None:
        """Let an auction without a supply or format take the one above, if none is repeated."""
        names = list(dict.fromkeys(filter(None, records.auctions)))
        for role in (role for role in ("supply", "format") if role in records.body.table.columns):
            stated = [
                self.auctions[name][role].value for name in names if role in self.auctions[name]
            ]
            if any(first == second for first, second in pairwise(stated)):
                continue
            for above, name in pairwise(names):
                if role in self.auctions[above] and role not in self.auctions[name]:
                    fact = self.auctions[name][role] = self.auctions[above][role]
                    message = f"This {role} is also used for the auctions below that have none."
                    self.log.add("note", message, fact.place)

    def _add(self, records: Records, owners: Owners, topups: set[int]) -> None:
        # Rows that are not bids come last, and only fill gaps.
        rows = sorted(range(len(records.body.rows)), key=lambda i: not records.body.is_bid[i])
        names = records.texts("bidder") if records.has_bidders else []
        for role, columns in records.fields.items():
            for column in columns:
                own = None if column.from_block else names
                if role in RULE_ROLES:
                    self.rules.add(records, column, role, owners)
                elif role == "noncompetitive" and (not own or self._is_total(records, column)):
                    self.rules.add(records, column, TOTAL, owners)
                elif role in _AUCTION_ROLES or (
                    role == "awarded" and _is_all_sold(records, column)
                ):
                    self._add_to_auctions(records, column, rows, owners)
                elif role == "awarded" and records.has_bidders:
                    self._add_awards(records, column, names, owners, topups)
                elif role in _PER_BIDDER and own:
                    self._add_to_bidders(records, column, own, owners)

    def _is_total(self, records: Records, column: Field) -> bool:
        """Whether a non-competitive amount that is the same on an auction's rows is its total."""
        table, rows, names = (
            records.body.table,
            list(records.bid_indices()),
            records.texts("bidder"),
        )
        is_chosen = any(role == column.role for role, _ in table.assignment.matched)
        if is_chosen or "quantity" not in records.fields:
            return False
        amounts = {(records.auctions[i], column.values[i]) for i in rows}
        auctions = len({auction for auction, _ in amounts})
        bids = len({(records.auctions[i], names[i]) for i in rows})
        if not (len(amounts) == auctions < bids and any(amount for _, amount in amounts)):
            return False
        is_total = meaning(column.label).role != column.role
        message = f"'{column.label}' is the same for all of an auction's bidders, and is read as "
        message += "their total." if is_total else "each one's own amount, not as their total."
        place = table.header_place(column.columns[0])
        self.log.add("warning", message, place, role=column.role if is_total else TOTAL)
        return is_total

    def _add_to_auctions(
        self, records: Records, column: Field, rows: list[int], owners: Owners
    ) -> None:
        name = f"{column.role}:{column.label}" if column.role in _BY_HEADER else column.role
        may_differ = column.role not in (*FACT_ROLES, "convention")
        done = set()
        for index in rows:
            value, is_bid = column.values[index], records.body.is_bid[index]
            if value is None or (isinstance(value, Bad) and not is_bid):
                continue
            for auction in owners(index):
                if (auction, value) in done and not isinstance(value, Bad):
                    continue
                done.add((auction, value))
                if is_bid and not may_differ:
                    self._state(self.auctions, auction, name, column, index)
                elif name not in self.auctions[auction] and self._valid(column, index) is not None:
                    self.auctions[auction][name] = Stated(value, column.place(index), column.label)

    def _add_to_bidders(
        self, records: Records, column: Field, names: list[str], owners: Owners
    ) -> None:
        # Beside an entitlement, a zero says that the option was let go. Elsewhere it fills a gap.
        is_option = "topup_entitlement" in records.fields and "price" not in records.fields
        blanks = (None,) if is_option else (None, 0)
        for index in records.bid_indices():
            if column.values[index] not in blanks:
                for auction in owners(index):
                    self._state(self.bidders, (auction, names[index]), column.role, column, index)

    def _add_awards(
        self, records: Records, column: Field, names: list[str], owners: Owners, topups: set[int]
    ) -> None:
        if all(value is None for value in column.values):
            return
        for index in records.bid_indices():
            amount = self._valid(column, index) or 0.0
            for auction in owners(index):
                role = "topup_awarded" if index in topups else "awarded"
                self._sum((auction, names[index]), role, amount, column.place(index))

    def _sum(self, owner: tuple[str, str], role: str, amount: float, place: Place) -> None:
        before = self.bidders[owner].get(role, Stated(0.0, place))
        self.bidders[owner][role] = Stated(before.value + amount, before.place)

    def _state(self, store: _Store, owner: Any, name: str, column: Field, index: int) -> None:
        if (value := self._valid(column, index)) is None:
            return
        first = store[owner].setdefault(name, Stated(value, column.place(index), column.label))
        if not _same(first.value, value):
            whose = f"Auction {owner}" if isinstance(owner, str) else f"In {owner[0]}, {owner[1]}"
            what = column.role.replace("_", " ")
            message = (
                f"{whose} has two values for its {what}: {cell_text(value)} here, and "
                f"{cell_text(first.value)} in {first.place}."
            )
            severity: Severity = "warning" if column.role in _HARMLESS else "error"
            self.log.add(severity, message, column.place(index), kind=f"conflicts in the {what}")

    def _valid(self, column: Field, index: int) -> Any:
        value = checked_value(column, index, self.log)
        if value is None or column.role not in (*_ABOVE_ZERO, *_FROM_ZERO):
            return value
        if value > 0 or (value == 0 and column.role in _FROM_ZERO):
            return value
        limit = "above zero" if column.role in _ABOVE_ZERO else "zero or more"
        message = f"'{column.label}' must be {limit}, not {cell_text(value)}."
        self.log.add("error", message, column.place(index), kind=f"values that are not {limit}")
        return None


def _is_all_sold(records: Records, column: Field) -> bool:
    """Whether an award is the whole auction's: it has no bidder, or is repeated on every bid."""
    if "bidder" not in records.fields:
        return True
    if len(records.fields.get("quantity", ())) != 1 or not records.auctions:
        return False
    rows, asked = list(records.bid_indices()), records.fields["quantity"][0].values
    amounts = {(records.auctions[i], column.values[i]) for i in rows}
    pairs = ((column.values[i], asked[i]) for i in rows)
    numbers = (p for p in pairs if all(isinstance(each, int | float) for each in p))
    is_repeated = len(amounts) == len({auction for auction, _ in amounts})
    return is_repeated and any(sold > own for sold, own in numbers)


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, rel_tol=1e-12)
    return bool(first == second)


def _is_about(row: Key, auction: Key, name: str) -> bool:
    """Whether a row of facts is about an auction. The parts of a key that both give must agree.

    An auction that is known only by its date or its sheet answers to that as its name.
    """
    pairs = [(a, b) for a, b in zip(row[:5], auction[:5], strict=True) if a and b]
    is_unnamed = name == "1"
    if row.auction and not auction.auction and not (row.date and auction.date):
        fallback = row.auction if is_unnamed else ""
        pairs.append((row.auction, auction.date or auction.sheet or fallback))
    elif row.date and not auction.date and not (row.auction and auction.auction):
        fallback = row.date if is_unnamed else ""
        pairs.append((row.date, auction.auction or auction.sheet or fallback))
    return all(a == b for a, b in pairs) and (bool(pairs) or not any(row))


def drop_by_facts(
    tables: Sequence[Records],
    fact_tables: Sequence[Records],
    keys: Mapping[str, Key],
    recipe: Recipe,
    log: Log,
) -> None:
    """Drop the bids of each auction or bidder that the recipe drops from a table of facts."""
    for side in fact_tables if recipe.keep or recipe.drop else ():
        reasons, names = filtered_out(BidCells(side.body, recipe), log), side.texts("bidder")
        unwanted = {
            (auction, names[index]): reasons[row]
            for index, row in enumerate(side.body.rows)
            if row in reasons
            for auction, key in keys.items()
            if _is_about(side.keys[index], key, auction)
        }
        side.body.drop(reasons, log)
        for records in tables:
            bidders = records.texts("bidder") if "bidder" in side.fields else None
            owners = {
                i: (records.auctions[i], bidders[i] if bidders else "")
                for i in records.bid_indices()
            }
            rows = records.body.rows
            records.body.drop(
                {rows[i]: unwanted[own] for i, own in owners.items() if own in unwanted}, log
            )
