"""The most that one bidder may win."""

import math

from core.auction._facts import BidderFacts, Terms
from core.auction.amounts import fixed_amount


def award_limit(terms: Terms, facts: BidderFacts) -> float:
    """One bidder's, as an amount; infinite if it has none."""
    most, share = limit_parts(terms, facts)
    of_supply = share * (fixed_amount(terms) or terms.supply or math.nan)
    return of_supply if of_supply < most else most


def limit_parts(terms: Terms, facts: BidderFacts) -> tuple[float, float]:
    """As an amount, infinite if there is none; and as a share, NaN if there is none."""
    stated = facts if facts.award_limit or facts.award_limit_share else terms
    return stated.award_limit or math.inf, stated.award_limit_share or math.nan
