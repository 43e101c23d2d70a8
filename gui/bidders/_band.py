"""A bidder's value band, and what the auction gave it. Some functions return their key."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QLinearGradient
from PySide6.QtWidgets import QGraphicsRectItem

from core.auction.spelling import quantity_in_full
from core.display.bidder import competitive_award, stop_out_text
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import Staircase, band_in_view, value_curve
from core.numerics.arrays import Ints
from core.study import AuctionResult, ValueBands
from gui.parts import plots
from gui.parts.plots import Key, ink, pen, tint

# Of the plot's height: a band with no limit fades out over this much.
_FADE = 0.45


def band(
    plot: pg.PlotItem,
    result: AuctionResult,
    bidder: int,
    axis: PriceAxis,
    prices: tuple[float, float],
) -> Key:
    """`prices` are those in view at first."""
    if (values := result.values) is None:
        return []
    key: Key = []
    shown = band_in_view(result, values, bidder, prices)
    sign, own = result.auction.scale.quoting.sign, np.flatnonzero(values.owner == bidder)
    statuses = values.status[own]
    for run in np.split(own, np.flatnonzero(statuses[1:] != statuses[:-1]) + 1) if len(own) else ():
        status = str(values.status[run[0]])
        colour, opacity, meaning = colours.OF_STATUSES[status]
        edges = np.append(values.start[run], values.end[run[-1]])
        near, far = (Staircase(edges, end[run]) for end in (values.low, values.high)[::sign])
        if status == "capped":
            colour = colours.BLUE
            firm = Staircase(edges, (shown.low if sign > 0 else shown.high)[run])
            _fade(plot, firm, far, axis, sign * _FADE * (prices[1] - prices[0]))
        else:
            plots.draw_between(plot, near, far, axis, tint(colour, opacity))
            plots.draw_staircase(plot, far, axis, pen(colour, 1.5))
        plots.draw_staircase(plot, near, axis, pen(colour, 1.5))
        meaning = meaning if sign > 0 else meaning.replace("Value", "Cost")
        key.append(("░" if status == "capped" else "■", tint(colour, opacity + 0.35), meaning))
    _point_beyond(plot, shown, own, axis, prices[::sign])
    return list({entry[2]: entry for entry in key}.values())


def _point_beyond(
    plot: pg.PlotItem, values: ValueBands, cells: Ints, axis: PriceAxis, prices: tuple[float, ...]
) -> None:
    """At units whose whole band is out of view. `prices` are the worst and the best in view."""
    worst, best = prices
    is_sale = best > worst
    beyond = cells[values.low[cells] > best if is_sale else values.high[cells] < best]
    if len(beyond):
        text = "▲ Valued above the plot" if is_sale else "▼ Cost below the plot"
        note = pg.TextItem(text, color=ink(), anchor=(0, int(not is_sale)))
        note.setPos(values.start[beyond[0]], axis.of(best))
        plot.addItem(note)


def _fade(
    plot: pg.PlotItem, near: Staircase, far: Staircase, axis: PriceAxis, reach: float
) -> None:
    """From the end that the bids show, towards the cap."""
    for start, end, known, cap in zip(
        near.edges, near.edges[1:], near.heights, far.heights, strict=False
    ):
        first, faded, last = axis([known, known + reach, cap]).tolist()
        last = last if math.isfinite(last) else faded
        if not math.isfinite(first + faded):
            continue
        gradient = QLinearGradient(0, first, 0, faded)
        gradient.setColorAt(0, tint(colours.BLUE, 0.45))
        gradient.setColorAt(1, tint(colours.BLUE, 0.03))
        cell = QGraphicsRectItem(QRectF(start, first, end - start, last - first).normalized())
        cell.setPen(pg.mkPen(None))
        cell.setBrush(QBrush(gradient))
        plot.addItem(cell)


def confidence_band(plot: pg.PlotItem, result: AuctionResult, bidder: int, axis: PriceAxis) -> Key:
    values = result.values
    if not (values and (own := values.owner == bidder).any()):
        return []
    if not np.isfinite(values.low_p05[own]).all():
        return []
    outer = [value_curve(result, end, bidder) for end in ("outer_low", "outer_high")]
    plots.draw_between(plot, outer[0], outer[1], axis, tint(colours.SKY, 0.1))
    for curve in outer:
        plots.draw_staircase(plot, curve, axis, pen(colours.BLUE, 1.2, Qt.PenStyle.DotLine))
    return [("┈", colours.BLUE, "With sampling error")]


def award(plot: pg.PlotItem, result: AuctionResult, bidder: int, axis: PriceAxis) -> None:
    if won := competitive_award(result, bidder):
        region = pg.LinearRegionItem((0, won), movable=False, pen=pg.mkPen(None))
        region.setBrush(tint(ink(), 0.05))
        region.setZValue(-2)
        plot.addItem(region)
        line = pg.InfiniteLine(won, 90, pen(tint(ink(), 0.35)))
        text = f"Won {quantity_in_full(won, result.auction.scale.quoting)}"
        # The label reads its text as a format.
        text = text.replace("{", "{{").replace("}", "}}")
        is_sale = result.auction.scale.quoting.side == "sale"
        at_foot = is_sale != axis.as_yield
        anchors = [(1, int(is_sale))] * 2
        pg.InfLineLabel(
            line, text, position=0.01 if at_foot else 0.99, anchors=anchors, color=ink()
        )
        plot.addItem(line)


def stop_out(plot: pg.PlotItem, result: AuctionResult, axis: PriceAxis, *, is_named: bool) -> None:
    if result.clearing and math.isfinite(price := result.clearing.stop_out):
        line = pg.InfiniteLine(axis.of(price), 0, pen(colours.RED, 1.5, Qt.PenStyle.DashLine))
        if is_named:
            anchors = [(1, 1), (1, 1)]
            pg.InfLineLabel(
                line, stop_out_text(price, axis), position=0.995, anchors=anchors, color=colours.RED
            )
        plot.addItem(line)
