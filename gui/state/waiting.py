"""Work that needs results of the document, and waits for those that are on their way."""

from collections.abc import Callable

from PySide6.QtCore import QTimer, Slot

from gui.state.document import Document
from gui.state.jobs import Runner, Work

_CANCELLED = "Nothing was written, because the work that it needs was cancelled."
_OTHER_BIDS = "Nothing was written, because the bids changed while it waited for their results."


class WaitingRunner(Runner):
    """A runner that counts as busy while it waits, and passes on the progress of what it awaits."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._waiting: tuple[Callable[[], Runner | None], Callable[[], Work]] | None = None
        self._awaited: Runner | None = None
        # One job may end just before the next starts, so it looks only once all signals are out.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._look)
        document.changed.connect(self._soon.start)
        document.opened.connect(self._give_up)
        for runner in (document.runner, *document.forecasting.runners):
            runner.progressed.connect(self._pass_on)

    @property
    def busy(self) -> bool:
        return self._waiting is not None or super().busy

    def start_after(self, awaited: Callable[[], Runner | None], work: Callable[[], Work]) -> None:
        """Waits until `awaited` gives no runner, and then starts the job that `work` gives."""
        self._waiting = awaited, work
        self._look()
        if self._waiting:
            self.busy_changed.emit(True)
            self.progressed.emit(("Waiting for results to write", 0, 0))

    def cancel(self) -> None:
        if self._waiting:
            self._waiting = None
            self.busy_changed.emit(False)
        super().cancel()

    @Slot()
    def _look(self) -> None:
        if self._waiting is None:
            return
        awaited, work = self._waiting
        self._awaited = awaited()
        if self._awaited is None:
            self._waiting = None
            self.start(work())
        elif not self._awaited.busy:
            self.cancel()
            self.failed.emit(self._document.forecasting.problem or _CANCELLED)

    @Slot(object)
    def _pass_on(self, progress: tuple[str, int, int]) -> None:
        if self._waiting and self.sender() is self._awaited:
            stage, done, total = progress
            self.progressed.emit((f"Waiting to write. {stage}", done, total))

    @Slot()
    def _give_up(self) -> None:
        if self._waiting:
            self.cancel()
            if self._document.is_open:
                self.failed.emit(_OTHER_BIDS)
