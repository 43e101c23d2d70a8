"""How workers give way to a busy window."""

import math
import threading
import time
from collections.abc import Callable

# In seconds. A window that has not answered after the second may be waiting for a worker.
_BETWEEN_QUESTIONS, _GIVEN_UP = 0.025, 0.3
_SECONDS_OF_NAP, _NEVER = 0.004, threading.Event()


class Pulse:
    """Workers ask the window now and then, and leave it Python's lock until it is free to answer.

    Qt lets go of that lock in most calls, and a redraw makes thousands. Priority does not help,
    since the lock knows none. No timer has a part in this: macOS slows those of a hidden window.
    """

    def __init__(self) -> None:
        self._answers = threading.Condition()
        self._ask: Callable[[], None] | None = None
        self._window_thread = 0
        self._due, self._held_until = math.inf, -math.inf
        self._asked_at: float | None = None

    def attend(self, ask: Callable[[], None] | None) -> None:
        """Makes this thread the window's, on which `ask` must lead to `answer`. `None` ends it."""
        with self._answers:
            self._ask, self._window_thread = ask, threading.get_ident()
            self._go_on_until(time.perf_counter() if ask else math.inf)

    def answer(self) -> None:
        with self._answers:
            if self._asked_at is not None:
                self._go_on_until(time.perf_counter() + _BETWEEN_QUESTIONS)

    def hold(self, seconds: float) -> None:
        """Stops the workers now. They ask again after so many seconds."""
        with self._answers:
            if self._ask:
                self._due, self._asked_at = time.perf_counter(), None
                self._held_until = self._due + seconds

    def wait(self, cancelled: threading.Event) -> None:
        if time.perf_counter() < self._due or threading.get_ident() == self._window_thread:
            return
        with self._answers:
            while self._ask and (now := time.perf_counter()) >= self._due:
                if self._asked_at is None and now >= self._held_until:
                    self._asked_at = now
                    self._ask()
                is_silent = self._asked_at is not None and now > self._asked_at + _GIVEN_UP
                if is_silent or cancelled.is_set():
                    return
                self._answers.wait(_SECONDS_OF_NAP)

    def _go_on_until(self, due: float) -> None:
        self._due, self._asked_at = due, None
        self._answers.notify_all()


WINDOW_PULSE = Pulse()


def let_the_window_draw(cancelled: threading.Event = _NEVER) -> None:
    """Waits while the window is busy. A worker calls this, or `Monitor.check`, now and then."""
    WINDOW_PULSE.wait(cancelled)
