"""Work in a background thread, of which only the latest counts."""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from functools import cache
from typing import TypeVar
from weakref import WeakSet

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QThread, Signal, Slot
from PySide6.QtGui import QGuiApplication

from core.errors import Cancelled, InputError
from core.importing.syntax import Syntax, worded
from core.machine.pulse import WINDOW_PULSE
from core.machine.threads import STACK_BYTES, give_way, staying_awake, thread_pool
from core.progress import Monitor

Work = Callable[[Monitor, Callable[[object], None]], object]
"""A job's work. It is given a monitor, and a function through which to send early results."""

_SECONDS_BETWEEN_REPORTS = 0.05
# The second also spans the pause between two moves of a drag.
_SECONDS_TO_BEGIN, _SECONDS_TO_PAINT = 0.015, 0.04
_T = TypeVar("_T")
_ALIVE: WeakSet["_Job"] = WeakSet()


def wait_for(work: Callable[[], _T]) -> _T:
    """Runs work on a thread and gives its result. The window keeps painting, and input waits."""
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        with thread_pool(1) as thread:
            future = thread.submit(staying_awake()(work))
            while not wait([future], 0.03).done:
                QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            return future.result()
    finally:
        QGuiApplication.restoreOverrideCursor()


@contextmanager
def holding_workers() -> Iterator[None]:
    """Pauses the workers during a redraw that the user waits for, and the painting after it."""
    WINDOW_PULSE.hold(_SECONDS_TO_BEGIN)
    yield
    WINDOW_PULSE.hold(_SECONDS_TO_PAINT)


class _Answerer(QObject):
    """Answers the workers' question once the window's thread has come to it among its events."""

    asked = Signal()

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self.asked.connect(self._answer, Qt.ConnectionType.QueuedConnection)

    @Slot()
    def _answer(self) -> None:
        WINDOW_PULSE.answer()


_answerer = cache(_Answerer)


class _Job(QThread):
    said = Signal(object, str, object)

    def __init__(self, work: Work) -> None:
        super().__init__()
        self.setStackSize(STACK_BYTES)
        self.monitor = Monitor(self._report)
        self._work, self._last_report = work, ("", 0.0)

    def run(self) -> None:
        # With a worker on every core, the window would otherwise wait for its share of one.
        give_way()
        try:
            with staying_awake():
                self.monitor.check()
                self.said.emit(self, "succeeded", self._work(self.monitor, self._send))
        except Cancelled:
            pass
        except InputError as error:
            self.said.emit(self, "failed", worded(error, Syntax.WINDOW))
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            message = f"Stopout ran into an unexpected error ({type(error).__name__}: {error})."
            self.said.emit(self, "failed", message)

    def _send(self, early: object) -> None:
        self.said.emit(self, "sent", early)

    def _report(self, stage: str, done: int, total: int) -> None:
        last_stage, last_time = self._last_report
        if stage != last_stage or time.monotonic() - last_time > _SECONDS_BETWEEN_REPORTS:
            self._last_report = stage, time.monotonic()
            self.said.emit(self, "progressed", (stage, done, total))


class Runner(QObject):
    """Runs one job at a time. A new job cancels the last, of which nothing more is then heard."""

    progressed = Signal(object)
    sent = Signal(object)
    succeeded = Signal(object)
    failed = Signal(str)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: _Job | None = None
        # A QThread that is released before it has finished aborts the process.
        self._alive: set[_Job] = set()

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(self, work: Work) -> None:
        if self._current is not None:
            self._current.monitor.cancel()
        job = self._current = _Job(work)
        self._alive.add(job)
        _ALIVE.add(job)
        job.said.connect(self._relay)
        job.finished.connect(self._release)
        WINDOW_PULSE.attend(_answerer().asked.emit)
        # Whatever starts a job also redraws the views, and that comes first.
        WINDOW_PULSE.hold(_SECONDS_TO_BEGIN)
        job.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._current is not None:
            self._current.monitor.cancel()
            self._current = None
            self.busy_changed.emit(False)

    def shut_down(self) -> None:
        self.cancel()
        self.wait()

    def wait(self) -> None:
        for job in list(self._alive):
            job.wait()

    @Slot(object, str, object)
    def _relay(self, job: _Job, signal: str, payload: object) -> None:
        if job is not self._current:
            return
        is_last = signal in ("succeeded", "failed")
        if is_last:
            self._current = None
        getattr(self, signal).emit(payload)
        if is_last and self._current is None:
            self.busy_changed.emit(False)

    @Slot()
    def _release(self) -> None:
        if isinstance(job := self.sender(), _Job):
            job.wait()
            self._alive.discard(job)
            _ALIVE.discard(job)
        if not _ALIVE:
            WINDOW_PULSE.attend(None)
