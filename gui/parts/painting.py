"""Paints the shapes of a scene with pyqtgraph, in the theme's colours."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QApplication, QGraphicsPathItem

from core.drawing.colours import INK, on_ground
from core.drawing.scene import (
    FAINT,
    Area,
    Bars,
    Dashes,
    Dots,
    Line,
    Note,
    Rule,
    Shape,
    keyed,
    painting_order,
)

_Role = QPalette.ColorRole
_PEN_STYLES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
    "dashdot": Qt.PenStyle.DashDotLine,
}
_MARKERS = {"●": "o", "○": "o", "◆": "d", "✚": "+", "✖": "x"}
_ANCHORS = {"left": 0.0, "center": 0.5, "right": 1.0}
_BROKEN_LINES = {"dashed": "╍", "dashdot": "╍", "dotted": "┈"}
# A mark in the key is small, so it needs more colour than its shape to be seen.
_STRONGER_IN_KEY = 0.35


class Paper:
    """While a plot is exported it is black on white, whatever the theme."""

    is_used = False


def ground() -> QColor:
    return QColor("white") if Paper.is_used else QApplication.palette().color(_Role.Base)


def tint(colour: str | QColor = INK, opacity: float = 1.0) -> QColor:
    ink = "black" if Paper.is_used else QApplication.palette().color(_Role.Text).name()
    if isinstance(colour, str):
        colour = on_ground(colour, ink=ink, is_dark=ground().lightnessF() < 0.5)
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: QColor, width: float = 1, dashes: Dashes = "solid") -> QPen:
    # Such a pen counts the screen's own pixels, which are smaller on a dense one.
    density = 1 if Paper.is_used else QApplication.primaryScreen().devicePixelRatio()
    result: QPen = pg.mkPen(colour, width=width * density, style=_PEN_STYLES[dashes])
    result.setCapStyle(Qt.PenCapStyle.FlatCap)
    return result


def paint(plot: Any, shapes: Iterable[Shape]) -> list[Any]:
    """Adds the shapes to a plot, and returns the items that it made of them."""
    items = [item for shape in painting_order(shapes) if (item := _item(shape)) is not None]
    for item in items:
        plot.addItem(item)
    return items


def _item(shape: Shape) -> Any:
    colour = tint(shape.colour, shape.opacity)
    match shape:
        case Line(x, y) if np.size(x):
            line = pen(colour, shape.width, shape.dashes)
            return pg.PlotCurveItem(np.asarray(x), np.asarray(y), pen=line, connect="finite")
        case Area():
            area = QGraphicsPathItem(pg.arrayToQPath(*shape.outline))
            area.setPen(pg.mkPen(None))
            area.setBrush(colour)
            return area
        case Bars(left, right, bottom, top) if len(left):
            edges = {"x0": left, "x1": right, "y0": bottom, "y1": top}
            return pg.BarGraphItem(**edges, brush=colour, pen=pen(colour, 1.5))
        case Dots(x, y):
            rim = pen(tint()) if shape.has_rim else None
            brush, rim = (None, pen(colour)) if shape.symbol == "○" else (colour, rim)
            symbol = _MARKERS[shape.symbol]
            return pg.ScatterPlotItem(x, y, size=shape.size, symbol=symbol, brush=brush, pen=rim)
        case Rule(at) if np.isfinite(at):
            return pg.InfiniteLine(
                at, 90 * shape.is_upright, pen(colour, shape.width, shape.dashes)
            )
        case Note(x, y, text) if np.isfinite(y):
            note = pg.TextItem(text, colour, anchor=(_ANCHORS[shape.align], 1 - shape.is_below))
            note.setPos(x, y)
            return note
    return None


def key_html(shapes: Iterable[Shape], remark: str = "") -> str:
    """A coloured mark and the label for each shape that has one."""
    entries = []
    for shape in keyed(shapes):
        colour = tint(shape.colour, min(shape.opacity + _STRONGER_IN_KEY, 1))
        mark = f'<span style="color:{colour.name(QColor.NameFormat.HexArgb)}">{_mark(shape)}</span>'
        entries.append(f"{mark}&nbsp;{_unbroken(shape.label)}")
    return " &nbsp; ".join(filter(None, [*entries, _unbroken(remark)]))


def _mark(shape: Shape) -> str:
    match shape:
        case Rule(is_upright=True):
            return "┆" if shape.dashes != "solid" else "┃" if shape.width > 1 else "│"
        case Line() | Rule():
            return _BROKEN_LINES.get(shape.dashes, "━" if shape.width > 1 else "─")
        case Dots():
            return shape.symbol
        case Note():
            return "%"
    return "░" if shape.opacity < FAINT else "■"


def _unbroken(text: str) -> str:
    return html.escape(text).replace(" ", "&nbsp;").replace("-", "&#8209;")
