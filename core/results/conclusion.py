"""What follows from a forecast for the choice of format, and what would tell where nothing does."""

import math
from typing import Literal, NamedTuple

ForecastVerdict = Literal["other-better", "observed-better", "about-equal", "undecided"]
Conclusion = Literal[
    "worth-changing", "small-gain", "too-little", "small-loss", "not-worth-changing", "cannot-tell"
]
TIMES_THE_AUCTIONS = 2, 4
"""How much longer a book may be advised. The market would change before a still longer one."""
_Range = tuple[float, float, float]


class Evidence(NamedTuple):
    """What further data, or the user's own knowledge, could do to a forecast's range."""

    lacks_reference: bool = False
    """Whether the price level moves, and no reference shows what bidders knew of it."""
    narrowed: tuple[_Range, ...] = ()
    """The gain in basis points, with the range that each of `TIMES_THE_AUCTIONS` would leave."""
    noise_bp: float = math.nan
    """The standard deviation of one auction's result, which a trial must overcome."""
    varied: tuple[str, ...] = ()
    """The settings of the assumptions that were tried at several values. Others change nothing."""


def verdict_of(gain_bp: _Range, material_bp: float) -> ForecastVerdict:
    """Judge a gain by its sign, or else by whether its whole range is too small to matter."""
    _, low, high = gain_bp
    if low > 0 or high < 0:
        return "other-better" if low > 0 else "observed-better"
    return "about-equal" if -material_bp <= low and high <= material_bp else "undecided"


def conclusion_of(gain_bp: _Range, material_bp: float) -> Conclusion:
    """Judge a gain by sign and size. A format that gains too little at best is not worth it."""
    gain, low, high = gain_bp
    if low > 0:
        return "worth-changing" if gain >= material_bp else "small-gain"
    if high < 0:
        return "not-worth-changing" if -gain >= material_bp else "small-loss"
    if high <= material_bp:
        return "too-little" if low >= -material_bp else "not-worth-changing"
    return "cannot-tell"
