"""The form that every estimate ends in: non-increasing, ordered, and with a status a cell."""

from dataclasses import dataclass

from core.numerics.arrays import Codes, Floats

STATUSES = ("ok", "crossed", "filled", "capped")
OK, CROSSED, FILLED, CAPPED = range(4)


@dataclass(frozen=True, eq=False, kw_only=True)
class Band:
    """Holds the lowest and highest value as signed prices, by replicate and cell."""

    low: Floats
    high: Floats
    status: Codes
    """Each code is a place in `STATUSES`."""
    point: Floats | None = None
    """A point method's values, by replicate and step; NaN where a step has none."""
    point_status: Codes | None = None
