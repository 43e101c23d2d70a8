"""The one way kernels are compiled.

Kernels are serial and release the GIL, so a thread pool runs them side by side; numba's own
`parallel=True` aborts when two threads enter it. A kernel calls only kernels in its own file,
because numba's cache misses edits to a callee elsewhere. numba is not imported until a kernel is
called, so that the window can open without it.
"""

import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

_P = ParamSpec("_P")
_R = TypeVar("_R")
_LOCK = threading.Lock()
_DISPATCHERS: list[Any] = []


class _Waiting:
    """The first call puts numba's dispatchers in the place of all its module's kernels."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self._names = function, function.__globals__

    def __call__(self, *arguments: Any) -> Any:
        with _LOCK:
            ready = {
                name: _dispatcher(each.function)
                for name, each in list(self._names.items())
                if isinstance(each, _Waiting) and each._names is self._names
            }
            # All at once: another thread may compile one as soon as it is there. That fails if a
            # callee still waits, and numba never tries again.
            self._names.update(ready)
        return self._names[self.function.__name__](*arguments)


def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba

    from core._kernel_cache import own_locators

    try:
        with own_locators():
            _DISPATCHERS.append(numba.njit(function, nogil=True, cache=True, error_model="numpy"))
    except RuntimeError:
        # No folder can be written to, so each start compiles again.
        _DISPATCHERS.append(numba.njit(function, nogil=True, error_model="numpy"))
    return _DISPATCHERS[-1]


def compiled_count() -> int:
    """How many kernels this process has had to compile."""
    return sum(each.stats.cache_misses.total() for each in _DISPATCHERS)


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    return cast(Callable[_P, _R], _Waiting(function))
