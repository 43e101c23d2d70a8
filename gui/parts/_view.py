"""What the views of a document have in common."""

from PySide6.QtCore import Slot
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.auction import Auction
from gui._document import Document
from gui.parts._form import Choice
from gui.parts._labels import Veil
from gui.parts._plots import PriceAxis


class View(QWidget):
    """It draws only while it can be seen."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.veil = Veil(self)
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

    def axis_for(self, auction: Auction) -> PriceAxis:
        axis = PriceAxis(auction, as_yield=self.axis_choice.currentIndex() == 1)
        self.axis_choice.setItemText(1, f"Show {axis.yield_name.lower()}s")
        self.axis_choice.setVisible(axis.has_yield)
        return axis

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.veil.resize(self.size())

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    @Slot()
    def redraw(self) -> None:
        if self.isVisible():
            self.refresh(afresh=True)

    @Slot()
    def _update(self) -> None:
        if self.isVisible():
            self.refresh(afresh=False)

    @Slot()
    def _start_afresh(self) -> None:
        book = self.document.book
        self.axis_choice.setCurrentIndex(1 if book and book.quoting.needs_days else 0)
