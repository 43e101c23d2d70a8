"""An auction's demand curve, with a cut-off to drag."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal, Slot

from core.display.desk.cut_off import CutOffPicture
from core.drawing import colours
from gui.parts import plots
from gui.parts.panel import PlotPanel
from gui.parts.plots import Key, ground, ink, pen, tint


class CutOffPlot(PlotPanel):
    moved = Signal(float)
    """To this amount, by a drag or a click."""

    def __init__(self) -> None:
        super().__init__("The bids, with the cut-off")
        self.plot = self.add_plot()
        # A drag that misses the cut-off must not carry the curve away.
        self.plot.setMouseEnabled(x=False, y=False)
        self._picture: CutOffPicture | None = None
        self._accepted = pg.PlotCurveItem()
        self._stop_out = pg.InfiniteLine(angle=0)
        self.cut_off = pg.InfiniteLine(movable=True)
        self.cut_off.addMarker("<|>", 0.93, 12)
        self.cut_off.setCursor(Qt.CursorShape.SizeHorCursor)
        self.cut_off.setZValue(10)
        self.cut_off.sigDragged.connect(self._follow_drag)
        self.clicked.connect(self._move_to)

    def draw(self, picture: CutOffPicture | None) -> None:
        self.clear()
        self._picture = picture
        self.show_key([])
        if picture is None:
            return
        plot, blue = self.plot, colours.SKY if ground().lightnessF() < 0.5 else colours.BLUE
        key: Key = [("━", blue, "Accepted"), ("┃", ink(), "Cut-off, to drag")]
        if picture.announced:
            shade = {"brush": tint(colours.ORANGE, 0.2), "pen": pen(tint(colours.ORANGE, 0.6))}
            plot.addItem(pg.LinearRegionItem(picture.announced, movable=False, **shade))
            key.append(("■", tint(colours.ORANGE, 0.5), "Announced"))
        key += plots.draw_market(plot, picture.marks)
        plot.addItem(pg.PlotCurveItem(*picture.line, pen=pen(colours.GREY, 2), connect="finite"))
        self._accepted.setPen(pen(blue, 3))
        self._stop_out.setPen(pen(tint(ink(), 0.5), 1, Qt.PenStyle.DashLine))
        self.cut_off.setPen(pen(ink(), 2))
        self.cut_off.setHoverPen(pen(ink(), 4))
        for item in (self._accepted, self._stop_out, self.cut_off):
            plot.addItem(item)
        self.show_key(key)
        self.name_axis("bottom", picture.x_label)
        self.name_axis("left", picture.y_label)
        plot.invertY(picture.is_inverted)
        plot.setRange(xRange=picture.x_range, yRange=picture.y_range, padding=0)

    def shows(self, amount: float) -> bool:
        """Whether the cut-off would be in view there."""
        if (picture := self._picture) is None:
            return False
        heights, (low, high) = picture.accepted(amount)[1], picture.y_range
        is_high_enough = bool(np.all((low <= heights[-1:]) & (heights[-1:] <= high)))
        return self.cut_off.moving or (amount <= picture.x_range[1] and is_high_enough)

    def cut_at(self, amount: float) -> None:
        if picture := self._picture:
            x, y = picture.accepted(amount)
            self._accepted.setData(x, y, connect="finite")
            self._stop_out.setVisible(len(y) > 0)
            self._stop_out.setPos(y[-1] if len(y) else 0)
            self.cut_off.setPos(min(amount, picture.edges[-1]))

    @Slot()
    def _follow_drag(self) -> None:
        self._move_to(self.cut_off.value())

    @Slot(float)
    def _move_to(self, amount: float) -> None:
        if picture := self._picture:
            self.moved.emit(picture.rounded(min(amount, picture.x_range[1])))
