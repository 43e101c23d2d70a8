"""Confidence levels: the percentiles and the margins that end an interval."""

from statistics import NormalDist

from core.numerics.arrays import Floats
from core.numerics.on_demand import special

USUAL = 0.9
"""Intervals at this level are always given. Another level adds its own."""


def tails(confidence: float) -> tuple[float, float]:
    """The quantiles that end a central interval, such as 0.05 and 0.95."""
    return round((1 - confidence) / 2, 12), round((1 + confidence) / 2, 12)


def all_tails(confidence: float) -> tuple[float, ...]:
    """The tails of the usual level, and then those of this level if it is another."""
    return tails(USUAL) if tails(confidence) == tails(USUAL) else tails(USUAL) + tails(confidence)


def percentile_name(name: str, share: float) -> str:
    """The name of a figure's percentile, such as gain_p05 or gain_p975."""
    return f"{name}_p{f'{share:.12f}'[2:].rstrip('0'):0<2}"


def in_percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def normal_margin(confidence: float) -> float:
    """Half the width of an interval at this level, in standard errors."""
    return NormalDist().inv_cdf((1 + confidence) / 2)


NORMAL_95 = normal_margin(0.9)


def student_margin(confidence: float, freedom: float) -> float:
    """As `normal_margin`, where the standard error has so many degrees of freedom."""
    return float(special.stdtrit(min(freedom, 1e9), (1 + confidence) / 2))


def normal_cdf(scores: Floats) -> Floats:
    chances: Floats = special.ndtr(scores)
    return chances
