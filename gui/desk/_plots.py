"""The desk's own plots: an auction's demand, a cut-off to drag, and a history to click in."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal, Slot

from core.display.desk.cut_off import CutOffPicture
from core.display.desk.demand import DemandPicture
from core.display.desk.history import History
from core.drawing.scene import Rule
from gui.parts.painting import paint, pen, tint
from gui.parts.panel import PlotPanel
from gui.parts.plots import PicturePlot


class DemandPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("The bids, against those of its peers")

    def draw(self, demand: DemandPicture | None) -> None:
        self.setVisible(demand is not None)
        self.show_scene(demand.scene if demand else None)
        if demand:
            self.read_at = lambda x, _: demand.reading(x)


class CutOffPlot(PlotPanel):
    moved = Signal(float)
    """The user has dragged or clicked the cut-off to this amount."""

    def __init__(self) -> None:
        super().__init__("The bids, with the cut-off")
        # A drag that misses the cut-off must not carry the curve away.
        self.plot.setMouseEnabled(x=False, y=False)
        self._picture: CutOffPicture | None = None
        self._accepted: list[Any] = []
        self.cut_off = pg.InfiniteLine(movable=True)
        self.cut_off.addMarker("<|>", 0.93, 12)
        self.cut_off.setCursor(Qt.CursorShape.SizeHorCursor)
        self.cut_off.setZValue(10)
        self.cut_off.sigDragged.connect(self._follow_drag)
        self.clicked.connect(self._move_to)

    def draw(self, picture: CutOffPicture | None) -> None:
        self._picture, self._accepted = picture, []
        self.show_scene(picture.scene if picture else None)
        if picture:
            self.cut_off.setPen(pen(tint(), 2))
            self.cut_off.setHoverPen(pen(tint(), 4))
            self.plot.addItem(self.cut_off)
            handle = Rule(is_upright=True, width=2, label="Cut-off, to drag")
            self.show_key([*picture.accepted(0), handle, *picture.scene.shapes])

    def shows(self, amount: float) -> bool:
        """Whether the cut-off would be in view at this amount."""
        return self._picture is not None and (self.cut_off.moving or self._picture.shows(amount))

    def cut_at(self, amount: float) -> None:
        if picture := self._picture:
            for item in self._accepted:
                self.plot.removeItem(item)
            self._accepted = paint(self.plot, picture.accepted(amount))
            self.cut_off.setPos(min(amount, picture.edges[-1]))

    @Slot()
    def _follow_drag(self) -> None:
        self._move_to(self.cut_off.value())

    @Slot(float)
    def _move_to(self, amount: float) -> None:
        if picture := self._picture:
            self.moved.emit(picture.rounded(min(amount, picture.scene.x_range[1])))


class HistoryPlot(PicturePlot):
    picked = Signal(int)
    """An auction's place in the record."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._history: History | None = None
        self.canvas.scene().sigMouseClicked.connect(self._pick)

    def show_history(self, history: History | None) -> None:
        self._history = history
        self.draw(history.picture if history else None)

    def mark_auction(self, place: int | None) -> None:
        self.mark(self._history.x_of(place) if self._history and place is not None else None)

    @Slot(object)
    def _pick(self, event: Any) -> None:
        if self._history is None or event.double() or event.button() != Qt.MouseButton.LeftButton:
            return
        if (point := self._point(event.scenePos())) is not None:
            pixel = self.plot.getViewBox().viewPixelSize()
            if (place := self._history.nearest(point.x(), point.y(), pixel)) is not None:
                self.picked.emit(place)
