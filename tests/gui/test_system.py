"""The window's workers and notices."""

import threading
from contextlib import contextmanager
from unittest.mock import Mock

from PySide6.QtCore import QObject

from core.machine import pulse
from core.machine.threads import STACK_BYTES
from gui.shell import _about
from gui.state import jobs
from gui.state.jobs import Runner, wait_for
from tests.gui.driving import PATIENCE
from tests.threads import stack_bytes


def test_every_worker_has_room_to_compile(qtbot):
    runner = Runner(parent := QObject())
    with qtbot.waitSignal(runner.succeeded) as done:
        runner.start(lambda *_: stack_bytes())
    runner.shut_down()
    parent.deleteLater()
    assert min(done.args[0], wait_for(stack_bytes)) >= STACK_BYTES


def test_workers_go_on_at_the_windows_answer_without_any_timer(qtbot, monkeypatch):
    # Every check asks, and nothing but the answer ends its wait.
    for name, seconds in (("BETWEEN_QUESTIONS", 0.002), ("GIVEN_UP", 999), ("SECONDS_OF_NAP", 999)):
        monkeypatch.setattr(pulse, f"_{name}", seconds)
    monkeypatch.setattr(jobs, "_SECONDS_TO_BEGIN", 0)
    monkeypatch.setattr(
        pulse.WINDOW_PULSE, "answer", answer := Mock(wraps=pulse.WINDOW_PULSE.answer)
    )

    def work(monitor, _):
        while answer.call_count < 20:
            monitor.check()

    runner = Runner(parent := QObject())
    with qtbot.waitSignal(runner.succeeded, timeout=PATIENCE):
        runner.start(work)
    runner.shut_down()
    parent.deleteLater()


def test_all_work_declares_an_activity_on_its_own_thread(qtbot, monkeypatch):
    awake = set()

    @contextmanager
    def staying_awake():
        awake.add(threading.get_ident())
        yield
        awake.remove(threading.get_ident())

    def is_awake(*_):
        return threading.get_ident() in awake

    monkeypatch.setattr(jobs, "staying_awake", staying_awake)
    runner = Runner(parent := QObject())
    with qtbot.waitSignal(runner.succeeded) as done:
        runner.start(is_awake)
    runner.shut_down()
    parent.deleteLater()
    assert (done.args[0], wait_for(is_awake), awake) == (True, True, set())


def test_about_opens_the_notices(window, tmp_path, monkeypatch):
    def notices():
        (dialog := _about.AboutDialog(window)).open()
        assert not dialog.notices.isVisible()
        dialog.show_notices.click()
        assert dialog.notices.isVisible()
        text = dialog.notices.toPlainText()
        dialog.close()
        return text

    text = notices()
    assert all(f"Qt: {name}" in text for name in ("Freetype", "HarfBuzz", "PCRE2", "XSVG"))
    monkeypatch.setattr(_about, "NOTICES", tmp_path / "notices.txt")
    _about.NOTICES.write_text("All that an <b>installer</b> brought")
    assert notices() == "All that an <b>installer</b> brought"
