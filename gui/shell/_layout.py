"""The window's size and dividers, remembered between starts."""

from PySide6.QtCore import QByteArray, QSize
from PySide6.QtWidgets import QMainWindow, QSplitter, QWidget

from gui.state.folders import preferences

_ROOM_FOR_FRAME = QSize(8, 36)
_LARGEST = QSize(1400, 880)


class Layout:
    """Made once the window has its workspace, and before it has any dialog."""

    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._splitters: dict[str, QSplitter] = {}
        self._original: dict[str, QByteArray] = {}
        self.take_in(window)

    def take_in(self, part: QWidget) -> None:
        """Its dividers go where they were last left."""
        saved = preferences()
        for splitter in part.findChildren(QSplitter):
            owner = splitter.parent()
            while isinstance(owner, QSplitter):
                owner = owner.parent()
            name = f"layout/{type(owner).__name__}-{splitter.orientation().name}"
            self._splitters[name], self._original[name] = splitter, splitter.saveState()
            if isinstance(state := saved.value(name), QByteArray):
                splitter.restoreState(state)

    def restore(self) -> None:
        saved, window = preferences(), self._window
        geometry = saved.value("layout/window")
        if not (isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)):
            window.resize((window.screen().availableSize() - _ROOM_FOR_FRAME).boundedTo(_LARGEST))

    def remember(self) -> None:
        saved = preferences()
        saved.setValue("layout/window", self._window.saveGeometry())
        for name, splitter in self._splitters.items():
            saved.setValue(name, splitter.saveState())

    def reset(self) -> None:
        # Views that are still to be made would read it.
        preferences().remove("layout")
        for name, splitter in self._splitters.items():
            splitter.restoreState(self._original[name])
