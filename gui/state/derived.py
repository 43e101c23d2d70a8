"""What a view works out from the open bids, off the window's thread."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal, Slot

from gui.state.document import Document

_T = TypeVar("_T")


class Derived(QObject, Generic[_T]):
    """One value that is slow to work out. `changed` says that a new one has come."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runner = document.side_runner()
        self._inputs: object = None
        self._value: _T | None = None
        self.runner.succeeded.connect(self._take)
        document.opened.connect(self._forget)

    def latest(self, inputs: object, work: Callable[[], _T]) -> _T | None:
        """The last value for these bids, if any. `work` starts if that had other inputs."""
        if inputs != self._inputs and not self.runner.busy:
            self.runner.start(lambda *_: (inputs, work()))
        return self._value

    @Slot(object)
    def _take(self, made: tuple[object, _T]) -> None:
        self._inputs, self._value = made
        self.changed.emit()

    @Slot()
    def _forget(self) -> None:
        self.runner.cancel()
        self._inputs = self._value = None
