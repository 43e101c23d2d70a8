"""An auction's demand curve in amounts, on which a cut-off is chosen."""

import math
from dataclasses import dataclass

import numpy as np

from core.auction.spelling import quantity_unit
from core.desk.ladder import Ladder
from core.display.desk.demand import MARKET_REACH, DemandFrame, Polyline, staircase_line
from core.drawing.axis import PriceAxis
from core.drawing.curves import market_lines
from core.numerics.arrays import Floats
from core.text.numbers import titled

# The plot opens on this stretch of the amounts in question, so that wild bids do not flatten it.
_DECISIVE = 0.05, 1.6


@dataclass(frozen=True, eq=False, kw_only=True)
class CutOffPicture(DemandFrame):
    """Demand as a staircase in the file's units, with a height for each rung of the ladder."""

    edges: Floats
    heights: Floats
    step: float
    """A cut-off that is dragged moves by round amounts of this size."""

    @property
    def line(self) -> Polyline:
        return staircase_line(self.edges, self.heights)

    def accepted(self, amount: float) -> Polyline:
        """Return the part of the `line` that this amount fills, which ends at the stop-out."""
        count = int(np.searchsorted(self.edges, amount))
        x, y = (each[: 2 * count] for each in self.line)
        return np.minimum(x, amount), y

    def rounded(self, amount: float) -> float:
        steps = min(max(round(amount / self.step), 1), math.ceil(self.edges[-1] / self.step))
        return min(float(f"{steps * self.step:.12g}"), float(self.edges[-1]))


def first_amount(ladder: Ladder) -> float:
    """Choose the amount that is shown first: with nothing announced, about half of the bids."""
    if ladder.amounts_in_question:
        return ladder.amounts_in_question[-1]
    amounts = ladder.rungs.amount
    return float(amounts[ladder.rung_of(amounts[-1] / 2)]) if len(amounts) else 1.0


def cut_off_picture(ladder: Ladder, amount: float) -> CutOffPicture | None:
    """Plot demand around this amount; `None` if no competitive bid could be accepted."""
    rungs, auction = ladder.rungs, ladder.auction
    if not len(rungs.amount):
        return None
    axis = PriceAxis(auction, as_yield=ladder.record.gauge.in_points)
    unpriced = float(auction.quantity(auction.noncompetitive_lots.sum()))
    edges, heights = np.append(unpriced, rungs.amount), axis(rungs.stop_out)
    largest = min(float(np.nanmax([amount, *ladder.announced])), edges[-1])
    right = min(_DECISIVE[1] * largest, edges[-1])
    shown = heights[ladder.rung_of(_DECISIVE[0] * largest) : ladder.rung_of(right) + 1]
    reach = MARKET_REACH * float(np.ptp(shown))
    marks = [each for each in market_lines(auction, axis) if each[2].startswith("Reference")]
    near = [height for height, *_ in marks if shown.min() - reach <= height <= shown.max() + reach]
    low, high = float(min(shown.min(), *near, math.inf)), float(max(shown.max(), *near, -math.inf))
    margin = 0.08 * (high - low) or abs(high) / 100 or 1.0
    least, most = np.fmax(ladder.announced[0], 0), np.fmin(ladder.announced[1], math.inf)
    return CutOffPicture(
        edges=edges,
        heights=heights,
        x_label=titled("Amount", quantity_unit(auction.scale.quoting)),
        y_label=axis.title,
        x_range=(0.0, 1.02 * right),
        y_range=(low - margin, high + margin),
        is_inverted=axis.as_yield,
        marks=[
            (y, colour, name + " (off the plot)" * (y not in near)) for y, colour, name in marks
        ],
        announced=(float(least), float(min(most, max(edges[-1], least))))
        if np.isfinite(ladder.announced).any()
        else None,
        step=10.0 ** math.floor(math.log10(right / 100)),
    )
