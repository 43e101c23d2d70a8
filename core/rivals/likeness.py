"""Which auctions may be pooled, and how much each counts."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from core.auction import Auction, clear
from core.auction.book import in_order_of_time
from core.errors import InputError
from core.numerics.arrays import Floats
from core.settings.base import BaseSettings

BUILT_IN_COVARIATES = ("supply", "days", "date", "reference")
FEWEST_TO_TEST = 5
"""With fewer auctions, the test of likeness tells too little to pool them by."""
# Silverman's rule for the Epanechnikov kernel.
_SILVERMAN = 2.345


def like_auctions(
    auctions: Sequence[Auction], settings: BaseSettings | None = None
) -> list[list[Auction]]:
    """Sort auctions into sets of one format and one tenor, each in the order of time."""
    are_apart = (settings or BaseSettings).securities == "apart"
    sets: dict[object, list[Auction]] = defaultdict(list)
    for auction in auctions:
        sets[auction.format, auction.tenor if are_apart else None].append(auction)
    return [in_order_of_time(own, lambda each: each.terms.date) for own in sets.values()]


def usual_days(auctions: Sequence[Auction]) -> float:
    """The median number of days to maturity, which counts as 0 where it is not known."""
    return float(np.median([each.terms.days or 0 for each in auctions]))


def reference_level(auction: Auction) -> float | None:
    return _market_level(auction, auction.terms.reference)


def reference_levels(auctions: Sequence[Auction]) -> Floats:
    """Each auction's reference as a level, or NaN where it has none."""
    return np.array([reference_level(each) for each in auctions], np.float64)


def closing_level(auction: Auction) -> float | None:
    return _market_level(auction, auction.terms.closing)


def _market_level(auction: Auction, quote: float | None) -> float | None:
    """A market quote's level, or None if it is missing or too far off to be quoted as bids are."""
    if quote is None or len(auction.level) == 0:
        return None
    level = auction.scale.level(quote)
    middle = float(np.median(auction.level))
    reach = max(10.0 * float(np.ptp(auction.level)), 0.25 * abs(middle))
    return level if abs(level - middle) <= reach else None


def worst_winning_level(auction: Auction) -> int:
    return int(auction.level[clear(auction).filled > 0].min())


def covariate_names(text: str | None) -> list[str]:
    return [name.strip() for name in (text or "").split(",") if name.strip()]


def covariate_columns(auctions: Sequence[Auction], text: str | None) -> dict[str, list[float]]:
    """The covariates that vary, among those named in `text` or with None all imported ones."""
    names = covariate_names(text)
    if text is None:
        names = sorted({name for each in auctions for name in each.terms.covariates})
    columns = {name: [_covariate(auction, name) for auction in auctions] for name in names}
    return {name: column for name, column in columns.items() if len(set(column)) > 1}


def reference_prices(auctions: Sequence[Auction]) -> Floats | None:
    """Each auction's reference price, or None unless all have one."""
    if np.isnan(levels := reference_levels(auctions)).any():
        return None
    return np.array([a.scale.price(level) for a, level in zip(auctions, levels, strict=True)])


def kernel_weights(
    auctions: Sequence[Auction], settings: BaseSettings, *, with_supply: bool = False
) -> Floats:
    """Row i weights the auctions for auction i (Hortaçsu and McAdams, 2010, equation 15)."""
    columns = list(covariate_columns(auctions, settings.covariates).values())
    if with_supply and settings.covariates is None:
        columns.append([auction.supply or 0.0 for auction in auctions])
    if settings.participation == "known" and settings.potential_bidders is None:
        columns.append([len(auction.competitors) for auction in auctions])
    varying = [np.array(column, dtype=np.float64) for column in columns if len(set(column)) > 1]
    weights = np.ones((len(auctions), len(auctions)))
    for values in varying:
        bandwidth = _SILVERMAN * values.std(ddof=1) * len(values) ** (-1 / (4 + len(varying)))
        weights *= np.maximum(1 - ((values[:, None] - values) / bandwidth) ** 2, 0)
    return weights


def _covariate(auction: Auction, name: str) -> float:
    terms = auction.terms
    built_in = (auction.supply, terms.days, terms.date and terms.date.toordinal(), terms.reference)
    known = dict(zip(BUILT_IN_COVARIATES, built_in, strict=True))
    known |= {header.casefold(): value for header, value in terms.covariates.items()}
    if not isinstance(value := known.get(name.casefold()), int | float):
        there = ", ".join(key for key, each in known.items() if each is not None)
        raise InputError(
            f"Auction {auction.name} has no covariate '{name}'. It has: {there}. Others are "
            "imported as columns in the role 'covariate'."
        )
    return value
