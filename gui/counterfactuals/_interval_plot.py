"""Each auction's gain from a uniform price, as an interval."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QResizeEvent

from core.study import AuctionResult
from core.study._answer import VERDICT_NAMES
from core.study._curves import typical_range
from core.study._spelling import amount
from gui.parts import _plots
from gui.parts._plots import PlotPanel, ink, pen, tint

_COLOURS = {
    "actual-higher": _plots.BLUE,
    "benchmark-higher": _plots.RED,
    "inconclusive": _plots.GREY,
}
_PENDING = "#BBBBBB"
_LONGEST_NAME = 14


class IntervalPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("The gain in each auction")
        self._plot = self.add_plot()
        self._plot.setLabel("bottom", "Auction")
        self._marker = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self._marker.setBrush(tint(_plots.ORANGE, 0.18))
        self._marker.setZValue(-1)
        self._names: list[str] = []
        self._framed: object = None

    def draw(
        self, results: Sequence[AuctionResult], settled: Sequence[bool], *, afresh: bool
    ) -> None:
        self.clear()
        self._plot.addItem(self._marker)
        self._names = [result.auction.name for result in results]
        compared = {x: each.comparison for x, each in enumerate(results) if each.comparison}
        in_points = bool(compared) and all(
            np.isfinite(each.estimates("truthful_gain_bp")).all() for each in compared.values()
        )
        stem, factor, unit = (
            ("truthful_gain_bp", 1, " bp") if in_points else ("truthful_gain", 100, "%")
        )
        x = np.array(list(compared), dtype=np.float64)
        inner = (
            np.array([each.estimates(stem) for each in compared.values()]).reshape(-1, 2) * factor
        )
        outer = (
            np.array([each.interval(stem) for each in compared.values()]).reshape(-1, 2) * factor
        )
        colours = np.array(
            [_COLOURS[each.verdict] if settled[i] else _PENDING for i, each in compared.items()]
        )
        _plots.draw_line(self._plot, 0.0, pen(ink()))
        drawable = np.isfinite(inner).all(axis=1)
        for colour in set(colours.tolist()):
            own = (colours == colour) & drawable
            whiskers = np.repeat(x[own], 2), outer[own].ravel()
            self._plot.addItem(pg.PlotCurveItem(*whiskers, connect="pairs", pen=pen(colour)))
            looks = {"width": 0.6, "brush": colour, "pen": pen(colour)}
            self._plot.addItem(
                pg.BarGraphItem(x=x[own], y0=inner[own, 0], y1=inner[own, 1], **looks)
            )

        self._plot.setLabel("left", f"Truthful gain ({'basis points' if in_points else '%'})")
        low, high = typical_range(inner[:, 0], inner[:, 1])
        if afresh or self._framed != (low, high, len(results)):
            self._framed = low, high, len(results)
            self._plot.setRange(xRange=(-1, len(results)), yRange=(low, high), padding=0)
        key = [
            ("■", _COLOURS[v], name) for v, name in VERDICT_NAMES.items() if _COLOURS[v] in colours
        ]
        key += [("■", _PENDING, "No verdict yet")] * (_PENDING in colours)
        if any(each.replicates for each in compared.values()):
            cut = ", may run off the plot" * bool((outer < low).any() or (outer > high).any())
            key.append(("│", _plots.GREY, f"With sampling error{cut}"))
        self.show_key(key)
        self._label_auctions()

        def read_at(position: float, _: float) -> str:
            if (place := round(position)) not in compared:
                return ""
            ends = compared[place].estimates(stem), compared[place].interval(stem)
            own, wide = (
                " to ".join(amount(end * factor, signed=True) + unit for end in pair)
                for pair in ends
            )
            return f"{self._names[place]}: {own}" + f" ({wide})" * (own != wide)

        self.read_at = read_at

    def mark(self, place: int) -> None:
        self._marker.setRegion((place - 0.5, place + 0.5))
        self._marker.setVisible(len(self._names) > 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._label_auctions()

    def _label_auctions(self) -> None:
        names = [
            n if len(n) <= _LONGEST_NAME else n[: _LONGEST_NAME - 1] + "…" for n in self._names
        ]
        widest = max(map(self.fontMetrics().horizontalAdvance, names), default=0) + 16
        every = -(-len(names) * widest // max(self.width() - 70, 1)) or 1
        ticks = list(enumerate(names))[every // 2 :: every]
        self._plot.getAxis("bottom").setTicks([ticks, []])
