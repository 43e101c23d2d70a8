"""What the views of a document have in common."""

from collections.abc import Mapping

from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QHBoxLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from core.auction import Auction, Quoting
from core.drawing.axis import PriceAxis
from gui.parts.form import Choice
from gui.parts.labels import Veil
from gui.parts.tabs import Tabs
from gui.state.document import Document
from gui.state.jobs import hold_workers


class View(QWidget):
    """It draws only while it can be seen."""

    help_page = "results", "the-views"
    """A page of the manual, and a heading on it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.veil = Veil(self)
        self._quoting: Quoting | None = None
        self.axis_choice = Choice(12)
        self.axis_choice.addItems(["Show prices", "Show yields"])
        self.axis_choice.setAccessibleName("Vertical axis")
        self.axis_choice.activated.connect(self.redraw)
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._update)
        document.selected.connect(self._update)

    def refresh(self, *, afresh: bool) -> None:
        """Show the document; `afresh` also undoes the user's zoom."""
        raise NotImplementedError

    def cancel(self) -> None:
        """Stop any work of the view's own."""

    def axis_for(self, auction: Auction) -> PriceAxis:
        axis = PriceAxis(auction, as_yield=self.axis_choice.currentIndex() == 1)
        self.axis_choice.setItemText(1, f"Show {axis.yield_name.lower()}s")
        self.axis_choice.setVisible(axis.has_yield)
        return axis

    def showEvent(self, event: QShowEvent) -> None:
        hold_workers()
        self._update()

    @Slot()
    def redraw(self) -> None:
        if self.isVisible() and self.document.result:
            self.refresh(afresh=True)

    @Slot()
    def _update(self) -> None:
        if self.isVisible() and self.document.result:
            self.refresh(afresh=False)

    @Slot()
    def _start_afresh(self) -> None:
        if (book := self.document.book) and book.quoting != self._quoting:
            self._quoting = book.quoting
            self.axis_choice.setCurrentIndex(int(book.auctions[-1].scale.is_read_in_yield))


class TabbedView(View):
    """Several views in the place of one. Below another row of tabs, it has `buttons` instead."""

    def __init__(
        self, document: Document, views: Mapping[str, View], *, buttons: bool = False
    ) -> None:
        super().__init__(document)
        self.views, self.tabs = dict(views), Tabs()
        self._buttons, row = QButtonGroup(self), QHBoxLayout()
        for place, (name, view) in enumerate(views.items()):
            self.tabs.addTab(view, name)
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
        """The one in front, however deep it lies."""
        own = list(self.views.values())[self.tabs.currentIndex()]
        return own.view if isinstance(own, TabbedView) else own

    @property
    def pages(self) -> list[View]:
        every = self.views.values()
        return [v for own in every for v in (own.pages if isinstance(own, TabbedView) else [own])]

    def show_view(self, view: View) -> bool:
        """Whether it is one of these."""
        for place, own in enumerate(self.views.values()):
            if own is view or (isinstance(own, TabbedView) and own.show_view(view)):
                self.tabs.setCurrentIndex(place)
                if button := self._buttons.button(place):
                    button.setChecked(True)
                return True
        return False

    def refresh(self, *, afresh: bool) -> None:
        """Each follows the document by itself."""

    def cancel(self) -> None:
        for view in self.views.values():
            view.cancel()
