"""A job's progress, with the button that cancels it."""

import time

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QProgressBar, QWidget

from core.numerics.jit import compiled_count
from gui.parts.labels import button, label
from gui.parts.layout import ROOM_IF_LEFT, holding, row
from gui.state.jobs import Runner

_STEPS = 1000
_MILLISECONDS_BETWEEN_LOOKS = 400


class ProgressStrip(QWidget):
    def __init__(self, runner: Runner, *, keeps_room: bool = True) -> None:
        super().__init__()
        self._text, self._left = label(wrap=False), label(wrap=False)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(180, 12)
        self.cancel = button("Cancel")
        self._stage, self._started = "", (0.0, 0)
        parts = self._text, self._bar, self._left, self.cancel
        holding(row(*parts, ROOM_IF_LEFT), (4, 0, 4, 0), self)
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(keeps_room)
        self.setSizePolicy(policy)
        self._compiled, self._watch = 0, QTimer(self, interval=_MILLISECONDS_BETWEEN_LOOKS)
        self._watch.timeout.connect(self._show_compiling)
        if runner.busy:
            self._begin()
        else:
            self.hide()
        self.cancel.clicked.connect(runner.cancel)
        runner.progressed.connect(self._show_progress)
        runner.busy_changed.connect(self._show_busy)

    @Slot(bool)
    def _show_busy(self, busy: bool) -> None:
        (self._begin if busy else self._watch.stop)()
        self.setVisible(busy)

    def _begin(self) -> None:
        self._show_progress(("Working", 0, 0))
        self._compiled = compiled_count()
        self._watch.start()

    @Slot()
    def _show_compiling(self) -> None:
        """Work reports nothing while a kernel is compiled, which can take many seconds."""
        if (compiled := compiled_count()) > self._compiled:
            self._compiled = compiled
            self._show_progress((f"Preparing for this computer, once only: part {compiled}", 0, 0))

    @Slot(object)
    def _show_progress(self, progress: tuple[str, int, int]) -> None:
        stage, done, total = progress
        # Timing starts after the first item, which may have waited for code to compile.
        if stage != self._stage or self._started[1] == 0:
            self._stage, self._started = stage, (time.monotonic(), done)
        self._text.setText(f"{stage}: {done / total:.0%}" if done and total else f"{stage}…")
        # Otherwise Qt paints the bar at once, and with it every plot that is waiting for its turn.
        self._bar.setUpdatesEnabled(False)
        self._bar.setMaximum(_STEPS if done else 0)
        self._bar.setValue(_STEPS * done // max(total, 1))
        self._bar.setUpdatesEnabled(True)
        elapsed, since = time.monotonic() - self._started[0], done - self._started[1]
        seconds = elapsed / since * (total - done) if since > 0 and elapsed > 1 else 0
        left = f"{seconds / 60:.0f} min" if seconds > 120 else f"{seconds:.0f} s"
        self._left.setText(f"about {left} left" if seconds >= 1 else "")
