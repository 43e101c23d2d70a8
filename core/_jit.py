"""The one way kernels are compiled.

Kernels are serial and release the GIL, so a thread pool runs them side by side; numba's own
`parallel=True` aborts when two threads enter it. A kernel calls only kernels in its own file,
because numba's cache misses edits to a callee elsewhere.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

_P = ParamSpec("_P")
_R = TypeVar("_R")


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    return cast(Callable[_P, _R], numba.njit(nogil=True, cache=True, error_model="numpy")(function))
