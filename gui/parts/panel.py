"""The widget that every plot is drawn in."""

import html
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal, Slot
from PySide6.QtGui import QColor, QContextMenuEvent
from PySide6.QtWidgets import QApplication, QFrame, QLabel, QMenu, QVBoxLayout, QWidget

from gui.parts._axis import Axis
from gui.parts._plot_export import Sheet
from gui.parts.files import ask_where, save
from gui.parts.labels import Veil
from gui.parts.plots import Paper, ground, ink, tint

_KINDS = {"PNG image (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}


class PlotPanel(QWidget):
    """Plots with a key below them. Pointing at the first plot reads its values there."""

    clicked = Signal(float)
    reset = Signal()
    """The plots need drawing afresh: after a double click, or a change of colours or type."""

    def __init__(self, name: str, *, has_key: bool = True) -> None:
        super().__init__()
        self.title = name
        """Written above the plot when it is exported."""
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setFrameShape(QFrame.Shape.NoFrame)
        self.canvas.setAntialiasing(True)
        self.canvas.setAccessibleName(name)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.ci.setContentsMargins(4, 8, 10, 2)
        self.canvas.setMinimumSize(200, 130)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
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
        self._key.setHidden(not has_key)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)

    def add_plot(self) -> Any:
        axes = {side: Axis(side) for side in ("left", "bottom")}
        plot = self.canvas.addPlot(axisItems=axes, enableMenu=False)
        plot.hideButtons()
        plot.disableAutoRange()
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=0, tickTextOffset=3)
        self.plots.append(plot)
        return plot

    def clear(self) -> None:
        self.canvas.setBackground(ground())
        self._reading.hide()
        for plot in self.plots:
            plot.clear()
            for side in ("left", "bottom"):
                plot.getAxis(side).setPen(tint(ink(), 0.5))
                plot.getAxis(side).setTextPen(ink())
            for side in ("left", "bottom", "right"):
                plot.getAxis(side).setTickFont(self.font())
                plot.getAxis(side).label.setFont(self.font())

    def show_dates(self, are_dates: bool) -> None:
        """Whether the first plot's horizontal axis counts days from 1970."""
        self.plots[0].getAxis("bottom").show_dates(are_dates)

    def name_axis(self, side: str, text: str, plot: Any = None) -> None:
        plot = plot or self.plots[0]
        plot.setLabel(side, html.escape(text))
        # pyqtgraph centres a label only when its axis is resized.
        plot.getAxis(side).resizeEvent()

    @property
    def can_export(self) -> bool:
        """Not while it is out of date, which the picture would no longer say."""
        veils = (each for each in self.window().findChildren(Veil) if each.isVisible())
        is_stale = any(veil.parentWidget().isAncestorOf(self) for veil in veils)  # type: ignore[union-attr]
        return self.isVisible() and bool(self._key.text()) and not is_stale

    def copy(self) -> None:
        with self._on_paper() as sheet:
            QApplication.clipboard().setImage(sheet.image())

    def save(self) -> None:
        if path := ask_where(self, "Save Plot", "plot", _KINDS):
            self.save_to(path)

    def save_to(self, path: str) -> None:
        with self._on_paper() as sheet:
            data = sheet.svg() if path.lower().endswith(".svg") else sheet.png()
        save(self, path, data)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, deed in (("&Copy Plot", self.copy), ("&Save Plot As…", self.save)):
            menu.addAction(text, deed).setEnabled(self.can_export)
        menu.addAction("Reset &Zoom", self.reset.emit)
        menu.popup(event.globalPos())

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
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.reset.emit()

    @contextmanager
    def _on_paper(self) -> Iterator[Sheet]:
        self._redraw(on_paper=True)
        try:
            yield Sheet(self.canvas, self.title, self._key.text())
        finally:
            self._redraw(on_paper=False)

    def _redraw(self, *, on_paper: bool) -> None:
        zooms = [plot.viewRange() for plot in self.plots]
        Paper.is_used = on_paper
        self.reset.emit()
        for plot, (x, y) in zip(self.plots, zooms, strict=True):
            plot.setRange(xRange=x, yRange=y, padding=0)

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
        elif event.button() != Qt.MouseButton.LeftButton:
            return
        elif (point := self._point(event.scenePos())) is not None:
            self.clicked.emit(point.x())


def _unbroken(text: str) -> str:
    return html.escape(text).replace(" ", "&nbsp;").replace("-", "&#8209;")
