"""The most that one bidder may win."""

import math

from core.auction._facts import BidderFacts, Terms
from core.auction.amounts import fixed_amount


def award_limit(terms: Terms, facts: BidderFacts) -> float:
    """Return the most that a bidder may win, in the file's units; infinite with no limit."""
    most, share = limit_parts(terms, facts)
    of_supply = share * (fixed_amount(terms) or terms.supply or math.nan)
    return of_supply if of_supply < most else most


def limit_parts(terms: Terms, facts: BidderFacts) -> tuple[float, float]:
    """Return a bidder's limit as an amount (or infinity) and as a share of supply (or NaN)."""
    stated = facts if facts.award_limit or facts.award_limit_share else terms
    return stated.award_limit or math.inf, stated.award_limit_share or math.nan
