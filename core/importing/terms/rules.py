"""Award limits, lots and totals of non-competitive bids, and for whom each stated value holds."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from core.auction import BidBook, BidLine, Terms
from core.auction.book import UNNAMED
from core.importing.findings import Log, Severity, first_few
from core.importing.layout.fields import Bad, Field
from core.importing.parsing.records import Records, checked_value
from core.importing.recipe import Recipe
from core.importing.sheet import Cell, Percent, Place, cell_text
from core.importing.words.headers import ROLES
from core.importing.words.rule_words import LIMIT, LOT, TOTAL

Owners = Callable[[int], Sequence[str]]
"""A function from a row's index to the names of the auctions that the row is about."""
# A limit below 1 and below this share of the supply can only be meant as a share itself.
_LEAST_SHARE = 0.02


class StatedRule(NamedTuple):
    value: float
    """An amount, or a `Percent` of the supply."""
    place: Place | None


@dataclass(eq=False)
class Rules:
    """Collects the rules that the files state, and reports those that conflict."""

    log: Log
    stated: dict[tuple[str, str, str | None], StatedRule] = field(default_factory=dict)
    """The rules by (role, auction, bidder). A rule whose bidder is `None` holds for all."""
    rows_used: set[Place] = field(default_factory=set)

    def add(self, records: Records, column: Field, role: str, owners: Owners) -> None:
        is_bid, bidders = records.body.is_bid, records.fields.get("bidder", [])
        if (
            role == LIMIT
            and records.has_bidders
            and (bidders[0].from_block or not column.from_block)
        ):
            self._add_limits(records, column, owners)
            return
        auctions = set(filter(None, records.auctions))
        only = list(auctions) if len(auctions) == 1 else []
        shared: dict[Place, set[str]] = defaultdict(set)
        # Rows that are not bids come last, and only fill gaps.
        for index in sorted(range(len(is_bid)), key=lambda index: not is_bid[index]):
            if column.cells[index] is None:
                continue
            if not is_bid[index] and isinstance(column.values[index], Bad):
                continue
            for auction in owners(index) or (only if role == TOTAL else ()):
                if is_bid[index] or (role, auction, None) not in self.stated:
                    self._state((role, auction, None), column, index)
                    shared[column.place(index)].add(auction)
        for place, names in shared.items() if role == TOTAL and column.from_block else ():
            if len(names) > 1:
                message = f"'{column.label}' is taken from the supply of each of {len(names)} "
                self.log.add("warning", message + "auctions.", place, role=role)

    def _add_limits(self, records: Records, column: Field, owners: Owners) -> None:
        """Add limits that stand beside bidders. One that all of them share is the auction's."""
        names = records.texts("bidder")
        rows: dict[str, list[int]] = defaultdict(list)
        for index in records.bid_indices():
            for auction in owners(index):
                rows[auction].append(index)
        holds_bids = "quantity" in records.fields
        for auction, own in rows.items():
            filled = [index for index in own if column.values[index] is not None]
            bidders = {names[index] for index in own}
            is_shared = {names[index] for index in filled} == bidders
            is_shared &= len({cell_text(column.values[index]) for index in filled}) == 1
            if holds_bids and filled == own[:1] and len(bidders) > 1:
                message = (
                    "This limit stands only on its auction's first row, and is taken to hold for "
                    "every bidder. If it is one bidder's, give it in a table of bidders."
                )
                self.log.add("warning", message, column.place(own[0]))
                is_shared = True
            for index in filled:
                bidder = None if is_shared and holds_bids else names[index]
                self._state((LIMIT, auction, bidder), column, index)

    def _state(self, key: tuple[str, str, str | None], column: Field, index: int) -> None:
        (role, auction, bidder), place = key, column.place(index)
        self.rows_used.add(place._replace(column=None))
        if (value := checked_value(column, index, self.log)) is None:
            return
        if problem := _problem(role, value):
            message = f"'{column.label}' must be {problem}, not {cell_text(value)}."
            self.log.add("error", message, place, role=role, kind=f"values that are not {problem}")
            return
        first = self.stated.setdefault(key, StatedRule(value, place))
        if cell_text(first.value) != cell_text(value):
            what = ROLES[role].lower()
            whose = f"In {auction}, {bidder}" if bidder else f"Auction {auction}"
            message = (
                f"{whose} has two values for its {what}: {cell_text(value)} here, and "
                f"{cell_text(first.value)} in {first.place}."
            )
            # A conflict over the lot changes no award, so it need not stop the import.
            severity: Severity = "warning" if role == LOT else "error"
            self.log.add(severity, message, place, role=role, kind=f"conflicts in the {what}")

    def settled(self, role: str, auction: str, chosen: float | None) -> StatedRule | None:
        """Return the rule that the file states for an auction, or else the user's choice."""
        own = self.stated.get((role, auction, None))
        if own and chosen is not None and cell_text(own.value) != cell_text(chosen):
            flag_overruled(auction, ROLES[role].lower(), own.value, own.place, chosen, self.log)
        return own or (None if chosen is None else StatedRule(chosen, None))

    def own_limits(self, auctions: Iterable[str]) -> Mapping[tuple[str, str], StatedRule]:
        """Return the limits of single bidders, by (auction, bidder)."""
        known = set(auctions)
        return {
            (auction, bidder): rule
            for (_, auction, bidder), rule in self.stated.items()
            if bidder is not None and auction in known
        }


def flag_overruled(
    auction: str, what: str, stated: Cell, place: Place | None, chosen: Cell, log: Log
) -> None:
    """Warn that the file's own value is used in place of the user's."""
    message = (
        f"The file gives auction {auction} the {what} {cell_text(stated)}, which is used in place "
        f"of the {cell_text(chosen)} that you gave."
    )
    log.add("warning", message, place, kind=f"the file's own {what}")


def _problem(role: str, value: float) -> str | None:
    if role == TOTAL:
        return "zero or more" if value < 0 else None
    if value <= 0:
        return "above zero"
    return "at most 100%" if isinstance(value, Percent) and value > 100 else None


def limit_fields(rule: StatedRule | None, supply: float | None, log: Log) -> dict[str, Any]:
    """Return a limit as the keyword argument that `Terms` and `BidderFacts` take."""
    if rule is None:
        return {}
    if isinstance(rule.value, Percent):
        return {"award_limit_share": float(f"{rule.value / 100:.15g}")}
    if rule.value < 1 and supply:
        is_share = rule.value < _LEAST_SHARE * supply
        message = f"The award limit {cell_text(rule.value)} is read as " + (
            f"{cell_text(Percent(100 * rule.value))} of the supply."
            if is_share
            else "an amount. Write a share of the supply with a percent sign."
        )
        log.add("note" if is_share else "warning", message, rule.place, kind="limits below 1")
        if is_share:
            return {"award_limit_share": float(rule.value)}
    return {"award_limit": float(rule.value)}


def flag_limits(book: BidBook, rules: Rules, log: Log) -> None:
    lacking = [each.name for each in book.auctions if not _has_limit(each.terms)]
    if 0 < len(lacking) < len(book):
        message = f"Other auctions have an award limit, but not: {first_few(lacking)}."
        log.add("warning", message, option=LIMIT)
    for auction in book.auctions:
        supply = auction.competitive_supply_lots
        if auction.lots_within_limit.sum() < supply <= auction.lots.sum():
            rule = rules.stated.get((LIMIT, auction.name, None))
            least = float(auction.quantity(np.min(auction.limit_lots)))
            message = (
                f"Auction {auction.name}: with an award limit of {cell_text(least)}, the bids no "
                "longer cover the supply. Is the limit a percentage, or in another unit?"
            )
            place = rule.place if rule else None
            log.add("warning", message, place, kind="limits that leave an auction uncovered")
    _flag_strangers(book, rules.own_limits(book), log)


def _has_limit(terms: Terms) -> bool:
    return bool(terms.award_limit or terms.award_limit_share)


def _flag_strangers(book: BidBook, limits: Mapping[tuple[str, str], StatedRule], log: Log) -> None:
    """Warn of a limit for a name that never bids, which may be a bidder's name misspelt."""
    seen = {name for auction in book.auctions for name in auction.bidders}
    for (_, name), rule in limits.items():
        if name not in seen:
            seen.add(name)
            message = f"'{name}' has an award limit, but no bid. Is the name spelt as in the bids?"
            log.add("warning", message, rule.place, kind="limits of bidders with no bid")


def unnamed_lines(
    lines: Sequence[BidLine], rules: Rules, recipe: Recipe, log: Log
) -> list[BidLine]:
    """Make a line of what each non-competitive total has beyond the bids that are listed."""
    listed: dict[str, list[float]] = defaultdict(list)
    for line in lines:
        listed[line.auction] += [line.quantity] if line.quote is None else []
    found = []
    for auction, amounts in listed.items():
        total = rules.settled(TOTAL, auction, recipe.noncompetitive_total)
        named = math.fsum(amounts)
        if total is None or math.isclose(total.value, named, rel_tol=1e-9):
            continue
        rest = float(f"{total.value - named:.12g}")
        if rest > 0:
            found.append(BidLine(auction, UNNAMED, None, rest))
        if named:
            outcome = (
                f"The total is taken to include them, which leaves {cell_text(rest)} unnamed."
                if rest > 0
                else "The listed bids are used."
            )
            message = (
                f"Auction {auction}: the non-competitive total is {cell_text(total.value)}, but "
                f"such bids come to {cell_text(named)}. {outcome}"
            )
            log.add("warning", message, total.place, kind="non-competitive totals that differ")
    return found
