"""What follows from a forecast for the choice of format, and what would tell where nothing does."""

import math
from typing import Literal, NamedTuple

ForecastVerdict = Literal["other-better", "observed-better", "about-equal", "undecided"]
Conclusion = Literal[
    "worth-changing", "small-gain", "too-little", "small-loss", "not-worth-changing", "cannot-tell"
]
TIMES_THE_AUCTIONS = 2, 4
"""Longer books than these are no advice: the market would have changed before they were there."""
_Range = tuple[float, float, float]


class Evidence(NamedTuple):
    """What further data, or the user's own knowledge, could do to a range."""

    lacks_reference: bool = False
    """Whether the price level moves, and no reference shows what bidders knew of it."""
    narrowed: tuple[_Range, ...] = ()
    """The gain in basis points, with the range that each of `TIMES_THE_AUCTIONS` would leave."""
    noise_bp: float = math.nan
    """The deviation of one auction's result, which a trial of the other format must overcome."""
    varied: tuple[str, ...] = ()
    """The settings of the assumptions that were tried at several values. Others change nothing."""


def verdict_of(gain_bp: _Range, material_bp: float) -> ForecastVerdict:
    """By the sign, where the range settles that."""
    _, low, high = gain_bp
    if low > 0 or high < 0:
        return "other-better" if low > 0 else "observed-better"
    return "about-equal" if -material_bp <= low and high <= material_bp else "undecided"


def conclusion_of(gain_bp: _Range, material_bp: float) -> Conclusion:
    """By the sign and the size. A format that can at best gain too little is not worth taking."""
    gain, low, high = gain_bp
    if low > 0:
        return "worth-changing" if gain >= material_bp else "small-gain"
    if high < 0:
        return "not-worth-changing" if -gain >= material_bp else "small-loss"
    if high <= material_bp:
        return "too-little" if low >= -material_bp else "not-worth-changing"
    return "cannot-tell"
