"""Each auction's gain from a uniform price, as an interval."""

from collections.abc import Sequence

import pyqtgraph as pg

from core.display.auctions import gain_ranges
from core.drawing import colours
from core.study import AuctionResult
from gui.parts.plots import tint
from gui.parts.ranges import RangePlot


class IntervalPlot(RangePlot):
    def __init__(self) -> None:
        super().__init__("The gain in each auction")
        self.name_axis("bottom", "Auction")
        self._marker = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self._marker.setBrush(tint(colours.ORANGE, 0.18))
        self._marker.setZValue(-1)
        self._framed: object = None

    def draw(
        self, results: Sequence[AuctionResult], settled: Sequence[bool], *, afresh: bool
    ) -> None:
        ranges = gain_ranges(results, settled)
        self.show_ranges(ranges, reframe=afresh or self._framed != (ranges.limits, len(results)))
        self._framed = ranges.limits, len(results)
        self.plot.addItem(self._marker)

    def mark(self, place: int) -> None:
        self._marker.setRegion((place - 0.5, place + 0.5))
        self._marker.setVisible(len(self.names) > 1)
