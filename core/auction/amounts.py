"""What an office announces, what it then sells, and the most that one bidder may win."""

import math
from dataclasses import replace

from core.auction._facts import BidderFacts, Terms
from core.settings.options import Spec

AMOUNT_SPEC = Spec(
    "Amount",
    "In the file's units, with non-competitive bids.",
    kind=float,
    positive=True,
    optional=True,
)


def fixed_amount(terms: Terms) -> float | None:
    """Return the amount announced; `None` if a range was, or only the user chose an amount."""
    if terms.supply_min or terms.supply_max:
        return terms.supply_min if terms.supply_min == terms.supply_max else None
    return None if terms.is_amount_chosen else terms.supply


def announced_ends(terms: Terms) -> tuple[float, float]:
    """Return the least and the most that was announced; NaN where an end is not known."""
    fixed = fixed_amount(terms)
    return fixed or terms.supply_min or math.nan, fixed or terms.supply_max or math.nan


def selling(terms: Terms, amount: float) -> Terms:
    """Return the terms once the office has decided on this amount, keeping what it announced."""
    fixed, chosen = fixed_amount(terms), replace(terms, is_amount_chosen=True)
    chosen = replace(chosen, supply_min=fixed, supply_max=fixed) if fixed else chosen
    if fixed and amount < fixed:
        return replace(chosen, supply=fixed, withdrawn_supply=fixed - amount)
    return replace(chosen, supply=amount, withdrawn_supply=None)


def amount_offered(terms: Terms) -> float | None:
    """Return the supply less what was withdrawn; `None` while it is undecided."""
    return terms.supply and float(f"{terms.supply - (terms.withdrawn_supply or 0):.15g}")


def award_limit(terms: Terms, facts: BidderFacts) -> float:
    """Return the most that a bidder may win, in the file's units; infinite with no limit."""
    most, share = limit_parts(terms, facts)
    of_supply = share * (fixed_amount(terms) or terms.supply or math.nan)
    return of_supply if of_supply < most else most


def limit_parts(terms: Terms, facts: BidderFacts) -> tuple[float, float]:
    """Return a bidder's limit as an amount (or infinity) and as a share of supply (or NaN)."""
    stated = facts if facts.award_limit or facts.award_limit_share else terms
    return stated.award_limit or math.inf, stated.award_limit_share or math.nan
