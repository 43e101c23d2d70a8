"""An auction cleared with another supply or reserve, holding its bids or its values fixed."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.auction import Auction, clear
from core.auction.book import with_terms
from core.auction.clearing import marginal_place
from core.numerics.arrays import Floats
from core.results.auction import AuctionResult, ValueBands
from core.settings.options import option, specs_of, with_help


@with_help
@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """Other terms for an auction. `None` keeps the auction's own."""

    supply: float | None = option(
        None,
        "Supply",
        "The quantity to be sold, non-competitive bids included and nothing withdrawn.",
        kind=float,
        positive=True,
    )
    reserve: float | None = option(
        None, "Reserve", "Worse bids are rejected. Quote it as the bids are.", kind=float
    )

    def __post_init__(self) -> None:
        for name, spec in WHAT_IF_SPECS.items():
            object.__setattr__(self, name, spec.checked(f"The {name}", getattr(self, name)))


WHAT_IF_SPECS = specs_of(WhatIf)


@dataclass(frozen=True, kw_only=True)
class WhatIfOutcome:
    """An outcome under other terms, with no sampling error. Prices are NaN if no step wins."""

    held: Literal["bids", "values-low", "values-high"]
    """Bids are cleared in the auction's format; values as truthful bids at a uniform price."""
    stop_out: float
    average_price: float
    sold: float
    revenue: float
    undersubscribed: bool
    rests_on_cap: bool = False


def what_if(result: AuctionResult, change: WhatIf) -> tuple[WhatIfOutcome, ...]:
    """Clear the auction's bids under other terms, and then each end of any value band."""
    auction = _changed(result.auction, change)
    clearing = clear(auction)
    with_bids = WhatIfOutcome(
        held="bids",
        stop_out=clearing.stop_out,
        average_price=clearing.average_price,
        sold=clearing.sold,
        revenue=clearing.revenue,
        undersubscribed=clearing.undersubscribed,
    )
    if (values := result.values) is None:
        return (with_bids,)
    # Without a new reserve all values count, as they do in the study's truthful price.
    has_reserve = change.reserve is not None
    return (
        with_bids,
        _truthful(auction, values, "values-low", values.low, has_reserve=has_reserve),
        _truthful(auction, values, "values-high", values.high, has_reserve=has_reserve),
    )


def offered(auction: Auction) -> float:
    return float(auction.quantity((auction.supply_lots or 0) - auction.withdrawn_lots))


def _changed(auction: Auction, change: WhatIf) -> Auction:
    terms = auction.terms
    if change.supply is not None:
        unannounced = replace(terms, supply_min=None, supply_max=None)
        terms = replace(unannounced, supply=change.supply, withdrawn_supply=None)
    if change.reserve is not None:
        terms = replace(terms, reserve=change.reserve)
    return with_terms(auction, terms)


def _truthful(
    auction: Auction,
    bands: ValueBands,
    held: Literal["values-low", "values-high"],
    values: Floats,
    *,
    has_reserve: bool,
) -> WhatIfOutcome:
    quoting, supply = auction.scale.quoting, auction.competitive_supply
    floor = float(auction.scale.signed_price(auction.floor_level))
    # A limit that is a share of the supply moves with it.
    ends = np.minimum(bands.end, auction.quantity(auction.limit_lots)[bands.owner])
    signed, sizes = values * quoting.sign, np.maximum(ends - bands.start, 0)
    order = np.argsort(-signed)
    if has_reserve:
        order = order[signed[order] >= floor - 1e-12 * abs(floor)]
    marginal = int(marginal_place(sizes[order].cumsum(), supply * (1 - 1e-12)))
    is_short = marginal == len(order)
    won = float(sizes[order].sum()) if is_short else supply
    price = (floor if is_short else float(signed[order[marginal]])) * quoting.sign
    price = price if won else np.nan
    sold = won + min(float(auction.quantity(auction.noncompetitive_lots.sum())), offered(auction))
    cap = bands.value_cap * quoting.sign
    is_capped = price * quoting.sign >= cap - 1e-12 * abs(cap)
    return WhatIfOutcome(
        held=held,
        stop_out=price,
        average_price=price,
        sold=sold,
        revenue=price * sold / auction.scale.price_unit if sold else 0.0,
        undersubscribed=is_short and supply > 0,
        # A reserve beyond the cap rejects capped units only because of the cap.
        rests_on_cap=bool(is_capped or (floor > cap and np.any(signed >= cap))),
    )
