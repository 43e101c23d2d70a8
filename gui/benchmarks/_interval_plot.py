"""Each auction's gain from a uniform price: over dates if there are many, or else by name."""

from collections.abc import Sequence

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QStackedWidget

from core.auction import Auction
from core.display.auctions import gain_ranges
from core.display.timeline import MOST_BY_NAME, has_dates, nearest_auction, ranges_over_dates
from core.drawing.dates import day_number
from core.study import AuctionResult
from gui.parts.panel import Selection
from gui.parts.plots import PicturePlot, RangePlot

_TITLE = "The gain in each auction"


class IntervalPlot(QStackedWidget):
    picked = Signal(str)
    reset = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.by_name, self.by_date = RangePlot(_TITLE, "Auction"), PicturePlot(_TITLE)
        self._marker = Selection()
        self._framed: object = None
        self._auctions: list[Auction] = []
        self._place = 0
        for plot in (self.by_name, self.by_date):
            self.addWidget(plot)
            plot.reset.connect(self.reset)
            plot.clicked.connect(self._pick)

    def draw(
        self, results: Sequence[AuctionResult], settled: Sequence[bool], *, afresh: bool
    ) -> None:
        ranges, self._auctions = gain_ranges(results, settled), [each.auction for each in results]
        if len(results) > MOST_BY_NAME and has_dates(self._auctions):
            self.setCurrentWidget(self.by_date)
            self.by_date.draw(ranges_over_dates(ranges, self._auctions))
            return
        self.setCurrentWidget(self.by_name)
        frame = ranges.limits, len(results)
        self.by_name.show_ranges(ranges, reframe=afresh or self._framed != frame)
        self._framed = frame
        self.by_name.plot.addItem(self._marker)

    def mark(self, place: int) -> None:
        self._place, date = place, self._auctions[place].terms.date
        self._marker.setRegion((place - 0.5, place + 0.5))
        self._marker.setVisible(len(self._auctions) > 1)
        self.by_date.mark(day_number(date) if date else None)

    @Slot(float)
    def _pick(self, x: float) -> None:
        if self.currentWidget() is self.by_date:
            self.picked.emit(nearest_auction(self._auctions, x, self._auctions[self._place]).name)
        elif 0 <= round(x) < len(self._auctions):
            self.picked.emit(self._auctions[round(x)].name)
