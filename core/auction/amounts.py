"""The amount that an office announces, and the one that it then decides to sell."""

import math
from dataclasses import replace

from core.auction._facts import Terms
from core.settings.options import Spec

AMOUNT_SPEC = Spec(
    "Amount",
    "In the file's units, with non-competitive bids.",
    kind=float,
    positive=True,
    optional=True,
)


def fixed_amount(terms: Terms) -> float | None:
    """The one amount that was announced. There is none with a range, or with no word of it."""
    if terms.supply_min or terms.supply_max:
        return terms.supply_min if terms.supply_min == terms.supply_max else None
    return None if terms.is_amount_chosen else terms.supply


def announced_ends(terms: Terms) -> tuple[float, float]:
    """The least and the most; NaN where it is not known."""
    fixed = fixed_amount(terms)
    return fixed or terms.supply_min or math.nan, fixed or terms.supply_max or math.nan


def selling(terms: Terms, amount: float) -> Terms:
    """The terms once the office has decided on this amount. What it announced is kept."""
    fixed, chosen = fixed_amount(terms), replace(terms, is_amount_chosen=True)
    chosen = replace(chosen, supply_min=fixed, supply_max=fixed) if fixed else chosen
    if fixed and amount < fixed:
        return replace(chosen, supply=fixed, withdrawn_supply=fixed - amount)
    return replace(chosen, supply=amount, withdrawn_supply=None)


def amount_offered(terms: Terms) -> float | None:
    """The supply, less what was withdrawn; `None` while it is undecided."""
    return terms.supply and float(f"{terms.supply - (terms.withdrawn_supply or 0):.15g}")
