"""Stated award limits become amounts or shares, and those that look wrong are reported."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from core.auction import BidBook, Terms
from core.importing.findings import Log
from core.importing.sheet import Percent, cell_text
from core.importing.terms.rules import Rule, Rules
from core.importing.words.rule_words import LIMIT

# No limit is so small a part of the supply.
_LEAST_SHARE = 0.02


def limit_fields(rule: Rule | None, supply: float | None, log: Log) -> dict[str, Any]:
    """For `Terms` or `BidderFacts`."""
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
        listed = ", ".join(lacking[:5]) + (", …" if len(lacking) > 5 else "")
        log.add("warning", f"Other auctions have an award limit, but not: {listed}.", option=LIMIT)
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


def _flag_strangers(book: BidBook, limits: Mapping[tuple[str, str], Rule], log: Log) -> None:
    """A name that is spelt another way would go without its limit."""
    bidders = {name for auction in book.auctions for name in auction.bidders}
    strangers: dict[str, Rule] = {}
    for (_, name), rule in limits.items():
        if name not in bidders:
            strangers.setdefault(name, rule)
    for name, rule in strangers.items():
        message = f"'{name}' has an award limit, but no bid. Is the name spelt as in the bids?"
        log.add("warning", message, rule.place, kind="limits of bidders with no bid")
