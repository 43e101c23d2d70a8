"""An auction's aggregate bid and value curves, with what was paid shaded."""

import math

import numpy as np
from PySide6.QtCore import Qt

from core.study import AuctionResult
from core.study._curves import Staircase, all_prices, bid_curve, decisive_prices, up_to, value_curve
from gui.parts import _plots
from gui.parts._plots import Key, PlotPanel, PriceAxis, ink, pen, tint


class MarketPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("Aggregate bids and values")
        self._plot = self.add_plot()

    def draw(self, result: AuctionResult, axis: PriceAxis, *, whole: bool = False) -> None:
        """Zoomed to where the auction was decided, or showing the `whole` of its bids."""
        self.clear()
        auction, plot = result.auction, self._plot
        bids, low, high = (
            bid_curve(auction),
            value_curve(result, "low"),
            value_curve(result, "high"),
        )
        supply = auction.competitive_supply
        prices = decisive_prices(result)
        is_sale = auction.scale.quoting.side == "sale"
        key: Key = [("━", ink(), "Bids")]
        if result.clearing and math.isfinite(result.clearing.stop_out):
            paid = up_to(bids, supply)
            if auction.format == "uniform":
                paid = Staircase(paid.edges, np.full(len(paid.heights), result.clearing.stop_out))
            # No yield goes with a price of zero.
            base = prices[0] - 5 * (prices[1] - prices[0]) if axis.as_yield else 0.0
            bottom = Staircase(paid.edges[[0, -1]], np.array([base]))
            _plots.draw_between(plot, paid, bottom, axis, tint(_plots.ORANGE, 0.25))
            key.append(("■", tint(_plots.ORANGE, 0.5), "Revenue" if is_sale else "Payments"))
        if result.values:
            _plots.draw_between(plot, low, high, axis, tint(_plots.SKY, 0.5))
            for curve in (low, high):
                _plots.draw_staircase(plot, curve, axis, pen(_plots.BLUE))
            key.append(("■", _plots.SKY, "Values" if is_sale else "Costs"))
        _plots.draw_staircase(plot, bids, axis, pen(ink(), 2))
        if supply:
            _plots.draw_line(plot, supply, pen(ink(), 1, Qt.PenStyle.DashLine), upright=True)
            key.append(("┆", ink(), "Supply"))
        self.show_key(key)

        plot.setLabel("left", axis.title)
        plot.setLabel("bottom", "Quantity")
        total = max(bids.edges[-1], supply) * 1.02
        plot.setXRange(
            0, (total if whole or not supply else min(2 * supply, total)) or 1, padding=0
        )
        axis.frame(plot, all_prices(auction) if whole else prices)
        self.read_at = _plots.curve_reader(axis, bids, low, high)
