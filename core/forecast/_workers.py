"""Runs a forecast's tasks on threads, while the calling thread reports and can be cancelled."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Self, TypeVar

from core.progress import Monitor

_SECONDS_BETWEEN_REPORTS = 0.05
_T = TypeVar("_T")


class Workers:
    def __init__(self, threads: int | None, monitor: Monitor) -> None:
        self._pool = ThreadPoolExecutor(threads or os.cpu_count(), "stopout")
        self._outer, self.monitor = monitor, Monitor()
        """What tasks heed. It is cancelled however the work ends."""
        self._stage, self._done, self._total = "", 0.0, 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.monitor.cancel()
        # A task may be compiling a kernel, which cannot be stopped. It ends at its next check.
        self._pool.shutdown(wait=False, cancel_futures=True)

    def begin(self, stage: str, total: int) -> None:
        self._stage, self._done, self._total = stage, 0.0, total
        self._outer.report(stage, 0, total)

    def run(self, tasks: Iterable[Callable[[], _T]], worth: float) -> list[_T]:
        """Together the tasks make up so much of the stage's total."""
        futures = [self._pool.submit(task) for task in tasks]
        while True:
            done, waiting = wait(futures, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            reached = self._done + worth * (len(done) / len(futures) if futures else 1)
            self._outer.report(self._stage, min(round(reached), self._total), self._total)
            if not waiting:
                self._done = reached
                return [future.result() for future in futures]
