"""Collects garbage on the window's thread alone, and briefly, since every thread waits for it.

Python collects on whichever thread happens to allocate. A worker would then destroy the Qt objects
of a closed dialog, holding Qt's lock and wanting the GIL while the window does the reverse.
"""

import gc
import sys
import time

from PySide6.QtCore import QObject, QTimer

from core.numerics.jit import compiled_count

_MILLISECONDS_BETWEEN = 100
_SHARE_OF_TIME_IN_FULL = 0.01


class Collector(QObject):
    """Takes over from Python's own collections.

    pyqtgraph has such a class, but its full collections are not limited to a share of the time.
    """

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._loaded, self._next_in_full = (0, 0), 0.0
        gc.disable()
        gc.freeze()
        timer = QTimer(self, interval=_MILLISECONDS_BETWEEN)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if gc.get_count()[0] < gc.get_threshold()[0]:
            return
        if time.monotonic() < self._next_in_full and self._loaded == _loaded():
            gc.collect(1)
        else:
            self.collect_in_full()

    def collect_in_full(self) -> None:
        start = time.monotonic()
        gc.collect()
        self._next_in_full = start + (time.monotonic() - start) / _SHARE_OF_TIME_IN_FULL
        # Libraries and compiled kernels stay for good, and make most of a full collection's work.
        # Nothing is set aside unless more of them have come, so little garbage is kept with them.
        loaded, self._loaded = self._loaded, _loaded()
        if loaded != self._loaded:
            gc.freeze()


def _loaded() -> tuple[int, int]:
    return len(sys.modules), compiled_count()
