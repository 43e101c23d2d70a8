"""Points that fill the unit interval more evenly than random ones do."""

import numpy as np

from core.numerics.arrays import Floats, Ints

GOLDEN, SILVER = (5**0.5 - 1) / 2, 2**0.5 - 1


def midpoints(count: int) -> Floats:
    """The middles of so many equal parts, ascending."""
    return (np.arange(count) + 0.5) / count


def scattered(places: Ints, step: Floats | float = GOLDEN, start: float = 0.0) -> Floats:
    """Kronecker's sequence at these places. Any run of it is evenly spread."""
    # scipy.stats.qmc lacks it. Its other sequences would move every fit, and take 0.3 s to import.
    return np.asarray((start + places * step) % 1)
