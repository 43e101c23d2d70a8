"""The window's size and dividers, remembered between starts."""

from PySide6.QtCore import QByteArray, QSize
from PySide6.QtWidgets import QMainWindow, QSplitter

from gui.state.folders import preferences

_ROOM_FOR_FRAME = QSize(8, 36)
_LARGEST = QSize(1400, 880)


class Layout:
    """Made once the window has its views, and before it has any dialog."""

    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._splitters: dict[str, QSplitter] = {}
        for splitter in window.findChildren(QSplitter):
            owner = splitter.parent()
            while isinstance(owner, QSplitter):
                owner = owner.parent()
            name = f"layout/{type(owner).__name__}-{splitter.orientation().name}"
            self._splitters[name] = splitter
        self._original = {name: each.saveState() for name, each in self._splitters.items()}

    def restore(self) -> None:
        saved, window = preferences(), self._window
        geometry = saved.value("layout/window")
        if not (isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)):
            window.resize((window.screen().availableSize() - _ROOM_FOR_FRAME).boundedTo(_LARGEST))
        for name, splitter in self._splitters.items():
            if isinstance(state := saved.value(name), QByteArray):
                splitter.restoreState(state)

    def remember(self) -> None:
        saved = preferences()
        saved.setValue("layout/window", self._window.saveGeometry())
        for name, splitter in self._splitters.items():
            saved.setValue(name, splitter.saveState())

    def reset(self) -> None:
        for name, splitter in self._splitters.items():
            splitter.restoreState(self._original[name])
