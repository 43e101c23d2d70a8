"""One bidder's plot: its bid, its value band, and the layers that can be laid over them."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from core.auction.clearing import won_lots
from core.auction.spelling import quantity_in_full
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import Staircase, band_in_view, bid_curve, corners
from core.drawing.market import market_rules
from core.drawing.scene import Area, Line, Note, Rule, Scene, Shape, Span, outline_between, strip
from core.results.auction import AuctionResult

_STATUS_LOOKS = {
    "ok": (colours.BLUE, 0.45, "Value to the bidder"),
    "filled": (colours.SKY, 0.35, "Value, with an end not identified"),
    "capped": (colours.BLUE, 0.03, "Value, with no limit found"),
    "crossed": (colours.RED, 0.55, "Estimates cross"),
}
# A band with no limit fades out over this share of the plot's height, in so many washes.
_FADE, _WASHES, _WASH_OPACITY = 0.45, 14, 0.04


def competitive_award(result: AuctionResult, bidder: int) -> float:
    auction, clearing = result.auction, result.clearing
    return float(auction.quantity(won_lots(auction, clearing)[bidder])) if clearing else 0.0


def bidder_scene(
    result: AuctionResult,
    bidder: int,
    axis: PriceAxis,
    frame: tuple[Span, float],
    layers: Iterable[Shape],
) -> Scene:
    """The `frame` is the prices in view and the largest quantity, as `bidder_frame` gives them."""
    (prices, most), auction = frame, result.auction
    y_range = axis.span(prices)
    shapes = [
        Line(*corners(bid_curve(auction, bidder), axis), width=3, label="Bid", layer=1),
        *_band(result, bidder, axis, prices),
        *layers,
        *market_rules(auction, axis),
        *_award(result, bidder, y_range),
        *_stop_out(result, axis),
    ]
    return Scene(
        shapes=shapes,
        x_title=axis.quantity_title,
        y_title=axis.title,
        x_range=(0, most),
        y_range=y_range,
    )


def stop_out_rule(result: AuctionResult, axis: PriceAxis) -> Rule:
    height = axis.of(result.clearing.stop_out) if result.clearing else math.nan
    return Rule(height, colour=colours.RED, width=1.5, dashes="dashed", layer=1)


def _stop_out(result: AuctionResult, axis: PriceAxis) -> Iterator[Shape]:
    """Its name stands at the left on the losing side, where a bid seldom runs."""
    if math.isfinite((rule := stop_out_rule(result, axis)).at):
        text, is_sale = f"Stop-out {axis.text(rule.at)}", result.auction.scale.quoting.sign > 0
        yield from (rule, Note(0, rule.at, text, colour=rule.colour, is_below=is_sale, layer=1))


def _award(result: AuctionResult, bidder: int, y_range: Span) -> Iterator[Shape]:
    if won := competitive_award(result, bidder):
        quoting = result.auction.scale.quoting
        text, is_on_top = f"Won {quantity_in_full(won, quoting)}", quoting.sign < 0
        yield strip((0, won), y_range, colours.INK, 0.05)
        yield Rule(won, is_upright=True, opacity=0.35)
        yield Note(won, y_range[is_on_top], text, align="right", is_below=is_on_top)


def _band(result: AuctionResult, bidder: int, axis: PriceAxis, prices: Span) -> Iterator[Shape]:
    """The value band, coloured by each cell's status. Its *near* end is the one nearer the bid."""
    if (values := result.values) is None:
        return
    sign, own = result.auction.scale.quoting.sign, np.flatnonzero(values.owner == bidder)
    near, far = (values.low, values.high)[::sign]
    shown = band_in_view(result, values, bidder, prices)
    firm, best_in_view = (shown.low, prices[1]) if sign > 0 else (shown.high, prices[0])
    statuses = values.status[own]
    for run in np.split(own, np.flatnonzero(statuses[1:] != statuses[:-1]) + 1) if len(own) else ():
        colour, opacity, meaning = _STATUS_LOOKS[status := str(values.status[run[0]])]
        edges = np.append(values.start[run], values.end[run[-1]])
        is_capped = status == "capped"
        inner, outer = (
            Staircase(edges, (firm if is_capped else near)[run]),
            Staircase(edges, far[run]),
        )
        area = Area(
            *outline_between(corners(inner, axis), corners(outer, axis)),
            colour=colour,
            opacity=opacity,
            label=meaning if sign > 0 else meaning.replace("Value", "Cost"),
        )
        yield area
        if is_capped:
            yield from _washes(inner, outer, axis, sign * _FADE * (prices[1] - prices[0]))
        else:
            yield Line(*corners(outer, axis), colour=colour, width=1.5)
        yield Line(*corners(Staircase(edges, near[run]), axis), colour=colour, width=1.5)
    if len(beyond := own[sign * firm[own] > sign * best_in_view]):
        text = "▲ Valued above the plot" if sign > 0 else "▼ Cost below the plot"
        yield Note(values.start[beyond[0]], axis.of(best_in_view), text, is_below=sign > 0)


def _washes(near: Staircase, cap: Staircase, axis: PriceAxis, reach: float) -> Iterator[Area]:
    """Faint areas that overlap most at the `near` end, so that the band fades towards the cap."""
    room = np.maximum((cap.heights - near.heights) / reach, 0)
    for share in np.linspace(0, 1, _WASHES + 1)[1:]:
        end = Staircase(near.edges, near.heights + np.minimum(share, room) * reach)
        outline = outline_between(corners(near, axis), corners(end, axis))
        yield Area(*outline, colour=colours.BLUE, opacity=_WASH_OPACITY)
