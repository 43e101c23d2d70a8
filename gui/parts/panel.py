"""The widget that every plot is drawn in."""

import html
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal, Slot
from PySide6.QtGui import QContextMenuEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QLabel, QMenu, QWidget

from core.drawing import colours
from core.drawing.scene import Scene, Shape
from core.text.words import shortened
from gui.parts._axis import Axis
from gui.parts._plot_export import Sheet
from gui.parts.files import ask_where, save
from gui.parts.labels import Veil
from gui.parts.layout import column, holding
from gui.parts.painting import Paper, ground, key_html, paint, tint

_KINDS = {"PNG image (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}
_LONGEST_BELOW, _LONGEST_AT_SIDE = 24, 40


class Selection(pg.LinearRegionItem):  # type: ignore[misc]
    """An upright strip over what the user has selected. It is left out of an exported plot."""

    def __init__(self) -> None:
        super().__init__(movable=False, pen=pg.mkPen(None), brush=tint(colours.ORANGE, 0.18))
        self.setZValue(-1)


class PlotPanel(QWidget):
    """A plot with its key below it. Pointing at a place shows what `read_at` says of it."""

    clicked = Signal(float)
    reset = Signal()
    """The plots need drawing afresh: after a double click, or a change of colours or type."""

    def __init__(self, name: str, *, has_key: bool = True) -> None:
        """Without a key on the page, a plot still has one when it is exported."""
        super().__init__()
        self.title = name
        """The title that is written above the plot when it is exported."""
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setFrameShape(QFrame.Shape.NoFrame)
        self.canvas.setAntialiasing(True)
        self.canvas.setAccessibleName(name)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.ci.setContentsMargins(4, 8, 10, 2)
        self.canvas.setMinimumSize(200, 130)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.plots: list[Any] = []
        self.plot = self.add_plot()
        self._x_names: Mapping[float, str] = {}
        self._has_side_names = False
        self.read_at: Callable[[float, float], str] = lambda x, y: ""
        self._key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._reading = QLabel(self.canvas, textFormat=Qt.TextFormat.PlainText, margin=3)
        self._reading.setAutoFillBackground(True)
        self._reading.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._reading.hide()
        holding(column((self.canvas, 1), self._key, spacing=2), widget=self)
        self._key.setHidden(not has_key)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)

    def add_plot(self) -> Any:
        """Adds a plot to the right of those that there are."""
        axes = {side: Axis(side) for side in ("left", "bottom")}
        plot = self.canvas.addPlot(axisItems=axes, enableMenu=False)
        plot.hideButtons()
        plot.disableAutoRange()
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=0, tickTextOffset=3)
        self.plots.append(plot)
        return plot

    def show_scene(self, scene: Scene | None, *, reframe: bool = True) -> None:
        """Replaces all that is drawn. Unless it is to `reframe`, the user's zoom is kept."""
        self._clear()
        self.show_key(scene.shapes if scene else ())
        self._name_sides(scene.y_names if scene else (), scene.y_notes if scene else ())
        self._x_names = scene.x_names if scene else {}
        self._name_places()
        if scene is None:
            return
        self.plot.invertY(scene.y_range[0] > scene.y_range[1])
        paint(self.plot, scene.shapes)
        self.plot.getAxis("bottom").show_dates(scene.x_dates)
        self.name_axis("bottom", scene.x_title)
        self.name_axis("left", scene.y_title)
        if reframe:
            self.plot.setXRange(*scene.x_range, padding=0)
            if all(map(math.isfinite, scene.y_range)):
                self.plot.setYRange(*sorted(scene.y_range), padding=0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._name_places()

    def _name_places(self) -> None:
        """Puts as many names along the bottom as fit."""
        ticks = [(x, shortened(name, _LONGEST_BELOW)) for x, name in self._x_names.items()]
        room = len(ticks) * (self._widest(name for _, name in ticks) + 2)
        every = math.ceil(room / max(self.width() - 70, 1))
        self.plot.getAxis("bottom").setTicks([ticks[every // 2 :: every], []] if ticks else None)

    def _name_sides(self, names: Sequence[str], notes: Sequence[str]) -> None:
        names = [shortened(name, _LONGEST_AT_SIDE) for name in names]
        self.plot.showAxis("right", bool(notes))
        for side, texts in (("left", names), ("right", notes)):
            if texts or self._has_side_names:
                self.plot.getAxis(side).setWidth(self._widest(texts))
                self.plot.getAxis(side).setTicks([list(enumerate(texts)), []])
        self._has_side_names = bool(names)

    def _widest(self, texts: Iterable[str]) -> int:
        return max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 14

    def _clear(self) -> None:
        self.canvas.setBackground(ground())
        self.read_at = lambda x, y: ""
        self._reading.hide()
        for plot in self.plots:
            plot.clear()
            for side in ("left", "bottom", "right"):
                axis = plot.getAxis(side)
                axis.setPen(pg.mkPen(None) if side == "right" else tint(opacity=0.5))
                axis.setTextPen(tint())
                axis.setTickFont(self.font())
                axis.label.setFont(self.font())

    def name_axis(self, side: str, text: str, plot: Any = None) -> None:
        plot = plot or self.plot
        plot.setLabel(side, html.escape(text))
        plot.showLabel(side, bool(text))
        # pyqtgraph centres a label only when its axis is resized.
        plot.getAxis(side).resizeEvent()

    @property
    def can_export(self) -> bool:
        """A plot that is out of date cannot be exported, since the picture would not say so."""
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

    def show_key(self, shapes: Iterable[Shape], remark: str = "") -> None:
        self._key.setText(key_html(shapes, remark))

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
        box = self.plot.getViewBox()
        return box.mapSceneToView(position) if box.sceneBoundingRect().contains(position) else None

    @Slot(object)
    def _hover(self, position: QPointF) -> None:
        point = self._point(position)
        self._reading.setText(self.read_at(point.x(), point.y()) if point is not None else "")
        self._reading.adjustSize()
        right = self.plot.getViewBox().sceneBoundingRect().right()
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
