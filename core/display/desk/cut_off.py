"""An auction's demand curve in amounts, on which a cut-off is chosen."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.auction.spelling import quantity_unit
from core.desk.ladder import Ladder
from core.drawing import colours
from core.drawing.axis import PriceAxis
from core.drawing.curves import Staircase, up_to
from core.drawing.framing import is_within_reach
from core.drawing.market import announced_range, market_rules
from core.drawing.scene import Line, Rule, Scene, Shape
from core.numerics.arrays import Floats
from core.text.numbers import titled

# The plot opens on this stretch of the amounts in question, so that wild bids do not flatten it.
_DECISIVE = 0.05, 1.6


class CutOffPicture(NamedTuple):
    """The staircase of bids, with a height for each rung of the ladder between two edges."""

    scene: Scene
    """All that does not move with the cut-off."""
    edges: Floats
    heights: Floats
    step: float
    """A cut-off that is dragged moves by round amounts of this size."""

    def accepted(self, amount: float) -> list[Shape]:
        """The bids that a cut-off at this amount would fill, and their stop-out."""
        edges, heights = up_to(Staircase(self.edges, self.heights), amount)
        x, y = np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)
        filled = Line(x, y, colour=colours.ACCENT, width=3, label="Accepted", layer=1)
        return [filled, *(Rule(last, opacity=0.5, dashes="dashed") for last in heights[-1:])]

    def scene_at(self, amount: float) -> Scene:
        cut_off = Rule(amount, is_upright=True, dashes="dashed", label="Cut-off", layer=1)
        return replace(self.scene, shapes=[*self.accepted(amount), cut_off, *self.scene.shapes])

    def shows(self, amount: float) -> bool:
        """Whether a cut-off at this amount, and its stop-out, would be in view."""
        heights = up_to(Staircase(self.edges, self.heights), amount).heights
        low, high = sorted(self.scene.y_range)
        return amount <= self.scene.x_range[1] and all(low <= e <= high for e in heights[-1:])

    def rounded(self, amount: float) -> float:
        steps = min(max(round(amount / self.step), 1), math.ceil(self.edges[-1] / self.step))
        return min(float(f"{steps * self.step:.12g}"), float(self.edges[-1]))


def first_amount(ladder: Ladder) -> float:
    """The amount shown until the user tries another. With nothing known, it is half the bids."""
    if ladder.amounts_in_question:
        return ladder.amounts_in_question[-1]
    amounts = ladder.rungs.amount
    return float(amounts[ladder.rung_of(amounts[-1] / 2)]) if len(amounts) else 1.0


def cut_off_picture(ladder: Ladder, amount: float) -> CutOffPicture | None:
    """The bids around this amount, or `None` if no competitive bid could be accepted."""
    rungs, auction = ladder.rungs, ladder.auction
    if not len(rungs.amount):
        return None
    axis = PriceAxis(auction, as_yield=ladder.record.gauge.in_points)
    unpriced = float(auction.quantity(auction.noncompetitive_lots.sum()))
    edges, heights = np.append(unpriced, rungs.amount), axis(rungs.stop_out)
    largest = min(float(np.nanmax([amount, *ladder.announced])), edges[-1])
    right = min(_DECISIVE[1] * largest, edges[-1])
    shown = heights[ladder.rung_of(_DECISIVE[0] * largest) : ladder.rung_of(right) + 1]
    low, high = float(shown.min()), float(shown.max())
    bids = np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)
    shapes: list[Shape] = [Line(*bids, colour=colours.GREY, width=2, label="Rejected")]
    for rule in market_rules(auction, axis):
        if rule.label.startswith("Reference"):
            if is_near := is_within_reach(rule.at, low, high):
                low, high = min(low, rule.at), max(high, rule.at)
            shapes.append(rule if is_near else replace(rule, label=f"{rule.label} (off the plot)"))
    margin = 0.08 * (high - low) or abs(high) / 100 or 1.0
    y_range = (high + margin, low - margin) if axis.as_yield else (low - margin, high + margin)
    if np.isfinite(ladder.announced).any():
        least = float(np.fmax(ladder.announced[0], 0))
        most = float(np.fmin(ladder.announced[1], math.inf))
        shapes += announced_range(
            (least, most if most < math.inf else max(edges[-1], least)), y_range
        )
    scene = Scene(
        shapes=shapes,
        x_title=titled("Amount", quantity_unit(auction.scale.quoting)),
        y_title=axis.title,
        x_range=(0.0, 1.02 * right),
        y_range=y_range,
    )
    return CutOffPicture(scene, edges, heights, 10.0 ** math.floor(math.log10(right / 100)))
