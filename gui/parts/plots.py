"""The plots that several views use: a result's picture, a list of ranges, and an auction's bids."""

from collections.abc import Mapping, Sequence
from functools import partial

import pyqtgraph as pg
from PySide6.QtWidgets import QBoxLayout, QLabel, QSizePolicy

from core.display.pictures import picture_reading, picture_scene
from core.display.ranges import Ranges
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import curve_reading
from core.drawing.market import market_scene
from core.results.diagnostic import Picture
from core.study import AuctionResult
from gui.parts.layout import column, row
from gui.parts.painting import pen, tint
from gui.parts.panel import PlotPanel


class PicturePlot(PlotPanel):
    """It hides itself while it has no picture."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.picture: Picture | None = None
        self._marker = pg.InfiniteLine(pen=pen(tint(colours.ORANGE, 0.6), 3))
        self._marker.setZValue(-1)
        self._marker.hide()

    def draw(self, picture: Picture | None, coloured: Mapping[str, str] | None = None) -> None:
        """`coloured` gives series other colours than the usual ones, by their labels."""
        self.picture = picture
        self.setVisible(picture is not None)
        self.show_scene(picture_scene(picture, coloured) if picture else None)
        if picture:
            self.plot.addItem(self._marker, ignoreBounds=True)
            self.read_at = partial(picture_reading, picture)

    def mark(self, x: float | None) -> None:
        """Puts an upright line at the selected auction."""
        self._marker.setVisible(x is not None)
        self._marker.setPos(x or 0.0)


class RangePlot(PlotPanel):
    """The names run down the left side, or else along the bottom under the title `across`."""

    def __init__(self, name: str, across: str = "", *, has_key: bool = True) -> None:
        super().__init__(name, has_key=has_key)
        self._across = across
        self.names: Sequence[str] = ()

    def show_ranges(self, ranges: Ranges | None, *, reframe: bool = True) -> None:
        self.names = ranges.names if ranges else ()
        self.show_scene(ranges.scene(self._across) if ranges else None, reframe=reframe)
        if ranges:
            self.read_at = lambda x, y: ranges.reading(round(x if self._across else y))


class MarketPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("Aggregate bids and values")

    def draw(self, result: AuctionResult, axis: PriceAxis, *, whole: bool = False) -> None:
        """Opens on where the auction was decided, or on the `whole` of its bids."""
        self.show_scene(market_scene(result, axis, is_whole=whole))
        reading = curve_reading(result, None, axis)
        self.read_at = lambda quantity, _: reading(quantity)


def side_by_side(
    plots: Sequence[PlotPanel], titles: Sequence[QLabel], least_height: int
) -> QBoxLayout:
    """A row of plots of one width, each under its title."""
    for plot in plots:
        plot.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        plot.setMinimumHeight(least_height)
    return row(*((column(title, (plot, 1)), 1) for title, plot in zip(titles, plots, strict=True)))
