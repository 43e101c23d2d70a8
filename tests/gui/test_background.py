"""What the window does unasked: compiling ahead, and collecting garbage."""

import gc
import sys
import threading
import weakref

from core.study import Settings
from core.study.forecaster import Forecaster
from gui.state import warming
from tests.forecasts import made_up_forecast
from tests.gui.driving import start, start_import, wait_for
from tests.helpers import DATA, read


def test_compiling_goes_on_whatever_is_opened_and_stands_back_for_a_forecast(
    qtbot, window, monkeypatch
):
    has_compiled, has_forecast = threading.Event(), threading.Event()

    def forecast(own, *_):
        has_forecast.wait(60)
        return made_up_forecast(own._book, is_in_yield=True)

    monkeypatch.setattr(warming, "warm_up", lambda _: has_compiled.wait(60))
    monkeypatch.setattr(Forecaster, "forecast", forecast)
    monkeypatch.setattr(Forecaster, "with_levers", lambda _, found, **__: found)
    runner, changes = window.warming.runner, []
    runner.busy_changed.connect(changes.append)
    window.warming.start()
    window.importing.open_sample("top-ups")
    start_import(qtbot, window, DATA / "messy/clean.csv").reject()
    assert changes == [True]

    reading = read(DATA / "messy/clean.csv", format="discriminatory")
    start(window, reading, Settings(bootstrap=0))
    assert changes == [True, False]
    has_forecast.set()
    wait_for(qtbot, window.document.forecasting.runner)
    assert changes == [True, False, True]
    has_compiled.set()
    wait_for(qtbot, runner)
    window.document.recompute()
    wait_for(qtbot, window.document.forecasting.runner)
    assert changes == [True, False, True, False]


class Cycle:
    def __init__(self):
        self.own = self


def test_garbage_is_collected_by_the_window_and_never_by_a_worker(qtbot):
    threads, kept = [], []

    def litter():
        weakref.finalize(Cycle(), lambda: threads.append(threading.current_thread()))
        kept.extend([] for _ in range(3 * gc.get_threshold()[0]))

    worker = threading.Thread(target=litter)
    worker.start()
    worker.join()
    qtbot.waitUntil(lambda: bool(threads))
    assert threads == [threading.main_thread()]


def test_survivors_are_set_aside_only_when_a_library_has_come(collector, monkeypatch):
    def is_collected_after_surviving():
        watch = weakref.ref(cycle := Cycle())
        collector.collect_in_full()
        del cycle
        collector.collect_in_full()
        return watch() is None

    collector.collect_in_full()
    assert is_collected_after_surviving()
    monkeypatch.setitem(sys.modules, "a_library", sys)
    assert not is_collected_after_surviving()
