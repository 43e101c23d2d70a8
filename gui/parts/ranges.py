"""Plots of one range for each of a list of named things."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QResizeEvent

from core.display.ranges import Ranges
from core.drawing import colours
from core.numerics.arrays import Floats
from core.text.words import shortened
from gui.parts import plots
from gui.parts.panel import PlotPanel
from gui.parts.plots import Key, ink, pen

_LONGEST_NAME = 14
_LONGEST_AT_SIDE = 40


class RangePlot(PlotPanel):
    """The names run along the bottom, or down the left side if the ranges are `lying`."""

    def __init__(self, name: str, *, lying: bool = False, has_key: bool = True) -> None:
        """Without a key on the page, it still has one when it is exported."""
        super().__init__(name, has_key=has_key)
        self.plot, self._is_lying = self.add_plot(), lying
        self.plot.invertY(lying)
        self.names: Sequence[str] = ()
        self.notes: Sequence[str] = ()

    def show_ranges(self, ranges: Ranges | None, *, reframe: bool = True) -> None:
        self.clear()
        self.name_places(ranges.names if ranges else ())
        self._note_places(ranges.notes if ranges else ())
        if ranges is None:
            self.show_key([])
            self.read_at = lambda x, y: ""
            return
        draw = self._draw_points if ranges.is_of_points else self.draw_ranges
        draw(ranges.inner, ranges.outer, [look.colour for look in ranges.looks])
        if ranges.first_apart:
            plots.draw_line(self.plot, ranges.first_apart - 0.5, pen(plots.tint(ink(), 0.2)))
        key: Key = [("●" if ranges.is_of_points else "■", *look) for look in ranges.key]
        if meaning := ranges.whisker_meaning:
            key.append(("─" if self._is_lying else "│", colours.GREY, meaning))
        self.show_key(key)
        self.name_axis("bottom" if self._is_lying else "left", ranges.title)
        self.read_at = lambda x, y: ranges.reading(round(y if self._is_lying else x))
        if reframe:
            across = -0.7, max(len(ranges.names), 1) - 0.3
            x, y = (ranges.limits, across) if self._is_lying else (across, ranges.limits)
            self.plot.setRange(xRange=x, yRange=y, padding=0)

    def name_places(self, names: Sequence[str]) -> None:
        self.names = names
        self._label_places()

    def draw_ranges(self, inner: Floats, outer: Floats, colours: Sequence[str]) -> None:
        """Bars with whiskers; `inner` and `outer` have a row of two ends for each place."""
        plots.draw_line(self.plot, 0.0, pen(ink()), upright=self._is_lying)
        along, across = ("x", "y") if self._is_lying else ("y", "x")
        places = np.arange(len(inner), dtype=np.float64)
        for colour in dict.fromkeys(colours):
            own = np.equal(colours, colour) & np.isfinite(inner).all(axis=1)
            long = own & np.isfinite(outer).all(axis=1)
            whiskers = {across: np.repeat(places[long], 2), along: outer[long].ravel()}
            self.plot.addItem(pg.PlotCurveItem(**whiskers, connect="pairs", pen=pen(colour)))
            bars = {
                f"{across}0": places[own] - 0.3,
                f"{across}1": places[own] + 0.3,
                f"{along}0": inner[own].min(axis=1),
                f"{along}1": inner[own].max(axis=1),
            }
            if own.any():
                self.plot.addItem(pg.BarGraphItem(**bars, brush=colour, pen=pen(colour, 1.5)))

    def _draw_points(self, inner: Floats, outer: Floats, colours: Sequence[str]) -> None:
        """Lying dots, each on the line of its range."""
        plots.draw_line(self.plot, 0.0, pen(ink()), upright=True)
        size = 0.85 * self.fontMetrics().height()
        for place in np.flatnonzero(np.isfinite(inner[:, 0])).tolist():
            colour = colours[place]
            if np.isfinite(outer[place]).all():
                self.plot.addItem(
                    pg.PlotCurveItem(outer[place], [place] * 2, pen=pen(colour, size / 3))
                )
            dot = pg.ScatterPlotItem(inner[place, :1], [place], size=size, brush=colour, pen=None)
            self.plot.addItem(dot)

    def _note_places(self, notes: Sequence[str]) -> None:
        self.notes, axis = notes, self.plot.getAxis("right")
        self.plot.showAxis("right", bool(notes))
        axis.setPen(pg.mkPen(None))
        axis.setTextPen(ink())
        axis.setWidth(max(map(self.fontMetrics().horizontalAdvance, notes), default=0) + 14)
        axis.setTicks([list(enumerate(notes)), []])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._label_places()

    def _label_places(self) -> None:
        axis = self.plot.getAxis("left" if self._is_lying else "bottom")
        if self._is_lying:
            names = [shortened(name, _LONGEST_AT_SIDE) for name in self.names]
            axis.setWidth(max(map(self.fontMetrics().horizontalAdvance, names), default=0) + 14)
            axis.setTicks([list(enumerate(names)), []])
        else:
            axis.setTicks(plots.fitting_ticks(self, list(enumerate(self.names)), _LONGEST_NAME))
