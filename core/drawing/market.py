"""An auction's aggregate bid and value curves, with what was paid."""

import math
from typing import NamedTuple

import numpy as np

from core.auction.clearing import prices_paid
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import (
    Staircase,
    all_prices,
    bid_curve,
    decisive_prices,
    up_to,
    value_curve,
)
from core.results.auction import AuctionResult


class Area(NamedTuple):
    one: Staircase
    other: Staircase
    colour: str
    opacity: float
    meaning: str


class MarketCurves(NamedTuple):
    bids: Staircase
    values: tuple[Staircase, Staircase]
    areas: list[Area]
    supply: float
    most: float
    """The largest quantity to show, as `prices` are the least and the largest price."""
    prices: tuple[float, float]


def market(result: AuctionResult, axis: PriceAxis) -> MarketCurves:
    """Zoomed to where the auction was decided."""
    auction, areas = result.auction, []
    bids, supply, prices = bid_curve(auction), auction.competitive_supply, decisive_prices(result)
    values = value_curve(result, "low"), value_curve(result, "high")
    is_sale = auction.scale.quoting.side == "sale"
    if result.clearing and math.isfinite(result.clearing.stop_out):
        edges, won = up_to(bid_curve(auction.admitted()), supply)
        paid = Staircase(edges, prices_paid(auction, won, np.diff(edges), result.clearing.stop_out))
        # No yield goes with a price of zero.
        base = prices[0] - 5 * (prices[1] - prices[0]) if axis.as_yield else 0.0
        bottom = Staircase(paid.edges[[0, -1]], np.array([base]))
        areas.append(Area(paid, bottom, colours.ORANGE, 0.25, "Revenue" if is_sale else "Payments"))
    if result.values:
        areas.append(Area(*values, colours.SKY, 0.5, "Values" if is_sale else "Costs"))
    whole = _all_quantities(bids, supply)
    return MarketCurves(bids, values, areas, supply, min(2 * supply or whole, whole), prices)


def whole_market(result: AuctionResult, axis: PriceAxis) -> MarketCurves:
    own = market(result, axis)
    return own._replace(
        most=_all_quantities(own.bids, own.supply), prices=all_prices(result.auction)
    )


def _all_quantities(bids: Staircase, supply: float) -> float:
    return max(float(bids.edges[-1]), supply) * 1.02 or 1.0
