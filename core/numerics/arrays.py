"""Short names for array types, and arrays that suit vector kernels."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Codes = NDArray[np.int8]

LANES = 8
"""So many numbers go through a vector kernel together."""
SINGLE_LANES = 2 * LANES
_CACHE_LINE = 64


def padded(count: int, multiple: int = LANES) -> int:
    """The count, rounded up to a multiple."""
    return count + -count % multiple


def aligned(*shape: int, zeroed: bool = False, dtype: Any = np.float64) -> NDArray[Any]:
    """A new array that starts on a line of the cache, so that no vector lies across two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    spare = (np.zeros if zeroed else np.empty)(size + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, spare, -spare.ctypes.data % _CACHE_LINE)


def stacked(arrays: Sequence[NDArray[Any]], *shape: int) -> NDArray[Any]:
    """The arrays as one, each filled up with zeros to the `shape`, or else to the largest."""
    shape = shape or tuple(map(max, zip(*(each.shape for each in arrays), strict=True)))
    found = np.zeros((len(arrays), *shape), arrays[0].dtype)
    for place, each in enumerate(arrays):
        found[place][tuple(map(slice, each.shape))] = each
    return found
