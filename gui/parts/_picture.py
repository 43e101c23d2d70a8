"""Draws the pictures that diagnostics describe."""

from itertools import cycle

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent

from core._spelling import amount, span
from core.diagnostics._diagnostic import Picture, Series
from core.study._curves import picture_ranges
from gui.parts import _plots
from gui.parts._plots import Key, PlotPanel, ink, pen, tint

_COLOURS = (_plots.BLUE, _plots.RED, _plots.GREY, _plots.GREEN, _plots.ORANGE, _plots.PURPLE)
_SYMBOLS = {"bars": "■", "ranges": "■", "line": "━", "dashes": "╍", "points": "●"}
_SIDE_BY_SIDE = ("bars", "ranges")
_LONGEST_NAME = 24


class PicturePlot(PlotPanel):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.plot = self.add_plot()
        self._picture: Picture | None = None
        self.read_at = self._read

    def draw(self, picture: Picture | None) -> None:
        self.clear()
        self._picture = picture
        self.setVisible(picture is not None)
        if picture is None:
            return
        shown = [each for each in picture.series if np.isfinite(each.y).any()]
        blocks = [each for each in shown if each.kind in _SIDE_BY_SIDE]
        key: Key = []
        for series, colour in zip(shown, cycle(_COLOURS)):
            if series in blocks:
                sharing = [each for each in blocks if np.array_equal(each.x, series.x)]
                self._draw_blocks(series, colour, sharing.index(series), len(sharing), picture)
            elif series.kind == "points":
                self.plot.addItem(
                    pg.ScatterPlotItem(series.x, series.y, size=7, brush=colour, pen=None)
                )
            else:
                style = Qt.PenStyle.DashLine if series.kind == "dashes" else Qt.PenStyle.SolidLine
                self.plot.addItem(
                    pg.PlotCurveItem(
                        series.x, series.y, pen=pen(colour, 2, style), connect="finite"
                    )
                )
            key.append((_SYMBOLS[series.kind], colour, series.label))
        if blocks:
            _plots.draw_line(self.plot, 0.0, pen(ink()))
        self.show_key(key)
        for side, text in (("bottom", picture.x_label), ("left", picture.y_label)):
            self.plot.setLabel(side, text)
            # pyqtgraph centres a label only when its axis is resized.
            self.plot.getAxis(side).resizeEvent()
        x_range, y_range = picture_ranges(picture)
        self.plot.setRange(xRange=x_range, yRange=y_range, padding=0)
        self._name_places()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._name_places()

    def _draw_blocks(
        self, series: Series, colour: str, place: int, count: int, picture: Picture
    ) -> None:
        room = 0.7 if picture.x_names else 0.92 * float(series.x[1] - series.x[0])
        known = np.isfinite(series.y)
        start = series.x[known] + room * (place / count - 0.5)
        ends = (
            (0.0, series.y[known])
            if series.upper is None
            else (series.y[known], series.upper[known])
        )
        looks = {"brush": tint(colour, 0.7), "pen": pen(tint(colour, 0.7))}
        self.plot.addItem(
            pg.BarGraphItem(x0=start, x1=start + room / count, y0=ends[0], y1=ends[1], **looks)
        )

    def _name_places(self) -> None:
        names = self._picture.x_names if self._picture else {}
        ticks = _plots.fitting_ticks(self, list(names.items()), _LONGEST_NAME) if names else None
        self.plot.getAxis("bottom").setTicks(ticks)

    def _read(self, x: float, y: float) -> str:
        if (picture := self._picture) is None:
            return ""
        if round(x) not in picture.x_names or any(s.kind == "dashes" for s in picture.series):
            return f"{picture.y_label}: {amount(y)}"
        found = [
            f"{own.label} {span(amount(e[place]) for e in (own.y, own.upper) if e is not None)}"
            for own in picture.series
            for place in np.flatnonzero(own.x == round(x))
        ]
        return f"{picture.x_names[round(x)]}: {', '.join(found)}"
