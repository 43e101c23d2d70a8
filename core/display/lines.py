"""Every counterfactual of a comparison as one line, the same in the window and from the command."""

import math
from typing import NamedTuple

from core.results.auction import Comparison

_Ends = tuple[float, float]
_LINES = {
    "truthful_gain": (
        "Gain from truthful bids, uniform price",
        "What the auctioneer would gain if these bidders bid their values at a uniform price.",
    ),
    "vickrey_gain": (
        "Gain from a Vickrey auction",
        "Each winner pays the others' highest rejected values.",
    ),
    "ex_ante_gain": (
        "Gain from truthful bids, ex ante",
        "The mean over sets of bidders that are drawn anew from each auction's own.",
    ),
    "bidder_surplus": (
        "Surplus left to bidders",
        "What bidders could expect to keep, given their bids and values.",
    ),
    "continuous_surplus": (
        "The same, were bids continuous",
        "With the shading added to the bid, as a model of continuous bids would have it.",
    ),
    "efficiency_loss": (
        "Efficiency loss, at most",
        "What a better allocation could add, as a share of the best surplus.",
    ),
    "any_format_gain": (
        "Gain from any format, at most",
        "The surplus left to bidders plus the efficiency loss.",
    ),
}


class Line(NamedTuple):
    """The low end of an upper bound is NaN."""

    label: str
    help: str
    share: _Ends
    interval: _Ends
    """Of the share, with sampling error."""
    money: _Ends
    points: _Ends
    capped: tuple[bool, bool]
    interval_capped: tuple[bool, bool]


def counterfactual_lines(comparison: Comparison) -> list[Line]:
    lines = (_line(comparison, stem) for stem in _LINES)
    return [line for line in lines if not math.isnan(line.money[1])]


def _line(comparison: Comparison, stem: str) -> Line:
    most = comparison.figures.get(f"{stem}_max")
    ends = (None, "max") if most else ("low", "high")

    def values(unit: str) -> _Ends:
        low, high = (comparison.figures.get(f"{stem}{unit}_{end}") for end in ends)
        return low.value if low else math.nan, high.value if high else math.nan

    def among(names: tuple[str, ...]) -> tuple[bool, bool]:
        return f"{stem}_{ends[0]}" in names, f"{stem}_{ends[1]}" in names

    interval = (math.nan, max(most.value, most.p95)) if most else comparison.interval(stem)
    return Line(
        *_LINES[stem],
        share=values(""),
        interval=interval if comparison.replicates else (math.nan, math.nan),
        money=values("_money"),
        points=values("_bp"),
        capped=among(comparison.rests_on_cap),
        interval_capped=among(comparison.interval_rests_on_cap),
    )
