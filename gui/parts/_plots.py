"""Colours and shapes for plots of price against quantity."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, Qt, Signal, Slot
from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QApplication, QGraphicsPathItem, QLabel, QVBoxLayout, QWidget

from core._arrays import Floats
from core._spelling import amount, fixed, price_decimals
from core.auction import Auction
from core.study._curves import Staircase, height_at

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, SKY, ORANGE, RED = "#0072B2", "#56B4E9", "#E69F00", "#D55E00"
GREEN, PURPLE, GREY = "#009E73", "#CC79A7", "#8A8A8A"

Key = list[tuple[str, str | QColor, str]]
"""Each entry is a symbol, its colour and its meaning."""


def ink() -> QColor:
    return QApplication.palette().color(QPalette.ColorRole.Text)


def tint(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: str | QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    result: QPen = pg.mkPen(colour, width=width, style=style)
    result.setCapStyle(Qt.PenCapStyle.FlatCap)
    return result


class PriceAxis:
    """Shows prices as they are, or as the yields that go with them."""

    def __init__(self, auction: Auction, *, as_yield: bool = False) -> None:
        self._scale = auction.scale
        quoting = self._scale.quoting
        known = np.isfinite(self._scale.rate(self._scale.price(auction.level[:1])))
        self.has_yield = quoting.quote != "rate" and bool(known.any())
        self.as_yield = as_yield and self.has_yield
        self.decimals = 4 if self.as_yield else price_decimals(auction)
        self.yield_name = "Discount rate" if quoting.quote == "discount" else "Yield"
        per = f" per {quoting.price_unit:g}" * (quoting.price_unit != 1)
        self.title = "Rate (%)" if quoting.quote == "rate" else f"Price{per}"
        if self.as_yield:
            self.title = f"{self.yield_name} (%)"

    def __call__(self, prices: ArrayLike) -> Floats:
        return self._scale.rate(prices) if self.as_yield else np.asarray(prices, dtype=np.float64)

    def of(self, price: float) -> float:
        return float(self(price))

    def frame(self, plot: Any, prices: tuple[float, float]) -> None:
        ends = self(prices)
        plot.invertY(self.as_yield)
        if np.isfinite(ends).all():
            plot.setYRange(ends.min(), ends.max(), padding=0)


class _PlainAxis(pg.AxisItem):  # type: ignore[misc]
    """Whole numbers with their thousands grouped, and no exponents."""

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decimals = next((n for n in range(12) if abs(round(spacing, n) / spacing - 1) < 1e-6), 12)
        return [f"{value:z,.{decimals}f}".replace("-", "−") for value in values]


class PlotPanel(QWidget):
    """Plots with a key below them. Pointing at the first plot reads its values there."""

    clicked = Signal(float)
    reset = Signal()
    """The plots need drawing afresh: after a double click, or a change of colours."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setAntialiasing(True)
        self.canvas.setAccessibleName(name)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.ci.setContentsMargins(4, 8, 10, 2)
        self.canvas.setMinimumSize(200, 130)
        self.plots: list[Any] = []
        self.read_at: Callable[[float, float], str] = lambda x, y: ""
        self._key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._reading = QLabel(self.canvas, textFormat=Qt.TextFormat.PlainText, margin=3)
        self._reading.setAutoFillBackground(True)
        self._reading.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._reading.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self._key)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)

    def add_plot(self) -> Any:
        axes = {side: _PlainAxis(side, maxTickLength=4) for side in ("left", "bottom")}
        plot = self.canvas.addPlot(axisItems=axes, enableMenu=False)
        plot.hideButtons()
        plot.disableAutoRange()
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=0, tickTextOffset=3)
        self.plots.append(plot)
        return plot

    def clear(self) -> None:
        self.canvas.setBackground(QApplication.palette().color(QPalette.ColorRole.Base))
        self._reading.hide()
        for plot in self.plots:
            plot.clear()
            for side in ("left", "bottom"):
                plot.getAxis(side).setPen(tint(ink(), 0.5))
                plot.getAxis(side).setTextPen(ink())

    def show_key(self, entries: Sequence[tuple[str, str | QColor, str]]) -> None:
        self._key.setText(
            " &nbsp; ".join(
                f'<span style="color:{QColor(colour).name(QColor.NameFormat.HexArgb)}">{symbol}'
                f"</span>&nbsp;{_unbroken(meaning)}"
                for symbol, colour, meaning in entries
            )
        )

    def leaveEvent(self, event: QEvent) -> None:
        self._reading.hide()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.reset.emit()

    def _point(self, position: QPointF) -> QPointF | None:
        box = self.plots[0].getViewBox()
        return box.mapSceneToView(position) if box.sceneBoundingRect().contains(position) else None

    @Slot(object)
    def _hover(self, position: QPointF) -> None:
        point = self._point(position)
        self._reading.setText(self.read_at(point.x(), point.y()) if point is not None else "")
        self._reading.adjustSize()
        right = self.plots[0].getViewBox().sceneBoundingRect().right()
        self._reading.move(max(int(right) - self._reading.width(), 0), 4)
        self._reading.setVisible(bool(self._reading.text()))

    @Slot(object)
    def _click(self, event: Any) -> None:
        if event.double():
            self.reset.emit()
        elif (point := self._point(event.scenePos())) is not None:
            self.clicked.emit(point.x())


def draw_staircase(plot: Any, curve: Staircase, axis: PriceAxis, line: QPen) -> None:
    if len(curve.heights):
        plot.addItem(pg.PlotCurveItem(*_corners(curve, axis), pen=line, connect="finite"))


def draw_between(
    plot: Any, one: Staircase, other: Staircase, axis: PriceAxis, fill: QColor
) -> None:
    (x, y), (back_x, back_y) = _corners(one, axis), _corners(other, axis)
    x, y = np.concatenate([x, back_x[::-1]]), np.concatenate([y, back_y[::-1]])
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
    ticks = [(x, n if len(n) <= longest else n[: longest - 1] + "…") for x, n in named]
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


def _unbroken(text: str) -> str:
    return html.escape(text).replace(" ", "&nbsp;").replace("-", "&#8209;")


def _corners(curve: Staircase, axis: PriceAxis) -> tuple[Floats, Floats]:
    return np.repeat(curve.edges, 2)[1:-1], np.repeat(axis(curve.heights), 2)
