"""The plot of all of an auction's bids and values together, with what was paid."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.auction import Auction
from core.auction.clearing import prices_paid
from core.desk.market import market_prices
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import Staircase, bid_curve, corners, up_to, value_curve
from core.drawing.framing import all_prices, decisive_prices
from core.drawing.scene import Area, Line, Rule, Scene, Shape, Span, outline_between, strip
from core.results.auction import AuctionResult

# Dashes differ too, for print in black and white.
MARKET_RULES = (
    Rule(label="Reference", colour=colours.GREEN, width=2, dashes="dashdot"),
    Rule(label="Close", colour=colours.PURPLE, width=2, dashes="dotted"),
)
"""How the market's price before and after an auction is drawn, in the order of `market_prices`."""


def market_rules(auction: Auction, axis: PriceAxis) -> list[Rule]:
    """The reference and the close, where they are known."""
    pairs = zip(MARKET_RULES, axis(market_prices(auction)).tolist(), strict=True)
    return [
        replace(rule, at=height, label=f"{rule.label} {axis.text(height)}")
        for rule, height in pairs
        if math.isfinite(height)
    ]


def supply_rule(supply: float) -> Rule:
    return Rule(supply, is_upright=True, dashes="dashed", label="Supply")


def announced_range(amounts: Span, y_range: Span) -> list[Shape]:
    """A strip over the amounts that the office might sell, with edges in case it is thin."""
    edges = [Rule(end, is_upright=True, colour=colours.ORANGE, opacity=0.6) for end in amounts]
    return [strip(amounts, y_range, colours.ORANGE, 0.18, "Announced"), *edges]


def market_scene(result: AuctionResult, axis: PriceAxis, *, is_whole: bool = False) -> Scene:
    """It opens on where the auction was decided, or else on all of its bids."""
    auction = result.auction
    bids, supply = bid_curve(auction), auction.competitive_supply
    prices = all_prices(auction) if is_whole else decisive_prices(result)
    most = max(float(bids.edges[-1]), supply) * 1.02 or 1.0
    shapes = [
        Line(*corners(bids, axis), width=2, label="Bids", layer=1),
        *_payments(result, axis, prices),
        *_values(result, axis),
        *([supply_rule(supply)] if supply else []),
        *market_rules(auction, axis),
    ]
    return Scene(
        shapes=shapes,
        x_title=axis.quantity_title,
        y_title=axis.title,
        x_range=(0, most if is_whole else min(2 * supply or most, most)),
        y_range=axis.span(prices),
    )


def _payments(result: AuctionResult, axis: PriceAxis, prices: Span) -> Iterator[Shape]:
    auction, clearing = result.auction, result.clearing
    if clearing and math.isfinite(clearing.stop_out):
        edges, won = up_to(bid_curve(auction.admitted()), auction.competitive_supply)
        paid = Staircase(edges, prices_paid(auction, won, np.diff(edges), clearing.stop_out))
        # No yield goes with a price of zero.
        base = prices[0] - 5 * (prices[1] - prices[0]) if axis.as_yield else 0.0
        bottom = Staircase(edges[[0, -1]], np.array([base]))
        outline = outline_between(corners(paid, axis), corners(bottom, axis))
        label = "Revenue" if auction.scale.quoting.side == "sale" else "Payments"
        yield Area(*outline, colour=colours.ORANGE, opacity=0.25, label=label)


def _values(result: AuctionResult, axis: PriceAxis) -> Iterator[Shape]:
    if result.values:
        ends = [corners(value_curve(result, end), axis) for end in ("low", "high")]
        label = "Values" if result.auction.scale.quoting.side == "sale" else "Costs"
        yield Area(*outline_between(*ends), colour=colours.SKY, opacity=0.5, label=label)
        yield from (Line(*end, colour=colours.BLUE) for end in ends)
