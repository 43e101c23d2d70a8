"""How far below its values a bidder bid, auction by auction."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyqtgraph as pg

from core.auction.book import in_order_of_time
from core.drawing.axis import PriceAxis
from core.drawing.curves import full_range, shading_series
from core.spelling import amount, span
from core.study import AuctionResult
from gui.parts.plots import Key, pen, tint
from gui.parts.ranges import RangePlot


class ShadingPlot(RangePlot):
    def __init__(self) -> None:
        super().__init__("The bidder's shading over time")
        self.canvas.setMinimumHeight(90)

    def draw(
        self, results: Sequence[AuctionResult], bidders: Mapping[str, str], axis: PriceAxis
    ) -> None:
        """`bidders` gives each name its colour; pointing reads the first."""
        self.clear()
        results = in_order_of_time(results, lambda each: each.auction.terms.date)
        self.name_places([result.auction.name for result in results])
        places = np.arange(len(results), dtype=np.float64)
        series = [
            np.column_stack(shading_series(results, n, as_yield=axis.as_yield)) for n in bidders
        ]
        key: Key = []
        for (name, colour), ends in zip(bidders.items(), series, strict=True):
            self.draw_ranges(ends, ends, [colour] * len(places))
            known = np.isfinite(ends).all(axis=1)
            line = pen(tint(colour, 0.45))
            self.plot.addItem(pg.PlotCurveItem(places[known], ends[known].mean(axis=1), pen=line))
            key.append(("■", colour, name + ("" if known.any() else ": never identified")))
        self.show_key(
            [*key, ("", "black", "Mean gap between value and bid, where it is identified")]
        )
        self.name_axis("left", "Basis points" if axis.as_yield else "Shading")
        ranges = {"xRange": (-1, len(results)), "yRange": full_range(np.concatenate(series))}
        self.plot.setRange(**ranges, padding=0)

        def read_at(position: float, _: float) -> str:
            if not 0 <= (place := round(position)) < len(results):
                return ""
            return f"{self.names[place]}: {span(map(amount, series[0][place]))}"

        self.read_at = read_at
