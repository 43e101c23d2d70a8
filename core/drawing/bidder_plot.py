"""One bidder's staircase and value band, in Matplotlib."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import (
    band_in_view,
    bid_curve,
    corners,
    decisive_prices,
    market_lines,
    true_values,
    value_curve,
)
from core.drawing.ticks import use_plain_ticks
from core.errors import InputError
from core.results.auction import AuctionResult, ValueBands


def plot_bidder(result: AuctionResult, name: str, axes: Axes | None, as_yield: bool | None) -> Axes:
    """Zoomed to the prices at which the auction was decided."""
    auction = result.auction
    if name not in auction.bidders:
        raise InputError(f"There is no bidder called '{name}' in auction {auction.name}.")
    bidder, is_in_yields = auction.bidders.index(name), auction.scale.is_read_in_yield
    axis = PriceAxis(auction, as_yield=is_in_yields if as_yield is None else as_yield)
    if as_yield and not axis.has_yield:
        raise InputError(f"as_yield needs a yield, and auction {auction.name} has none.")
    if axes is None:
        from matplotlib import pyplot  # only here, since it chooses a backend

        _, axes = pyplot.subplots(figsize=(7.5, 4.2), layout="constrained")
    draw_bidder(axes, result, bidder, axis)
    axes.set_title(f"Bidder {name}, auction {auction.name}", parse_math=False, usetex=False)
    use_plain_ticks(axes)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return axes


def draw_bidder(
    axes: Axes,
    result: AuctionResult,
    bidder: int,
    axis: PriceAxis,
    stop_out_label: str = "Actual stop-out",
) -> None:
    bid = bid_curve(result.auction, bidder)
    axes.plot(*corners(bid, axis), color="black", lw=2, label="Bid", zorder=3)
    if result.values:
        _draw_band(axes, result, result.values, bidder, axis)
    if result.points and result.steps:
        own = result.steps.owner == bidder
        points = result.points.quantity[own], axis(result.points.value[own])
        axes.plot(*points, "o", color=colours.BLUE, label="Point estimate")
    if line := true_values(result, bidder):
        axes.plot(line[0], axis(line[1]), color=colours.PURPLE, label="True values (simulated)")
    if result.clearing and math.isfinite(stop_out := result.clearing.stop_out):
        axes.axhline(axis.of(stop_out), color=colours.RED, ls="--", lw=1, label=stop_out_label)
    draw_market(axes, market_lines(result.auction, axis))

    axes.set(xlim=(0, 1.02 * bid.edges[-1] or 1), xlabel="Quantity", ylabel=axis.title)
    if np.isfinite(ends := axis(decisive_prices(result, bidder))).all():
        axes.set_ylim(*ends)


def draw_market(axes: Axes, lines: Iterable[tuple[float, str, str]]) -> list[Any]:
    """Each has a height, a colour and a name. Dashes differ, for print in black and white."""
    return [
        axes.axhline(
            height, color=colour, ls="-." if colour == colours.GREEN else ":", lw=1.2, label=name
        )
        for height, colour, name in lines
    ]


def _draw_band(
    axes: Axes, result: AuctionResult, values: ValueBands, bidder: int, axis: PriceAxis
) -> None:
    own, (least, most) = values.owner == bidder, decisive_prices(result, bidder)
    is_sale = result.auction.scale.quoting.side == "sale"
    values = band_in_view(result, values, bidder, (least, most))
    is_in_view = (values.high >= least) & (values.low <= most)
    for status, (colour, opacity, meaning) in colours.OF_STATUSES.items():
        if (cells := own & (values.status == status)).any():
            low, high, start = (
                axis(values.low[cells]),
                axis(values.high[cells]),
                values.start[cells],
            )
            # A band of no width shows only by its edge.
            edge = colour if np.array_equal(values.low, values.high) else None
            looks: dict[str, Any] = {"color": colour, "edgecolor": edge, "alpha": opacity}
            meaning = meaning if is_sale else meaning.replace("Value", "Cost")
            # The key has only what can be seen.
            label = meaning if (cells & is_in_view).any() else None
            width = values.end[cells] - start
            axes.bar(start, high - low, width, low, align="edge", label=label, **looks)
    if (beyond := own & (values.low > most if is_sale else values.high < least)).any():
        text = " ▲ Valued above the plot" if is_sale else " ▼ Cost below the plot"
        place = values.start[beyond][0], axis.of(most if is_sale else least)
        axes.text(*place, text, color=colours.BLUE, va="top" if is_sale else "bottom")
    if own.any() and np.isfinite(values.low_p05[own]).all():
        for end, label in (("outer_low", "Confidence band"), ("outer_high", None)):
            curve = corners(value_curve(result, end, bidder), axis)
            axes.plot(*curve, color=colours.BLUE, ls=":", lw=1, label=label)
