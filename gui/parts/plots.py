"""Shapes for plots of price against quantity."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QApplication, QGraphicsPathItem, QWidget

from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import Staircase, corners, height_at
from core.numerics.arrays import Floats
from core.text.numbers import amount, fixed
from core.text.words import shortened

_Role = QPalette.ColorRole

Key = list[tuple[str, str | QColor, str]]
"""Each entry is a symbol, its colour and its meaning."""


class Paper:
    """While a plot is exported it is black on white, whatever the theme."""

    is_used = False


def ink() -> QColor:
    return QColor("black") if Paper.is_used else QApplication.palette().color(_Role.Text)


def ground() -> QColor:
    return QColor("white") if Paper.is_used else QApplication.palette().color(_Role.Base)


def tint(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: str | QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    # Such a pen counts the screen's own pixels, which are smaller on a dense one.
    density = 1 if Paper.is_used else QApplication.primaryScreen().devicePixelRatio()
    result: QPen = pg.mkPen(colour, width=width * density, style=style)
    result.setCapStyle(Qt.PenCapStyle.FlatCap)
    return result


def frame(axis: PriceAxis, plot: Any, prices: tuple[float, float]) -> None:
    ends = axis(prices)
    plot.invertY(axis.as_yield)
    if np.isfinite(ends).all():
        plot.setYRange(ends.min(), ends.max(), padding=0)


def draw_staircase(plot: Any, curve: Staircase, axis: PriceAxis, line: QPen) -> None:
    if len(curve.heights):
        plot.addItem(pg.PlotCurveItem(*corners(curve, axis), pen=line, connect="finite"))


def draw_between(
    plot: Any, one: Staircase, other: Staircase, axis: PriceAxis, fill: QColor
) -> None:
    (x, y), (back_x, back_y) = corners(one, axis), corners(other, axis)
    draw_area(plot, np.concatenate([x, back_x[::-1]]), np.concatenate([y, back_y[::-1]]), fill)


def draw_area(plot: Any, x: Floats, y: Floats, fill: QColor) -> None:
    area = QGraphicsPathItem(pg.arrayToQPath(x[np.isfinite(y)], y[np.isfinite(y)]))
    area.setPen(pg.mkPen(None))
    area.setBrush(fill)
    plot.addItem(area)


def draw_line(plot: Any, position: float, line: QPen, *, upright: bool = False) -> None:
    if np.isfinite(position):
        plot.addItem(pg.InfiniteLine(position, angle=90 * upright, pen=line))


def fitting_ticks(
    panel: QWidget, named: Sequence[tuple[float, str]], longest: int
) -> list[list[tuple[float, str]]]:
    """As many names as fit along the bottom of a panel, cut to so many characters."""
    ticks = [(x, shortened(name, longest)) for x, name in named]
    widest = max((panel.fontMetrics().horizontalAdvance(n) for _, n in ticks), default=0) + 16
    every = -(-len(ticks) * widest // max(panel.width() - 70, 1)) or 1
    return [ticks[every // 2 :: every], []]


def curve_reader(axis: PriceAxis, *curves: Staircase) -> Callable[[float, float], str]:
    """Reads a bid curve and the two ends of its values at a quantity."""

    def read_at(quantity: float, _: float) -> str:
        bid, *ends = (axis.of(height_at(curve, quantity)) for curve in curves)
        if np.isnan(bid):
            return ""
        band = " to ".join(fixed(end, axis.decimals + 1) for end in sorted(ends))
        value = f", value {band}" if np.isfinite(ends).all() else ""
        return f"At {amount(quantity)}: bid {fixed(bid, axis.decimals)}{value}"

    return read_at


def draw_market(plot: Any, lines: Iterable[tuple[float, str, str]]) -> Key:
    """The reference and the close, each with its height, colour and name."""
    key: Key = []
    for height, colour, name in lines:
        style = Qt.PenStyle.DashDotLine if colour == colours.GREEN else Qt.PenStyle.DotLine
        draw_line(plot, height, pen(colour, 2, style))
        key.append(("╍", colour, name))
    return key
