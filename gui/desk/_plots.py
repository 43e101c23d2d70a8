"""An auction's demand over its peers' band, and a history in which a click picks an auction."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal, Slot

from core.display.desk.demand import SUPPLY_AT, DemandPicture
from core.display.desk.history import History
from core.drawing import colours
from gui.parts import plots
from gui.parts.panel import PlotPanel
from gui.parts.picture import PicturePlot
from gui.parts.plots import Key, ground, ink, pen, tint


class DemandPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("The bids, against those of its peers")
        self.plot = self.add_plot()

    def draw(self, demand: DemandPicture | None) -> None:
        self.clear()
        self.setVisible(demand is not None)
        if demand is None:
            return
        plot = self.plot
        key: Key = [("━", ink(), "This auction")]
        plots.draw_line(plot, 0.0, pen(tint(ink(), 0.3)))
        if demand.band_label:
            blue = colours.SKY if ground().lightnessF() < 0.5 else colours.BLUE
            plots.draw_area(plot, *demand.band, tint(colours.SKY, 0.35))
            plot.addItem(pg.PlotCurveItem(*demand.median, pen=pen(blue, 2), connect="finite"))
            key.append(("━", blue, "Peers' median"))
            key.append(("■", tint(colours.SKY, 0.6), demand.band_label))
        if demand.announced:
            shade = {"brush": tint(colours.ORANGE, 0.15), "pen": pg.mkPen(None)}
            plot.addItem(pg.LinearRegionItem(demand.announced, movable=False, **shade))
            key.append(("■", tint(colours.ORANGE, 0.4), "Announced"))
        key += plots.draw_market(plot, demand.marks)
        plot.addItem(pg.PlotCurveItem(*demand.own, pen=pen(ink(), 2)))
        plots.draw_line(plot, SUPPLY_AT, pen(ink(), 1, Qt.PenStyle.DashLine), upright=True)
        self.show_key([*key, ("┆", ink(), "Supply")])
        self.name_axis("bottom", demand.x_label)
        self.name_axis("left", demand.y_label)
        plot.invertY(demand.is_inverted)
        plot.setRange(xRange=demand.x_range, yRange=demand.y_range, padding=0)
        self.read_at = lambda x, _: demand.reading(x)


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
