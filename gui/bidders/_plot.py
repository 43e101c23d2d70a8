"""One bidder's plot, beside the stop-out's chances on the same axis of prices."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from core.drawing import bidder_layers as layers
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.bidder import bidder_scene, stop_out_rule
from core.drawing.curves import curve_reading
from core.drawing.framing import bidder_frame, steps_beyond
from core.drawing.scene import Shape
from core.results.forecast import Forecast
from core.study import AuctionResult, BestResponse
from core.study.settings import SPECS
from core.text.words import counted
from gui.parts.painting import paint
from gui.parts.panel import PlotPanel, Selection

FITTED_VALUES = "The forecast's fitted values"
STOP_OUT_CHANCES, WHOLE_BID = "Where the stop-out might have fallen", "The whole bid"
LAYERS = {
    "Sampling error": layers.sampling_error,
    "Point estimates": layers.point_estimates,
    "Chances of winning": layers.win_chances,
    "Expected stop-out on each step": layers.expected_stop_outs,
    "Residual supply curves": layers.residual_supplies,
    "Top-up bid": layers.marked_quantities,
    "True values, if simulated": layers.simulated_values,
}
CHOICES = WHOLE_BID, STOP_OUT_CHANCES, FITTED_VALUES, *LAYERS
# Each of these is drawn only for a method or a bid that has it.
SHOWN_AT_FIRST = "Point estimates", "Top-up bid", "True values, if simulated"


class Extras(NamedTuple):
    """What the user has asked to see besides the bid and its value band."""

    layers: frozenset[str]
    bidders: Mapping[int, str]
    """Other bidders in the same auction, with their colours."""
    other_method: AuctionResult | None
    responses: tuple[BestResponse, ...]
    forecast: Forecast | None


class BidderPlot(PlotPanel):
    def __init__(self) -> None:
        super().__init__("The bid and its value band")
        self._chances = self.add_plot()
        self._chances.setYLink(self.plot)
        self._chances.getAxis("left").setStyle(showValues=False)
        self._chances.setMouseEnabled(x=False)
        self._marker = Selection()

    def draw(
        self, result: AuctionResult, bidder: int, axis: PriceAxis, extras: Extras, *, reframe: bool
    ) -> None:
        frame = bidder_frame(result, [bidder, *extras.bidders], is_whole=WHOLE_BID in extras.layers)
        scene = bidder_scene(result, bidder, axis, frame, _overlaid(result, bidder, axis, extras))
        self._chances.invertY(axis.as_yield)
        self.show_scene(scene, reframe=reframe)
        self._marker.hide()
        self.plot.addItem(self._marker)
        beside = self._draw_chances(result, bidder, axis, STOP_OUT_CHANCES in extras.layers)
        beyond = steps_beyond(result, bidder, frame[0])
        remark = f"({counted(beyond, 'step')} far from the stop-out not in view)" if beyond else ""
        self.show_key([*scene.shapes, *beside], remark)
        reading = curve_reading(result, bidder, axis)
        self.read_at = lambda quantity, _: reading(quantity)

    def mark(self, start: float, end: float) -> None:
        self._marker.setRegion((start, end))
        self._marker.show()

    def _draw_chances(
        self, result: AuctionResult, bidder: int, axis: PriceAxis, is_wanted: bool
    ) -> list[Shape]:
        chances = result.stop_out if is_wanted else None
        self._chances.setVisible(chances is not None)
        self._chances.setFixedWidth(150 if chances else 0)
        if chances is None:
            return []
        bars = layers.stop_out_bars(result, chances, bidder, axis)
        paint(self._chances, [bars, stop_out_rule(result, axis)])
        self._chances.setXRange(0, 1.08 * bars.right.max(), padding=0)
        self.name_axis("bottom", "Chance (%)", self._chances)
        return [bars]


def _overlaid(
    result: AuctionResult, bidder: int, axis: PriceAxis, extras: Extras
) -> Iterator[Shape]:
    for other, colour in extras.bidders.items():
        yield from layers.other_bidder(result, other, axis, colour)
    if (second := extras.other_method) and second.values:
        label = f"By the {SPECS['method'].choices[second.values.method]} method"
        yield from layers.other_band(second, bidder, axis, colours.PURPLE, label)
    if FITTED_VALUES in extras.layers:
        yield from layers.fitted_values(extras.forecast, result.auction.name, bidder, axis)
    for name, layer in LAYERS.items():
        yield from layer(result, bidder, axis) if name in extras.layers else ()
    for each in extras.responses:
        yield from layers.best_response(each.quantities, each.prices, each.end, axis)
