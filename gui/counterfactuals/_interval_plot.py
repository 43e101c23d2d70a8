"""Each auction's gain from a uniform price, as an interval."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from core._spelling import amount
from core.study import AuctionResult
from core.study._curves import typical_range
from gui.parts import _plots
from gui.parts._plots import tint
from gui.parts._ranges import RangePlot, verdict_colour, verdict_key


class IntervalPlot(RangePlot):
    def __init__(self) -> None:
        super().__init__("The gain in each auction")
        self.plot.setLabel("bottom", "Auction")
        self._marker = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self._marker.setBrush(tint(_plots.ORANGE, 0.18))
        self._marker.setZValue(-1)
        self._framed: object = None

    def draw(
        self, results: Sequence[AuctionResult], settled: Sequence[bool], *, afresh: bool
    ) -> None:
        self.clear()
        self.plot.addItem(self._marker)
        self.name_places([result.auction.name for result in results])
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
        verdicts = [each.verdict if settled[i] else None for i, each in compared.items()]
        self.draw_ranges(x, inner, outer, [verdict_colour(each) for each in verdicts])

        self.plot.setLabel("left", f"Truthful gain ({'basis points' if in_points else '%'})")
        low, high = typical_range(inner[:, 0], inner[:, 1])
        if afresh or self._framed != (low, high, len(results)):
            self._framed = low, high, len(results)
            self.plot.setRange(xRange=(-1, len(results)), yRange=(low, high), padding=0)
        key = verdict_key(verdicts)
        if any(each.replicates for each in compared.values()):
            cut = ", may run off the plot" * bool((outer < low).any() or (outer > high).any())
            key.append(("│", _plots.GREY, f"With sampling error{cut}"))
        self.show_key(key)

        def read_at(position: float, _: float) -> str:
            if (place := round(position)) not in compared:
                return ""
            ends = compared[place].estimates(stem), compared[place].interval(stem)
            own, wide = (
                " to ".join(amount(end * factor, signed=True) + unit for end in pair)
                for pair in ends
            )
            return f"{self.names[place]}: {own}" + f" ({wide})" * (own != wide)

        self.read_at = read_at

    def mark(self, place: int) -> None:
        self._marker.setRegion((place - 0.5, place + 0.5))
        self._marker.setVisible(len(self.names) > 1)
