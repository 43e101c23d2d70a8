"""Runs a forecast's tasks on threads, while the calling thread reports and can be cancelled."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, wait
from contextlib import contextmanager
from typing import TypeVar

from core.progress import Monitor
from core.threads import thread_pool

_SECONDS_BETWEEN_REPORTS = 0.05
_T = TypeVar("_T")


class Workers:
    """They serve one piece of work at a time, inside `heeding`."""

    def __init__(self, threads: int | None) -> None:
        self._threads, self._turn = threads or os.cpu_count(), threading.Lock()
        self._outer = self.monitor = Monitor()
        """What tasks heed. It is cancelled however the work ends."""
        self._stage, self._done, self._total = "", 0.0, 0

    @contextmanager
    def heeding(self, monitor: Monitor) -> Iterator[None]:
        with self._turn:
            monitor.check()
            self._pool = thread_pool(self._threads)
            self._outer, self.monitor = monitor, Monitor()
            try:
                yield
            finally:
                self.monitor.cancel()
                # A task that is compiling a kernel cannot be stopped. It ends at its next check.
                self._pool.shutdown(wait=False, cancel_futures=True)

    def begin(self, stage: str, total: int) -> None:
        self._stage, self._done, self._total = stage, 0.0, total
        self._outer.report(stage, 0, total)

    def run(self, tasks: Iterable[Callable[[], _T]], worth: float) -> list[_T]:
        """Together the tasks make up so much of the stage's total."""
        futures = [self._pool.submit(task) for task in tasks]
        while True:
            done, waiting = wait(futures, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
            for future in (each for each in done if each.exception()):
                # Other work may go on, and should not wait for the rest of this.
                for each in waiting:
                    each.cancel()
                future.result()
            reached = self._done + worth * (len(done) / len(futures) if futures else 1)
            self._outer.report(self._stage, min(round(reached), self._total), self._total)
            if not waiting:
                self._done = reached
                return [future.result() for future in futures]
