"""The forecast of the open bids, and its policies. It needs no study, so it runs beside that."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal, Slot

from core.auction.book import BidBook
from core.display.wording import has_figures
from core.policies.asking import unfinished
from core.policies.levers import unfinished_levers
from core.progress import Monitor
from core.results.forecast import Forecast, judged
from core.study.forecaster import Forecaster
from core.study.parts import Part, inputs_of, without_sizes
from core.study.settings import Settings
from gui.state.jobs import Runner

_SPARE = 4


class Forecasting(QObject):
    """Runs the forecast and then its policies, and keeps the latest few for Undo."""

    changed = Signal()
    finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = Runner(self)
        self.runner.sent.connect(self._take_part)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self.changed)
        self._waiting: list[threading.Event] = []
        self.changed.connect(self._release)
        self.policy_runner = Runner(self)
        self.policy_runner.sent.connect(self._take_policies)
        self.policy_runner.succeeded.connect(self._take_policies)
        self.policy_runner.failed.connect(self._take_failure)
        self.policy_runner.busy_changed.connect(self.changed)
        self.forecast: Forecast | None = None
        """The forecast with real names. It may still lack its ranges, and some of its policies."""
        self.is_done, self.problem = False, ""
        self._inputs: Any = None
        self._forecaster: Forecaster | None = None
        self._kept: list[tuple[Any, Forecaster, Forecast]] = []
        self._policies: Sequence[str] = ()
        self._wants_curves = self._wants_levers = False
        self._book: BidBook | None = None
        self._material_bp = Settings.material_bp

    @property
    def runners(self) -> tuple[Runner, Runner]:
        return self.runner, self.policy_runner

    @property
    def lacks_levers(self) -> bool:
        """Whether any standard lever or its range is missing, whether asked for or not."""
        return bool(self.forecast and self._book and unfinished_levers(self.forecast, self._book))

    @property
    def lacks_policies(self) -> bool:
        """Whether any policy that was asked for, or the policies' curves, are still to come."""
        if not (self.forecast and self.is_done and has_figures(self.forecast.whole)):
            return False
        lacks_curves = (self._wants_curves or bool(self._policies)) and not self.forecast.curves
        return lacks_curves or bool(unfinished(self.forecast, self._policies))

    def begin_with(
        self, forecast: Forecast, sources: object, book: BidBook, settings: Settings
    ) -> None:
        """Takes a sample's ready-made forecast and levers, as if they had just been computed."""
        self._kept = [(_inputs(sources, settings), Forecaster(book, settings), forecast)]
        self._wants_levers = True

    def follow(
        self, sources: object, book: BidBook, settings: Settings, saved: Forecast | None
    ) -> None:
        """Finds or starts the forecast for these bids and settings. `sources` identify the bids."""
        if settings.material_bp != self._material_bp:
            self._material_bp = settings.material_bp
            self.forecast = self.forecast and judged(self.forecast, settings.material_bp)
        earlier = self._forecaster if book is self._book else None
        inputs = _inputs(sources, settings)
        kept = next((each[1:] for each in self._kept if each[0] == inputs), None)
        if not kept and (like := next((e for e in self._kept if e[0][0] == inputs[0]), None)):
            kept = like[1].under(settings), without_sizes(like[2])
        known = kept[1] if kept else saved
        is_running = self.policy_runner.busy if known else self.runner.busy
        if inputs == self._inputs and is_running:
            return
        self.stop()
        self._inputs, self._book = inputs, book
        fresh = earlier.reweighing(settings) if earlier else Forecaster(book, settings)
        self._forecaster = forecaster = kept[0] if kept else fresh
        if known:
            # A saved forecast would have to be fitted again for them, so it waits to be asked.
            self._wants_levers = self._wants_levers and kept is not None
            self._take(known)
        else:
            self._wants_levers = True
            self.runner.start(lambda monitor, send: forecaster.forecast(monitor, send, send))

    def set_at_point(self, event: threading.Event) -> None:
        """Sets the event once the forecast has its best estimate, or is not going to get one."""
        self._waiting.append(event)
        self._release()

    @Slot()
    def _release(self) -> None:
        while self._waiting and (self.forecast or not self.runner.busy):
            self._waiting.pop().set()

    def ask(self, policies: Sequence[str]) -> None:
        if policies != self._policies:
            self._policies = policies
            self.resume_policies()

    def ask_for_curves(self) -> None:
        if not self._wants_curves:
            self._wants_curves = True
            if not (self.policy_runner.busy and self._policies):
                self.resume_policies()

    @Slot()
    def ask_for_levers(self) -> None:
        was_wanted, self._wants_levers = self._wants_levers, True
        if not (was_wanted and self.policy_runner.busy):
            self.resume_policies()

    @Slot()
    def resume_policies(self) -> None:
        forecaster, policies = self._forecaster, self._policies
        if not (forecaster and self.forecast and self.is_done):
            return
        self.problem = ""
        self._take_policies(forecast := forecaster.with_known(self.forecast, policies))
        curves, levers = self._wants_curves or bool(policies), self._wants_levers
        if not (self.lacks_policies or (levers and self.lacks_levers)):
            self.policy_runner.cancel()
            return

        def work(monitor: Monitor, send: Callable[[object], None]) -> Forecast:
            with_policies = partial(forecaster.with_policies, monitor=monitor, on_change=send)
            with_levers = partial(forecaster.with_levers, monitor=monitor, on_change=send)
            found = with_policies(forecast, policies, with_curves=False)
            found = with_levers(found, with_ranges=False) if levers else found
            send(found := with_policies(found, policies, with_curves=curves))
            return with_levers(found) if levers else found

        self.policy_runner.start(work)

    def forget(self) -> None:
        self.stop()
        self._inputs, self._kept, self._forecaster, self._wants_curves = None, [], None, False
        self._book = None

    def stop(self) -> None:
        self.forecast, self.is_done, self.problem = None, False, ""
        self.runner.cancel()
        self.policy_runner.cancel()

    @Slot(object)
    def _take_part(self, forecast: Forecast) -> None:
        self.forecast = judged(forecast, self._material_bp)
        self.changed.emit()

    @Slot(object)
    def _take(self, forecast: Forecast) -> None:
        self.forecast, self.is_done = forecast, True
        self.resume_policies()

    @Slot(object)
    def _take_policies(self, forecast: Forecast) -> None:
        assert self._forecaster is not None
        forecast = judged(forecast, self._material_bp)
        others = [each for each in self._kept if each[0] != self._inputs]
        self._kept = [(self._inputs, self._forecaster, forecast), *others[:_SPARE]]
        self.forecast = forecast
        self.finished.emit()
        self.changed.emit()

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self.problem = message


def _inputs(sources: object, settings: Settings) -> tuple[object, object]:
    """What the fitted markets depend on, and what only policies do."""
    return (sources, inputs_of(Part.FORECAST, settings)), inputs_of(Part.SIZES, settings)
