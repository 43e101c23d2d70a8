"""The application, which is also how Finder asks for a document to be opened."""

import sys
from collections.abc import Callable

from PySide6.QtCore import QEvent, QTimer, Slot
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

# Finder sends an event for each of several files.
_GATHERING_MILLISECONDS = 50


class Application(QApplication):
    """It holds files that are sent to it until there is a window, and no question is open."""

    def __init__(self) -> None:
        self._waiting: list[str] = []
        self._open: Callable[[list[str]], None] | None = None
        # macOS repeats a program's arguments as events, and Qt drops those that it was given.
        super().__init__(sys.argv)
        self._timer = QTimer(self, interval=_GATHERING_MILLISECONDS)
        self._timer.timeout.connect(self._hand_over)

    @property
    def has_files(self) -> bool:
        return bool(self._waiting)

    def open_files_with(self, opening: Callable[[list[str]], None]) -> None:
        self._open = opening

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._waiting.append(event.file())
            self._timer.start()
            return True
        return super().event(event)

    @Slot()
    def _hand_over(self) -> None:
        if self._open and not self.activeModalWidget():
            self._timer.stop()
            files, self._waiting = self._waiting, []
            self._open(files)
