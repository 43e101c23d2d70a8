"""Keeps collections of garbage short, since every thread stands still for them."""

import gc
import sys
from collections.abc import Mapping

from core.numerics.jit import compiled_count

_OLDEST = 2


class _Freezer:
    """Libraries and compiled kernels stay for good, and make most of a full collection's work.

    Nothing is set aside unless more of them have come, so little garbage is ever kept with them.
    """

    def __init__(self) -> None:
        self._loaded = 0, 0

    def __call__(self, phase: str, collection: Mapping[str, int]) -> None:
        if phase == "stop" and collection["generation"] == _OLDEST:
            loaded, self._loaded = self._loaded, (len(sys.modules), compiled_count())
            if loaded != self._loaded:
                gc.freeze()


def keep_collections_short() -> None:
    gc.freeze()
    gc.callbacks.append(_Freezer())
