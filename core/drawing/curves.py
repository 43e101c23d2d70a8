"""Bids and value bands as staircases of price against quantity."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.clearing import won_lots
from core.drawing.axis import PriceAxis
from core.numerics.arrays import Bools, Floats
from core.results.auction import AuctionResult, ValueBands
from core.results.incidence import SHADING
from core.text.numbers import amount, fixed


class Staircase(NamedTuple):
    """A price for each stretch of quantity. There is one more edge than there are heights."""

    edges: Floats
    heights: Floats


def stacked(sizes: Floats, prices: Floats, sign: int) -> Staircase:
    """Puts lots of these sizes and prices side by side, the best for the auctioneer first."""
    order = np.argsort(-prices * sign, kind="stable")
    return Staircase(np.concatenate([[0.0], sizes[order].cumsum()]), prices[order])


def bid_curve(auction: Auction, bidder: int | None = None) -> Staircase:
    """One bidder's whole competitive bid, or everyone's as far as award limits let them count."""
    lots = auction.lots_within_limit if bidder is None else auction.lots * (auction.owner == bidder)
    prices = auction.scale.price(auction.level[lots > 0])
    return stacked(auction.quantity(lots[lots > 0]), prices, auction.scale.quoting.sign)


def value_curve(result: AuctionResult, end: str, bidder: int | None = None) -> Staircase:
    """One end of the value bands, such as "low" or "outer_high", for one bidder or for all."""
    values = result.values
    if values is None:
        return Staircase(np.zeros(1), np.zeros(0))
    own = slice(None) if bidder is None else values.owner == bidder
    sizes = (values.end - values.start)[own]
    return stacked(sizes, getattr(values, end)[own], result.auction.scale.quoting.sign)


def topup_marks(result: AuctionResult, bidder: int) -> dict[str, float]:
    """The competitive award plus the top-up asked for, and plus that given if it was less."""
    auction, facts = result.auction, result.auction.bidder_facts[bidder]
    if not (facts.topup_bid and result.clearing):
        return {}
    won = float(auction.quantity(won_lots(auction, result.clearing)[bidder]))
    marks = {"Top-up bid": won + facts.topup_bid}
    if facts.topup_awarded and facts.topup_awarded != facts.topup_bid:
        marks["Top-up award"] = won + facts.topup_awarded
    return marks


def quantity_marks(result: AuctionResult, bidder: int) -> dict[str, float]:
    """The quantities that a bidder's plot marks: its top-up, and the award limit if it binds."""
    auction, marks = result.auction, topup_marks(result, bidder)
    if auction.at_limit[auction.owner == bidder].any():
        marks["Award limit"] = float(auction.quantity(auction.limit_lots[bidder]))
    return marks


def true_values(result: AuctionResult, bidder: int) -> tuple[Floats, Floats] | None:
    """The ends of a simulated bidder's line of true values, as quantities and prices."""
    facts = result.auction.bidder_facts[bidder]
    if facts.true_value is None:
        return None
    longest = max(
        [bid_curve(result.auction, bidder).edges[-1], *topup_marks(result, bidder).values()]
    )
    quantities = np.array([0, longest])
    return quantities, facts.true_value - (facts.true_slope or 0) * quantities


def shading_series(
    results: Sequence[AuctionResult], bidder: str, *, as_yield: bool
) -> tuple[Floats, Floats]:
    """By auction, the two ends of a bidder's mean shading; in basis points if `as_yield`."""
    ends = np.full((len(results), 2), np.nan)
    for row, result in zip(ends, results, strict=True):
        if result.bidders and result.clearing and bidder in result.bidders.names:
            place, scale = result.bidders.names.index(bidder), result.auction.scale
            row[:] = [result.bidders.columns[each.name][place] for each in SHADING.values()]
            if as_yield:
                price, sign = result.clearing.average_price, scale.quoting.sign
                row[:] = 100 * sign * (scale.rate(price) - scale.rate(price + sign * row))
    return ends[:, 0], ends[:, 1]


def corners(curve: Staircase, axis: PriceAxis) -> tuple[Floats, Floats]:
    """The x and y of a line that draws the staircase."""
    return np.repeat(curve.edges, 2)[1:-1], np.repeat(axis(curve.heights), 2)


def up_to(curve: Staircase, quantity: float) -> Staircase:
    count = min(int(np.searchsorted(curve.edges, quantity)), len(curve.heights))
    return Staircase(np.minimum(curve.edges[: count + 1], quantity), curve.heights[:count])


def height_at(curve: Staircase, quantity: float) -> float:
    """The staircase's price at this quantity, or NaN beyond its ends."""
    place = int(np.searchsorted(curve.edges, quantity, side="right")) - 1
    return float(curve.heights[place]) if 0 <= place < len(curve.heights) else np.nan


def curve_reading(
    result: AuctionResult, bidder: int | None, axis: PriceAxis
) -> Callable[[float], str]:
    """A function that puts the bid and the value band at a quantity into words."""
    bids = bid_curve(result.auction, bidder)
    values = [value_curve(result, end, bidder) for end in ("low", "high")]

    def read_at(quantity: float) -> str:
        bid, *ends = (axis.of(height_at(curve, quantity)) for curve in (bids, *values))
        if np.isnan(bid):
            return ""
        band = " to ".join(fixed(end, axis.decimals + 1) for end in sorted(ends))
        value = f", value {band}" if np.isfinite(ends).all() else ""
        return f"At {amount(quantity)}: bid {fixed(bid, axis.decimals)}{value}"

    return read_at


def firm_values(near: Floats, bids: Floats, is_capped: Bools) -> Floats:
    """A band's low end along a bid, as signed prices, without what rests on the cap.

    Where the cap is at work, all that is known is that values fall along the bid.
    """
    floor = np.maximum.accumulate(np.where(is_capped, bids, near)[::-1])[::-1]
    return np.where(is_capped, np.minimum(near, floor), near)


def band_in_view(
    result: AuctionResult, values: ValueBands, bidder: int, prices: tuple[float, float]
) -> ValueBands:
    """The bands, in which a bidder's capped cells beyond these prices start at `firm_values`."""
    sign, own = result.auction.scale.quoting.sign, values.owner == bidder
    low, high = values.low.copy(), values.high.copy()
    end, best = (low, prices[1]) if sign > 0 else (high, -prices[0])
    near = sign * end[own]
    firm = firm_values(near, sign * values.bid[own], values.status[own] == "capped")
    end[own] = sign * np.where(near > best, firm, near)
    return replace(values, low=low, high=high)
