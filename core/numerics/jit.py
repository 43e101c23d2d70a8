"""The one way kernels are compiled.

Kernels are serial and release the GIL, so a thread pool runs them side by side; numba's own
`parallel=True` aborts when two threads enter it. numba is not imported until a kernel is called, so
that the window can open without it. Always import numba itself before a part of it: if one thread
begins with the whole and another with a part, the import fails or hangs.
"""

import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any, ParamSpec, TypeVar, cast

from core.numerics.on_demand import linalg

_P = ParamSpec("_P")
_R = TypeVar("_R")
_LOCK = threading.Lock()
_DISPATCHERS: list[Any] = []
_SHARED: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Waiting:
    """Stands in for a kernel. The first call swaps in numba's objects for its whole module."""

    def __init__(self, declare: Callable[[], Any], function: Any = None) -> None:
        self._declare, self.py_func = declare, function
        self._declared: Any = None
        self._is_ready = False

    def __call__(self, *arguments: Any) -> Any:
        if not self._is_ready:
            # numba would import it outside the lock that SciPy's parts need.
            linalg.load()
            with _LOCK:
                _declare_all(self.py_func.__globals__)
                self._is_ready = True
        return self._declared(*arguments)

    def declared(self, names: dict[str, Any]) -> Any:
        """Numba's object, ready to be called from the module whose globals are `names`."""
        if self.py_func is not None and self.py_func.__globals__ is not names:
            _declare_all(self.py_func.__globals__)
        if self._declared is None:
            self._declared = self._declare()
        return self._declared


def _declare_all(names: dict[str, Any]) -> None:
    waiting = [(name, each) for name, each in list(names.items()) if isinstance(each, _Waiting)]
    # All at once: another thread may compile one as soon as it is there. That fails if a callee
    # still waits, and numba never tries again.
    names.update({name: each.declared(names) for name, each in waiting})


def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba

    from core.numerics._kernel_cache import own_locators

    try:
        with own_locators(function):
            _DISPATCHERS.append(numba.njit(function, cache=True, **_SHARED))
    except RuntimeError:
        # No folder can be written to, so each start compiles again.
        _DISPATCHERS.append(numba.njit(function, **_SHARED))
    return _DISPATCHERS[-1]


def _inner_dispatcher(function: Callable[..., Any]) -> Any:
    import numba

    options: dict[str, Any] = {"no_cpython_wrapper": True, "_nrt": False, **_SHARED}
    _DISPATCHERS.append(numba.njit(function, **options))
    return _DISPATCHERS[-1]


def compiled_count() -> int:
    """How many kernels this process has had to compile."""
    return sum(each.stats.cache_misses.total() for each in _DISPATCHERS)


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    return cast(Callable[_P, _R], _Waiting(lambda: _dispatcher(function), function))


def inner_kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Declare a kernel that only kernels call, and that neither makes nor returns an array.

    It compiles sooner, and its views of arrays cost nothing, since no references are counted.
    """
    return cast(Callable[_P, _R], _Waiting(lambda: _inner_dispatcher(function), function))


def intrinsic(module: str, name: str) -> Callable[..., Any]:
    """Stand in for a numba intrinsic, whose module is imported only once a kernel needs it."""
    return _Waiting(lambda: getattr(import_module(module), name))
