"""Draws the pictures that diagnostics describe."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout

from core.display.pictures import dated_reading, laid_out
from core.drawing import colours
from core.drawing.curves import picture_ranges
from core.results.diagnostic import Picture, Series
from core.text.numbers import amount, span
from gui.parts import plots
from gui.parts.panel import PlotPanel
from gui.parts.plots import Key, ink, pen, tint

_SYMBOLS = {"bars": "■", "ranges": "■", "band": "■", "line": "━", "dashes": "╍", "points": "●"}
_LONGEST_NAME = 24
_MANY_POINTS = 60


class PicturePlot(PlotPanel):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.plot = self.add_plot()
        self.picture: Picture | None = None
        self.read_at = self._read
        self._marker = pg.InfiniteLine(pen=pen(tint(colours.ORANGE, 0.6), 3))
        self._marker.hide()

    def draw(self, picture: Picture | None, coloured: Mapping[str, str] | None = None) -> None:
        """Series may be `coloured` by their labels."""
        self.clear()
        self.picture = picture
        self.setVisible(picture is not None)
        if picture is None:
            return
        key: Key = []
        self.plot.addItem(self._marker, ignoreBounds=True)
        for series, usual, blocks in laid_out(picture):
            colour = (coloured or {}).get(series.label, usual)
            if blocks:
                edges = dict(zip(("x0", "x1", "y0", "y1"), blocks, strict=True))
                fill = tint(colour, 0.7)
                self.plot.addItem(pg.BarGraphItem(**edges, brush=fill, pen=pen(fill)))
                plots.draw_line(self.plot, 0.0, pen(ink()))
            elif series.kind == "band":
                self._draw_band(series, colour)
            elif series.kind == "points":
                size = 7 if len(series.x) < _MANY_POINTS else 5
                brush, edge = (None, pen(colour)) if series.is_greyed else (colour, None)
                self.plot.addItem(
                    pg.ScatterPlotItem(series.x, series.y, size=size, brush=brush, pen=edge)
                )
            else:
                style = Qt.PenStyle.DashLine if series.kind == "dashes" else Qt.PenStyle.SolidLine
                self.plot.addItem(
                    pg.PlotCurveItem(
                        series.x, series.y, pen=pen(colour, 2, style), connect="finite"
                    )
                )
            is_hollow = series.is_greyed and series.kind == "points"
            key.append(("○" if is_hollow else _SYMBOLS[series.kind], colour, series.label))
        self.show_key(key)
        self.show_dates(picture.x_dates)
        self.name_axis("bottom", picture.x_label)
        self.name_axis("left", picture.y_label)
        x_range, y_range = picture_ranges(picture)
        self.plot.setRange(xRange=x_range, yRange=y_range, padding=0)
        self._name_places()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._name_places()

    def mark(self, x: float | None) -> None:
        """An upright line at the selected auction."""
        self._marker.setVisible(x is not None)
        self._marker.setPos(x or 0.0)

    def _draw_band(self, series: Series, colour: str) -> None:
        assert series.upper is not None
        known = np.isfinite(series.y + series.upper)
        x, low, high = (each[known] for each in (series.x, series.y, series.upper))
        plots.draw_area(
            self.plot, np.append(x, x[::-1]), np.append(low, high[::-1]), tint(colour, 0.22)
        )
        for end in (low, high):
            self.plot.addItem(pg.PlotCurveItem(x, end, pen=pen(tint(colour, 0.8))))
        plots.draw_line(self.plot, 0.0, pen(ink()))

    def _name_places(self) -> None:
        names = self.picture.x_names if self.picture else {}
        ticks = plots.fitting_ticks(self, list(names.items()), _LONGEST_NAME) if names else None
        self.plot.getAxis("bottom").setTicks(ticks)

    def _read(self, x: float, y: float) -> str:
        if (picture := self.picture) is None:
            return ""
        if picture.x_dates:
            return dated_reading(picture, x)
        if round(x) not in picture.x_names or any(s.kind == "dashes" for s in picture.series):
            return f"{picture.y_label}: {amount(y)}"
        found = [
            f"{own.label} {span(amount(e[place]) for e in (own.y, own.upper) if e is not None)}"
            for own in picture.series
            for place in np.flatnonzero(own.x == round(x))
        ]
        return f"{picture.x_names[round(x)]}: {', '.join(found)}"


def side_by_side(
    plots: Sequence[PlotPanel], titles: Sequence[QLabel], least_height: int
) -> QHBoxLayout:
    """Each under its title, and all of one width."""
    row = QHBoxLayout()
    for title, plot in zip(titles, plots, strict=True):
        plot.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        plot.setMinimumHeight(least_height)
        column = QVBoxLayout()
        column.addWidget(title)
        column.addWidget(plot, 1)
        row.addLayout(column, 1)
    return row
