"""The form that every estimate ends in: non-increasing, ordered, and with a status a cell."""

from dataclasses import dataclass

from core.numerics.arrays import Codes, Floats

STATUSES = ("ok", "crossed", "filled", "capped")
OK, CROSSED, FILLED, CAPPED = range(4)


@dataclass(frozen=True, eq=False, kw_only=True)
class Band:
    """Signed prices by replicate and cell."""

    low: Floats
    high: Floats
    status: Codes
    """A place in `STATUSES`."""
    point: Floats | None = None
    """By replicate and step, for methods that estimate points; NaN where there is none."""
    point_status: Codes | None = None
