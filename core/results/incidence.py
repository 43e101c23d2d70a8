"""The quantities that are found for each bidder, and added up for bidders and groups."""

import numpy as np

from core.results import units
from core.results.estimate import ENDS, Draws
from core.results.quantity import Quantity

AWARD = Quantity("quantity", "Won", units.QUANTITY)
PAYMENT = Quantity("payment", "Paid", units.MONEY)
_EXPECTED = "On average over the rivals that it might have met."
EXPECTED_AWARD = Quantity("expected_quantity", "Expected award", units.QUANTITY, _EXPECTED)
EXPECTED_PAYMENT = Quantity("expected_payment", "Expected payment", units.MONEY, _EXPECTED)
REGRET = Quantity(
    "regret",
    "Regret",
    units.MONEY,
    "What another bid would still have gained, at the estimated values.",
    is_optional=True,
)

_SURPLUS = "What its expected award is worth to it, less its expected payment."
_SHADING = "How far its bids fell short of its values, on average."

# The rest are by end of the band.
EXPECTED_SURPLUS = {
    end: Quantity("expected_surplus", "Expected surplus", units.MONEY, _SURPLUS).at(end)
    for end in ENDS
}
SHADING = {end: Quantity("shading", "Shading", units.PRICE_GAP, _SHADING).at(end) for end in ENDS}
TRUTHFUL_AWARD = {
    end: Quantity(
        f"truthful_quantity_at_{end}",
        "Would win",
        units.QUANTITY,
        qualifier=f"at {end}",
        range_name="",
    )
    for end in ENDS
}
SURPLUS_CHANGE = {
    end: Quantity(
        f"surplus_change_at_{end}",
        "Would gain",
        units.MONEY,
        "The change in surplus, in money, if everyone bid truthfully at a uniform price, with all "
        "values at the low or at the high end of their bands.",
        qualifier=f"at {end}",
        range_name="",
        is_signed=True,
    )
    for end in ENDS
}
RESAMPLED = (*EXPECTED_SURPLUS.values(), *TRUTHFUL_AWARD.values(), *SURPLUS_CHANGE.values())
"""The quantities that have intervals."""
SUMMED = AWARD, PAYMENT
"""The quantities that have totals, but no intervals."""


def with_intervals(found: Draws, confidence: float) -> Draws:
    """Turn the estimate and interval of each `RESAMPLED` quantity into named columns."""
    return {
        column.name: np.maximum(row, 0) if each.unit is units.QUANTITY else row
        for each in RESAMPLED
        for column, row in zip(each.with_interval(confidence), found[each.name], strict=True)
    }
