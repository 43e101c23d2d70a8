"""One bidder's staircase and bands, beside the stop-out's distribution on the same price axis."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyqtgraph as pg

from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import (
    bid_curve,
    decisive_prices,
    decisive_quantity,
    market_lines,
    steps_beyond,
    stop_out_bars,
    value_curve,
)
from core.results.forecast import Forecast
from core.study import AuctionResult, BestResponse
from core.study.settings import SPECS
from core.text.words import counted
from gui.bidders import _band, _layers
from gui.parts import plots
from gui.parts.panel import PlotPanel
from gui.parts.plots import Key, ink, pen, tint

CONFIDENCE_BAND, FITTED_VALUES = "Sampling error", "The forecast's fitted values"
STOP_OUT_CHANCES, WHOLE_BID = "Where the stop-out might have fallen", "The whole bid"
LAYERS = {
    CONFIDENCE_BAND: _band.confidence_band,
    "Point estimates": _layers.point_estimates,
    "Chances of winning": _layers.win_chances,
    "Expected stop-out on each step": _layers.expected_prices,
    "Residual supply curves": _layers.residual_supplies,
    "Top-up bid": _layers.topup,
    "True values, if simulated": _layers.truth,
}
CHOICES = WHOLE_BID, STOP_OUT_CHANCES, FITTED_VALUES, *LAYERS
# Each of these is drawn only for a method or a bid that has it.
SHOWN_AT_FIRST = "Point estimates", "Top-up bid", "True values, if simulated"


class Extras(NamedTuple):
    layers: frozenset[str]
    bidders: Mapping[int, str]
    """Others in the same auction, with their colours."""
    other_method: AuctionResult | None
    responses: tuple[BestResponse, ...]
    forecast: Forecast | None


class BidderPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("The bid and its value band")
        self.main, self._chances = self.add_plot(), self.add_plot()
        self._chances.setYLink(self.main)
        self._chances.getAxis("left").setStyle(showValues=False)
        self._chances.setMouseEnabled(x=False)
        self._marker = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self._marker.setBrush(tint(colours.ORANGE, 0.18))

    def draw(
        self, result: AuctionResult, bidder: int, axis: PriceAxis, extras: Extras, *, reframe: bool
    ) -> None:
        self.clear()
        auction, bid = result.auction, bid_curve(result.auction, bidder)
        prices, most = _frame(result, (bidder, *extras.bidders), WHOLE_BID in extras.layers)
        self._marker.hide()
        self.main.addItem(self._marker)
        _band.award(self.main, result, bidder, axis)
        key: Key = [("━", ink(), "Bid")]
        key += _band.band(self.main, result, bidder, axis, prices)
        key += self._draw_extras(result, bidder, axis, extras)
        plots.draw_staircase(self.main, bid, axis, pen(ink(), 3))
        key += _layers.responses(self.main, extras.responses, axis)
        key += plots.draw_market(self.main, market_lines(auction, axis))
        chances = result.stop_out if STOP_OUT_CHANCES in extras.layers else None
        self._chances.setVisible(chances is not None)
        self._chances.setFixedWidth(150 if chances else 0)
        if chances:
            low, high, chance = stop_out_bars(auction, chances, bidder)
            looks = {"brush": tint(colours.GREEN, 0.6), "pen": pg.mkPen(None)}
            bars = pg.BarGraphItem(x0=0, x1=100 * chance, y0=axis(low), y1=axis(high), **looks)
            self._chances.addItem(bars)
            self._chances.setXRange(0, 108 * chance.max(), padding=0)
            key.append(("■", colours.GREEN, "Stop-out, given this bid"))
        for plot in self.plots:
            _band.stop_out(plot, result, axis, is_named=plot is self.main)
        if beyond := steps_beyond(result, bidder, prices):
            key.append(
                ("", ink(), f"({counted(beyond, 'step')} far from the stop-out not in view)")
            )
        self.show_key(key)

        self.name_axis("left", axis.title)
        self.name_axis("bottom", axis.quantity_title)
        self.name_axis("bottom", "Chance (%)", self._chances)
        self._chances.invertY(axis.as_yield)
        if reframe:
            self.main.setXRange(0, most, padding=0)
            plots.frame(axis, self.main, prices)
        ends = [value_curve(result, end, bidder) for end in ("low", "high")]
        self.read_at = plots.curve_reader(axis, bid, *ends)

    def mark(self, start: float, end: float) -> None:
        self._marker.setRegion((start, end))
        self._marker.show()

    def _draw_extras(
        self, result: AuctionResult, bidder: int, axis: PriceAxis, extras: Extras
    ) -> Key:
        key: Key = []
        for other, colour in extras.bidders.items():
            key += _layers.other_bidder(self.main, result, other, axis, colour)
        if (second := extras.other_method) and second.values:
            _layers.envelopes(self.main, second, bidder, axis, colours.PURPLE)
            name = SPECS["method"].choices[second.values.method]
            key.append(("╍", colours.PURPLE, f"By the {name} method"))
        if FITTED_VALUES in extras.layers:
            key += _layers.fitted(self.main, extras.forecast, result.auction.name, bidder, axis)
        for name, layer in LAYERS.items():
            key += layer(self.main, result, bidder, axis) if name in extras.layers else []
        return key


def _frame(
    result: AuctionResult, bidders: Sequence[int], is_whole: bool
) -> tuple[tuple[float, float], float]:
    """The prices in view, and the largest quantity."""
    ends = [end for each in bidders for end in decisive_prices(result, each)]
    if is_whole:
        ends += [price for each in bidders for price in bid_curve(result.auction, each).heights]
    margin = 0.04 * (max(ends) - min(ends)) * is_whole
    prices = min(ends) - margin, max(ends) + margin
    return prices, max(decisive_quantity(result, each, prices) for each in bidders)
