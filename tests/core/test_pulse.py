"""Workers and the window, by a clock that moves only while a worker waits."""

import threading
from unittest.mock import MagicMock, Mock

import pytest

from core.errors import Cancelled
from core.machine import pulse
from core.machine.threads import thread_pool
from core.progress import Monitor


class Window:
    """It answers a question after `busy` seconds."""

    def __init__(self):
        self.now, self.busy, self.questions, self._unanswered = 0.0, 0.0, 0, []
        self.pulse = pulse.Pulse()
        self.pulse._answers = MagicMock(wait=self._pass_time)

    def ask(self):
        self.questions += 1
        self._unanswered.append(self.now)

    def _pass_time(self, seconds):
        if self._unanswered and self.now >= self._unanswered[0] + self.busy:
            self._unanswered.pop(0)
            self.pulse.answer()
        else:
            self.now += seconds

    def waited(self, *, after=0.0, check=pulse.let_the_window_draw):
        """How long a worker waits, which has worked for some seconds."""
        self.now = start = self.now + after
        with thread_pool(1) as pool:
            pool.submit(check).result()
        return pytest.approx(self.now - start, abs=0.005)


@pytest.fixture
def window(monkeypatch):
    window = Window()
    monkeypatch.setattr(pulse, "time", Mock(perf_counter=lambda: window.now))
    monkeypatch.setattr(pulse, "WINDOW_PULSE", window.pulse)
    window.pulse.attend(window.ask)
    return window


@pytest.mark.parametrize(("work", "questions"), [(0.01, 4), (0.1, 12), (5, 12)])
def test_a_free_window_costs_no_wait_however_long_it_has_been_silent(window, work, questions):
    assert [window.waited(after=work) for _ in range(12)] == [0] * 12
    assert window.questions == questions


@pytest.mark.parametrize("work", [0.03, 5])
def test_workers_wait_as_long_as_the_window_is_busy(window, work):
    window.busy = 0.1
    assert window.waited(after=work) == 0.1


def test_a_window_that_never_answers_is_waited_for_once(window):
    window.busy = 99
    assert (window.waited(), window.waited(after=1), window.questions) == (0.3, 0, 1)


def test_a_hold_outlasts_the_answer_to_an_earlier_question(window):
    window.ask()
    window.pulse.hold(0.04)
    assert window.waited() == 0.04


def test_nothing_waits_on_the_windows_thread_or_without_a_window(window):
    window.busy = 99
    window.pulse.wait(threading.Event())
    window.pulse.attend(None)
    window.pulse.hold(1)
    assert (window.waited(), window.now, window.questions) == (0, 0, 0)


def test_a_cancelled_worker_does_not_wait(window):
    window.busy, monitor = 0.1, Monitor()
    assert window.waited(check=monitor.check) == 0.1
    monitor.cancel()
    before = window.now
    with pytest.raises(Cancelled):
        window.waited(after=1, check=monitor.check)
    assert window.now == before + 1
