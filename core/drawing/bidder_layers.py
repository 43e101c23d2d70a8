"""What can be laid over a bidder's plot. A layer is empty where the result has nothing for it."""

from collections.abc import Iterator

import numpy as np

from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import (
    Staircase,
    bid_curve,
    corners,
    quantity_marks,
    true_values,
    value_curve,
)
from core.drawing.framing import likely_levels
from core.drawing.scene import (
    Area,
    Bars,
    Dashes,
    Dots,
    Line,
    Note,
    Shape,
    Symbol,
    outline_between,
    segments,
)
from core.numerics.arrays import Floats
from core.results.auction import AuctionResult, StopOutChances
from core.results.forecast import Forecast

# Labels on steps narrower than this share of the bid would run into each other.
_NARROWEST_LABELLED = 0.06
_MOST_BARS = 16
_TRUE, _FITTED = "#D6249F", "#7A9A01"
_MARK_SYMBOLS: dict[str, Symbol] = {"Top-up bid": "◆", "Top-up award": "✚", "Award limit": "✖"}


def sampling_error(result: AuctionResult, bidder: int, axis: PriceAxis) -> Iterator[Shape]:
    values = result.values
    if values and (own := values.owner == bidder).any() and np.isfinite(values.low_p05[own]).all():
        ends = [corners(value_curve(result, e, bidder), axis) for e in ("outer_low", "outer_high")]
        yield Area(*outline_between(*ends), colour=colours.SKY, opacity=0.1)
        label = "With sampling error"
        for end in ends:
            yield Line(*end, colour=colours.BLUE, width=1.2, dashes="dotted", label=label)


def point_estimates(
    result: AuctionResult,
    bidder: int,
    axis: PriceAxis,
    colour: str = colours.BLUE,
    label: str = "Point estimate",
) -> Iterator[Shape]:
    if (points := result.points) is None or result.steps is None:
        return
    if (own := (result.steps.owner == bidder) & np.isfinite(points.raw_value)).any():
        x, y = points.quantity[own], axis(points.value[own])
        yield Dots(x, y, size=9, colour=colour, has_rim=True, label=label)


def win_chances(result: AuctionResult, bidder: int, axis: PriceAxis) -> Iterator[Shape]:
    if (steps := result.steps) is None or not (own := steps.owner == bidder).any():
        return
    own &= steps.end - steps.start >= _NARROWEST_LABELLED * steps.end[own].max()
    is_sale = result.auction.scale.quoting.side == "sale"
    for step in np.flatnonzero(own):
        chance = float(steps.win_chance[step])
        text = "<1%" if 0 < chance < 0.005 else ">99%" if 0.995 < chance < 1 else f"{chance:.0%}"
        x, y = (steps.start[step] + steps.end[step]) / 2, axis.of(steps.bid[step])
        yield Note(x, y, text, align="center", is_below=is_sale, label="Chance of winning")


def expected_stop_outs(result: AuctionResult, bidder: int, axis: PriceAxis) -> Iterator[Shape]:
    if (steps := result.steps) is None:
        return
    if (own := (steps.owner == bidder) & np.isfinite(steps.expected_price)).any():
        heights = axis(steps.expected_price[own])
        x, y = segments(steps.start[own], steps.end[own]), segments(heights, heights)
        yield Line(x, y, colour=colours.ORANGE, width=2, label="Expected stop-out on the step")


def residual_supplies(result: AuctionResult, bidder: int, axis: PriceAxis) -> Iterator[Shape]:
    """The price that each quantity would have had to beat, against some drawn sets of rivals."""
    if (chances := result.stop_out) is None:
        return
    for left in chances.residual_supplies[bidder]:
        # The units between what is left at one level and at the next go to a bid above the first.
        edges = np.maximum(np.append(left, max(left[-1], result.auction.competitive_supply)), 0)
        x, y = corners(Staircase(edges, chances.prices), axis)
        yield Line(x, y, colour=colours.GREEN, opacity=0.5, label="Drawn residual supplies")


def marked_quantities(result: AuctionResult, bidder: int, axis: PriceAxis) -> Iterator[Shape]:
    """The top-up bid, its award and the award limit, at the height of the average price."""
    if result.clearing:
        y = [axis.of(result.clearing.average_price)]
        for name, quantity in quantity_marks(result, bidder).items():
            symbol, red = _MARK_SYMBOLS[name], colours.RED
            yield Dots(
                [quantity], y, symbol=symbol, size=14, colour=red, has_rim=True, label=name, layer=2
            )


def simulated_values(result: AuctionResult, bidder: int, axis: PriceAxis) -> Iterator[Shape]:
    if line := true_values(result, bidder):
        yield Line(line[0], axis(line[1]), colour=_TRUE, width=2.5, label="True values (simulated)")


def printed_layers(result: AuctionResult, bidder: int, axis: PriceAxis) -> Iterator[Shape]:
    """The layers that a report or a notebook shows, since it offers no choice."""
    for layer in (sampling_error, point_estimates, marked_quantities, simulated_values):
        yield from layer(result, bidder, axis)


def fitted_values(
    forecast: Forecast | None, auction: str, bidder: int, axis: PriceAxis
) -> Iterator[Shape]:
    """The value curve that the forecast fits to a bid, with its spread."""
    if not (forecast and (own := forecast.values.get(auction))):
        return
    if (known := np.isfinite(own.quantities[bidder] + own.middle[bidder])).any():
        x = own.quantities[bidder, known]
        low, middle, high = (axis(each[bidder, known]) for each in (own.low, own.middle, own.high))
        yield Area(*outline_between((x, low), (x, high)), colour=_FITTED, opacity=0.16)
        label = "Fitted values, with their 90% spread"
        yield Line(x, middle, colour=_FITTED, width=2.5, label=label)


def best_response(quantities: Floats, prices: Floats, end: str, axis: PriceAxis) -> Iterator[Shape]:
    """The best bid for a bidder whose values lie at the "low" or the "high" end of its band."""
    if len(prices):
        x, y = corners(Staircase(np.append(0, quantities), prices), axis)
        dashes: Dashes = "dotted" if end == "low" else "dashed"
        label = f"Best response, {end} end"
        yield Line(x, y, colour=colours.ORANGE, width=2.5, dashes=dashes, label=label, layer=1)


def other_band(
    result: AuctionResult, bidder: int, axis: PriceAxis, colour: str, label: str = ""
) -> Iterator[Shape]:
    """A second value band in outline, from another method or another bidder."""
    ends = [corners(value_curve(result, end, bidder), axis) for end in ("low", "high")]
    yield Area(*outline_between(*ends), colour=colour, opacity=0.12)
    for end in ends:
        yield Line(*end, colour=colour, width=1.5, dashes="dashed", label=label)
    yield from point_estimates(result, bidder, axis, colour, label="")


def other_bidder(
    result: AuctionResult, bidder: int, axis: PriceAxis, colour: str
) -> Iterator[Shape]:
    yield from other_band(result, bidder, axis, colour)
    x, y = corners(bid_curve(result.auction, bidder), axis)
    yield Line(x, y, colour=colour, width=2.5, label=result.auction.bidders[bidder])


def stop_out_bars(
    result: AuctionResult, chances: StopOutChances, bidder: int, axis: PriceAxis
) -> Bars:
    """The stop-out's chances in percent, given this bid, as lying bars that span whole ticks."""
    mass, price = chances.given_bid[bidder], result.auction.scale.price
    first, last = likely_levels(chances.levels, mass)
    width = np.ceil((last - first + 1) / _MOST_BARS)
    bins, place = np.unique(np.floor((chances.levels - first + 0.5) / width), return_inverse=True)
    total = np.bincount(place, mass).astype(np.float64)
    bins, total = bins[total > 1e-6], total[total > 1e-6]
    start = first - 0.5 + bins * width
    ends = np.zeros(len(total)), 100 * total, axis(price(start)), axis(price(start + width))
    return Bars(*ends, colour=colours.GREEN, opacity=0.6, label="Stop-out, given this bid")
