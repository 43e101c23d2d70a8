"""From a price times a quantity to money."""

import math

from core.auction._auction import Auction


def currency_factor(auction: Auction) -> float:
    """Return the factor from money in the file's units to whole units of the currency."""
    quoting = auction.scale.quoting
    if quoting.quote != "rate":
        return quoting.unit or 1.0
    # A rate is money only for the time that the funds are lent.
    years = (auction.terms.days or math.nan) / quoting.year_days
    return (quoting.unit or 1.0) * quoting.price_unit / 100 * years
