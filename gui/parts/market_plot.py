"""An auction's aggregate bid and value curves, with what was paid shaded."""

from PySide6.QtCore import Qt

from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import market_lines
from core.drawing.market import market, whole_market
from core.study import AuctionResult
from gui.parts import plots
from gui.parts.panel import PlotPanel
from gui.parts.plots import Key, ink, pen, tint


class MarketPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("Aggregate bids and values")
        self._plot = self.add_plot()

    def draw(self, result: AuctionResult, axis: PriceAxis, *, whole: bool = False) -> None:
        """Zoomed to where the auction was decided, or showing the `whole` of its bids."""
        self.clear()
        shapes, plot = (whole_market if whole else market)(result, axis), self._plot
        key: Key = [("━", ink(), "Bids")]
        for area in shapes.areas:
            plots.draw_between(plot, area.one, area.other, axis, tint(area.colour, area.opacity))
            key.append(("■", tint(area.colour, 2 * area.opacity), area.meaning))
        for curve in shapes.values:
            plots.draw_staircase(plot, curve, axis, pen(colours.BLUE))
        plots.draw_staircase(plot, shapes.bids, axis, pen(ink(), 2))
        if shapes.supply:
            plots.draw_line(plot, shapes.supply, pen(ink(), 1, Qt.PenStyle.DashLine), upright=True)
            key.append(("┆", ink(), "Supply"))
        self.show_key(key + plots.draw_market(plot, market_lines(result.auction, axis)))

        self.name_axis("left", axis.title)
        self.name_axis("bottom", axis.quantity_title)
        plot.setXRange(0, shapes.most, padding=0)
        plots.frame(axis, plot, shapes.prices)
        self.read_at = plots.curve_reader(axis, shapes.bids, *shapes.values)
