"""Runs a forecast's tasks on threads, while the calling thread reports and can be cancelled."""

import os
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from core.progress import Monitor
from core.threads import thread_pool

_SECONDS_BETWEEN_REPORTS = 0.05
_PART, _TASKS_FOR_HALF = 100, 8
_T = TypeVar("_T")


class Workers:
    """They serve one piece of work at a time, inside `heeding`."""

    def __init__(self, threads: int | None, earlier: "Workers | None" = None) -> None:
        """They remember what the `earlier` ones have done `once`."""
        self._kept: dict[Hashable, Any] = earlier._kept if earlier else {}
        self._threads, self._turn = threads or os.cpu_count(), threading.Lock()
        self._outer = self.monitor = Monitor()
        """What tasks heed. It is cancelled however the work ends."""
        self._stage, self._done, self._part_end, self._total = "", 0.0, 0, 0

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

    def through(self, stage: str, parts: Sequence[_T]) -> Iterator[_T]:
        """Gives the parts of a stage in turn, and reports each as an equal share of it."""
        for place, part in enumerate(parts):
            self._stage, self._total = stage, _PART * len(parts)
            self._done, self._part_end = _PART * place, _PART * (place + 1)
            self._report(self._done)
            yield part
            self._report(_PART * (place + 1))

    def run(self, tasks: Iterable[Callable[[], _T]]) -> list[_T]:
        """Nobody knows how many batches a part will take, so each fills some of what is left."""
        futures = [self._pool.submit(task) for task in tasks]
        filled = (self._part_end - self._done) * len(futures) / (len(futures) + _TASKS_FOR_HALF)
        while futures:
            done, waiting = wait(futures, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
            for future in (each for each in done if each.exception()):
                # Other work may go on, and should not wait for the rest of this.
                for each in waiting:
                    each.cancel()
                future.result()
            self._report(self._done + filled * len(done) / len(futures))
            if not waiting:
                break
        self._done += filled
        return [future.result() for future in futures]

    def once(self, tasks: Mapping[Any, Callable[[], _T]]) -> list[_T]:
        """As `run`, but a key's result is kept. So the key must say all that its task reads."""
        due = [key for key in tasks if key not in self._kept]
        self._kept.update(zip(due, self.run(tasks[key] for key in due), strict=True))
        return [self._kept[key] for key in tasks]

    def _report(self, done: float) -> None:
        self._outer.report(self._stage, round(done), self._total)
