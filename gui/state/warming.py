"""Compiles the kernels in the background, whatever else is open."""

from PySide6.QtCore import QObject, Slot

from core.study.warm_up import warm_up
from gui.state.jobs import Runner


class Warming(QObject):
    """Compiles the kernels, but pauses while a forecast runs and compiles those that it needs."""

    def __init__(self, parent: QObject, forecasting: Runner) -> None:
        super().__init__(parent)
        self.runner, self._forecasting, self._is_due = Runner(self), forecasting, False
        self.runner.succeeded.connect(self.stop)
        self.runner.failed.connect(self.stop)
        forecasting.busy_changed.connect(self._follow)

    @Slot()
    def start(self) -> None:
        self._is_due = True
        self._follow()

    @Slot()
    def stop(self) -> None:
        self._is_due = False
        self._follow()

    @Slot()
    def _follow(self) -> None:
        if self._forecasting.busy or not self._is_due:
            self.runner.cancel()
        elif not self.runner.busy:
            self.runner.start(lambda monitor, _: warm_up(monitor))
