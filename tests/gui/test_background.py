"""What the window does unasked: compiling ahead, and keeping collections of garbage short."""

import gc
import sys
import threading
import weakref

from core.study import Settings
from core.study.forecaster import Forecaster
from gui.state import warming
from gui.state.garbage import keep_collections_short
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


def test_survivors_are_set_aside_only_when_a_library_has_come(monkeypatch):
    class Cycle:
        def __init__(self):
            self.own = self

    def is_collected_after_surviving():
        watch = weakref.ref(cycle := Cycle())
        gc.collect()
        del cycle
        gc.collect()
        return watch() is None

    keep_collections_short()
    try:
        gc.collect()
        assert is_collected_after_surviving()
        monkeypatch.setitem(sys.modules, "a_library", sys)
        assert not is_collected_after_surviving()
    finally:
        gc.callbacks.pop()
        gc.unfreeze()
