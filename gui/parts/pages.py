"""Views in tabs, each made only when it is first wanted."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QRadioButton, QVBoxLayout, QWidget

from gui.parts.tabs import Tabs
from gui.parts.view import View


class Page(QWidget):
    """Holds one view, which it makes when the view is first shown or asked for."""

    filled = Signal(object)

    def __init__(self, make: Callable[[], View]) -> None:
        super().__init__()
        self._make = make
        self._view: View | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    @property
    def view(self) -> View:
        return self._view or self._fill()

    @property
    def pages(self) -> list[View]:
        return [self.view]

    def show_view(self, view: QWidget) -> bool:
        return view is self or view is self._view

    def cancel(self) -> None:
        if self._view:
            self._view.cancel()

    def showEvent(self, event: QShowEvent) -> None:
        if self._view is None:
            self._fill()

    def _fill(self) -> View:
        view = self._view = self._make()
        self._layout.addWidget(view)
        view.start_afresh()
        self.filled.emit(view)
        view.setGeometry(self.rect())
        view.show()
        return view


class TabbedPages(QWidget):
    """Several pages under tabs, or under radio `buttons` where two rows of tabs stand above."""

    def __init__(self, parts: Mapping[str, "Page | TabbedPages"], *, buttons: bool = False) -> None:
        super().__init__()
        self._parts, self.tabs = list(parts.values()), Tabs()
        self._buttons, row = QButtonGroup(self), QHBoxLayout()
        for place, (name, part) in enumerate(parts.items()):
            self.tabs.addTab(part, name)
            if buttons:
                self._buttons.addButton(own := QRadioButton(name), place)
                own.setChecked(place == 0)
                row.addWidget(own)
        self.tabs.tabBar().setVisible(not buttons)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        if buttons:
            row.setContentsMargins(14, 8, 14, 0)
            row.setSpacing(18)
            row.addStretch()
            layout.addLayout(row)
        layout.addWidget(self.tabs)
        self._buttons.idClicked.connect(self.tabs.setCurrentIndex)

    @property
    def view(self) -> View:
        """The view in front, however deep it lies."""
        return self._parts[self.tabs.currentIndex()].view

    @property
    def pages(self) -> list[View]:
        return [view for part in self._parts for view in part.pages]

    def show_view(self, view: QWidget) -> bool:
        """Brings a view or its page to the front, and says whether it was found here."""
        for place, part in enumerate(self._parts):
            if part.show_view(view):
                self.tabs.setCurrentIndex(place)
                if button := self._buttons.button(place):
                    button.setChecked(True)
                return True
        return False

    def cancel(self) -> None:
        for part in self._parts:
            part.cancel()
