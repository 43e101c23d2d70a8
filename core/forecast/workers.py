"""Runs a forecast's tasks on threads, while the calling thread reports and can be cancelled."""

import threading
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from core.machine.threads import core_count, thread_pool
from core.progress import Monitor

_SECONDS_BETWEEN_REPORTS = 0.05
_PART, _TASKS_FOR_HALF = 100, 8
_T = TypeVar("_T")


class _Turn(threading.local):
    """What a thread that hands out tasks is working on."""

    part = 0
    reports = False


class Workers:
    """A pool of threads that serves one piece of work at a time, inside `heeding`."""

    def __init__(self, threads: int | None, earlier: "Workers | None" = None) -> None:
        """New workers keep the results of what the `earlier` ones have done `once`."""
        self._kept: dict[Hashable, Any] = earlier._kept if earlier else {}
        self._threads, self._lock, self._turn = threads or core_count(), threading.Lock(), _Turn()
        self._outer = self.monitor = Monitor()
        """Tasks heed `monitor`, which is cancelled however the work ends."""
        self._stage, self._done = "", [0.0]
        """`_done` is the finished share of each of the stage's parts."""

    @contextmanager
    def heeding(self, monitor: Monitor) -> Iterator[None]:
        with self._lock:
            monitor.check()
            self._pool = thread_pool(self._threads)
            self._early: dict[Hashable, Future[Any]] = {}
            self._outer, self.monitor, self._turn.reports = monitor, Monitor(), True
            try:
                yield
            finally:
                self.monitor.cancel()
                for future in self._early.values():
                    future.cancel()
                # A task that is compiling a kernel cannot be stopped. It ends at its next check.
                self._pool.shutdown(wait=False, cancel_futures=True)

    def through(self, stage: str, parts: Sequence[_T]) -> Iterator[_T]:
        """Gives the parts of a stage in turn, and reports each as an equal share of it."""
        self._stage, self._done = stage, [0.0] * len(parts)
        for place, part in enumerate(parts):
            self._turn.part = place
            self._report()
            yield part
            self._done[place] = 1.0
            self._report()

    def together(self, stage: str, parts: Sequence[Callable[[], _T]]) -> Generator[_T]:
        """The results of a stage's parts, in turn. They hand out their tasks side by side, so that
        no thread is idle while one part waits for the last of a batch.
        """

        def carry_out(place: int) -> _T:
            self._turn.part = place
            found, self._done[place] = parts[place](), 1.0
            return found

        self._stage, self._done = stage, [0.0] * len(parts)
        with thread_pool(self._threads) as leaders:
            futures = [leaders.submit(carry_out, place) for place in range(len(parts))]
            try:
                for future in futures:
                    self._report()
                    while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
                        self._report()
                    yield future.result()
                    self._report()
            except BaseException:
                self.monitor.cancel()
                leaders.shutdown(cancel_futures=True)
                raise

    def run(self, tasks: Iterable[Callable[[], _T]]) -> list[_T]:
        return self._results([self._pool.submit(task) for task in tasks])

    def _results(self, futures: Sequence[Future[_T]]) -> list[_T]:
        """Wait for a batch. It fills only some of the progress left, as more may follow."""
        part = self._turn.part
        before = self._done[part]
        each_fills = (1 - before) / (len(futures) + _TASKS_FOR_HALF)
        while futures:
            done, waiting = wait(futures, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
            for future in (each for each in done if each.exception()):
                # Other work may go on, and should not wait for the rest of this.
                for each in waiting:
                    each.cancel()
                future.result()
            self._done[part] = before + each_fills * len(done)
            self._report()
            if not waiting:
                break
        return [future.result() for future in futures]

    def once(self, tasks: Mapping[Any, Callable[[], _T]]) -> list[_T]:
        """As `run`, but a key's result is kept. So the key must say all that its task reads."""
        due = [key for key in tasks if key not in self._kept]
        futures = [self._begun(key) or self._pool.submit(tasks[key]) for key in due]
        self._kept.update(zip(due, self._results(futures), strict=True))
        return [self._kept[key] for key in tasks]

    def begin_early(self, tasks: Mapping[Any, Callable[[], Any]]) -> None:
        """Let one of several threads start on tasks that will be asked for `once`.

        It suits those that often hold Python's lock, since they hinder only each other.
        """

        def go_through(due: Mapping[Any, Future[Any]]) -> None:
            for key, future in due.items():
                if future.set_running_or_notify_cancel():
                    try:
                        future.set_result(tasks[key]())
                    except BaseException as error:
                        future.set_exception(error)

        if self._threads > 1:
            self._early = {key: Future() for key in tasks if key not in self._kept}
            self._pool.submit(go_through, self._early)

    def _begun(self, key: Hashable) -> Future[Any] | None:
        future = self._early.get(key)
        return None if future is None or future.cancel() else future

    def _report(self) -> None:
        self.monitor.check()
        if self._turn.reports:
            self._outer.report(self._stage, round(_PART * sum(self._done)), _PART * len(self._done))
