"""From raw bounds to a band: non-increasing, ordered, and with a status for each cell."""

from dataclasses import dataclass

import numpy as np

from core._arrays import Floats, Ints
from core._jit import kernel
from core.values._bounds import RawBounds
from core.values._cells import Cells

STATUSES = ("ok", "crossed", "filled", "capped")


@dataclass(frozen=True, eq=False, kw_only=True)
class Band:
    """Signed prices by replicate and cell."""

    low: Floats
    high: Floats
    status: Ints
    """A place in `STATUSES`."""


def make_band(cells: Cells, raw: RawBounds, cap: float) -> Band:
    """Fill what is not identified, clip, make both ends monotone, and swap them where they cross.

    The cap never cuts below a bid, since a unit is worth at least what was offered for it.
    """
    ceiling = np.maximum(cap, cells.bid)
    low = np.minimum(np.fmax(raw.low, cells.bid), ceiling)
    high = np.fmin(np.fmin(raw.high, raw.widened_high), ceiling)
    _make_monotone(cells.owner, low, high)
    status = np.select(
        [low > high, high >= ceiling, np.isnan(raw.low) | np.isnan(raw.high)],
        [STATUSES.index(name) for name in ("crossed", "capped", "filled")],
        STATUSES.index("ok"),
    )
    return Band(low=np.minimum(low, high), high=np.maximum(low, high), status=status)


@kernel
def _make_monotone(owner: Ints, low: Floats, high: Floats) -> None:
    for replicate in range(len(low)):
        for cell in range(1, len(owner)):
            if owner[cell] == owner[cell - 1]:
                high[replicate, cell] = min(high[replicate, cell], high[replicate, cell - 1])
        for cell in range(len(owner) - 2, -1, -1):
            if owner[cell] == owner[cell + 1]:
                low[replicate, cell] = max(low[replicate, cell], low[replicate, cell + 1])
