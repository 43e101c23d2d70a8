"""The parts of SciPy, each imported at its first use, since they would slow every start.

They import each other, so two threads that begin with different parts can fail or hang. One lock
makes them take turns.
"""

import threading
from importlib import import_module
from types import ModuleType
from typing import Any

_LOCK = threading.Lock()
MODULES: list[str] = []
"""The installers' build cannot see these imports, and is told of them."""


class OnDemand:
    def __init__(self, module: str) -> None:
        self._module = module
        MODULES.append(module)

    def load(self) -> ModuleType:
        with _LOCK:
            return import_module(self._module)

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, found := getattr(self.load(), name))
        return found


csgraph, hierarchy = OnDemand("scipy.sparse.csgraph"), OnDemand("scipy.cluster.hierarchy")
linalg, optimize = OnDemand("scipy.linalg"), OnDemand("scipy.optimize")
sparse, special, stats = (
    OnDemand("scipy.sparse"),
    OnDemand("scipy.special"),
    OnDemand("scipy.stats"),
)
