"""Plots of one range for each of a list of named things."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QResizeEvent

from core._arrays import Floats
from core.study._answer import VERDICT_NAMES
from gui.parts import _plots
from gui.parts._plots import Key, PlotPanel, ink, pen

_VERDICT_COLOURS: dict[str | None, str] = {
    "actual-higher": _plots.BLUE,
    "discriminatory-higher": _plots.BLUE,
    "benchmark-higher": _plots.RED,
    "uniform-higher": _plots.RED,
    "inconclusive": _plots.GREY,
    "not-ranked": _plots.GREEN,
    None: "#BBBBBB",
}
_LONGEST_NAME = 14


def verdict_colour(verdict: str | None) -> str:
    return _VERDICT_COLOURS[verdict]


def verdict_key(verdicts: Sequence[str | None]) -> Key:
    return [
        ("■", colour, VERDICT_NAMES[verdict] if verdict else "No verdict yet")
        for verdict, colour in _VERDICT_COLOURS.items()
        if verdict in verdicts
    ]


class RangePlot(PlotPanel):
    """The names run along the bottom, or down the left side if the ranges are `lying`."""

    def __init__(self, name: str, *, lying: bool = False) -> None:
        super().__init__(name)
        self.plot, self._is_lying = self.add_plot(), lying
        self.plot.invertY(lying)
        self.names: Sequence[str] = ()

    def name_places(self, names: Sequence[str]) -> None:
        self.names = names
        self._label_places()

    def draw_ranges(
        self, places: Floats, inner: Floats, outer: Floats, colours: Sequence[str]
    ) -> None:
        """Bars with whiskers; `inner` and `outer` have a row of two ends for each place."""
        _plots.draw_line(self.plot, 0.0, pen(ink()), upright=self._is_lying)
        along, across = ("x", "y") if self._is_lying else ("y", "x")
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._label_places()

    def _label_places(self) -> None:
        metrics, axis = (
            self.fontMetrics(),
            self.plot.getAxis("left" if self._is_lying else "bottom"),
        )
        if self._is_lying:
            axis.setWidth(max(map(metrics.horizontalAdvance, self.names), default=0) + 14)
            axis.setTicks([list(enumerate(self.names)), []])
        else:
            axis.setTicks(_plots.fitting_ticks(self, list(enumerate(self.names)), _LONGEST_NAME))
