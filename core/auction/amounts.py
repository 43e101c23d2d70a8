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
