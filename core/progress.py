"""The handle through which long work reports progress and is cancelled."""

import threading
from collections.abc import Callable

from core.errors import Cancelled
from core.machine.pulse import let_the_window_draw


class Monitor:
    """Receives the progress of long work, and lets any thread cancel that work.

    `on_progress(stage, done, total)` is called on the working thread; a total of 0 is unknown.
    After `cancel`, the work raises `Cancelled`.
    """

    def __init__(self, on_progress: Callable[[str, int, int], None] | None = None) -> None:
        self._on_progress = on_progress
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        """Asks the work to stop."""
        self._cancelled.set()

    def quiet(self) -> "Monitor":
        """Makes a monitor that is cancelled along with this one, but reports no progress."""
        inner = Monitor()
        inner._cancelled = self._cancelled
        return inner

    def check(self) -> None:
        """Raises `Cancelled` if the work has been asked to stop."""
        let_the_window_draw(self._cancelled)
        if self._cancelled.is_set():
            raise Cancelled

    def report(self, stage: str, done: int, total: int) -> None:
        """Raises `Cancelled` as `check` does, or else passes the progress to `on_progress`."""
        self.check()
        if self._on_progress is not None:
            self._on_progress(stage, done, total)
