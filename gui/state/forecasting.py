"""The forecast of the open bids. It needs no study, so it runs beside that one."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal, Slot

from core.auction.book import BidBook
from core.forecast.run import forecast_inputs, make_forecast
from core.progress import Monitor
from core.results.forecast import Forecast
from core.study.settings import Settings
from gui.state.jobs import Runner

_SPARE = 4


class Forecasting(QObject):
    changed = Signal()
    finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = Runner(self)
        self.runner.sent.connect(self._take_points)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self.changed)
        self.forecast: Forecast | None = None
        """With the real names. It may still lack its ranges."""
        self.is_done, self.problem = False, ""
        self._inputs: object = None
        self._kept: list[tuple[object, Forecast]] = []

    def follow(
        self, inputs: object, book: BidBook, settings: Settings, saved: Forecast | None
    ) -> None:
        """`inputs` tell the book from others. A setting that it does not read changes nothing."""
        inputs = inputs, forecast_inputs(settings)
        known = saved or next((own for key, own in self._kept if key == inputs), None)
        if inputs == self._inputs and self.runner.busy and known is None:
            return
        self.stop()
        self._inputs = inputs
        if known:
            self._take(known)
            return

        def work(monitor: Monitor, send: Callable[[object], None]) -> Forecast:
            return make_forecast(book, settings, monitor=monitor, on_point=send)

        self.runner.start(work)

    def forget(self) -> None:
        self.stop()
        self._inputs, self._kept = None, []

    def stop(self) -> None:
        self.forecast, self.is_done, self.problem = None, False, ""
        self.runner.cancel()

    @Slot(object)
    def _take_points(self, forecast: Forecast) -> None:
        self.forecast = forecast
        self.changed.emit()

    @Slot(object)
    def _take(self, forecast: Forecast) -> None:
        others = [pair for pair in self._kept if pair[0] != self._inputs]
        self._kept = [(self._inputs, forecast), *others[:_SPARE]]
        self.forecast, self.is_done = forecast, True
        self.finished.emit()
        self.changed.emit()

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self.problem = message
