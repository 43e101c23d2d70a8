"""What the views of a document have in common."""

from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from core.auction import Auction, Quoting
from core.drawing.axis import PriceAxis
from gui.parts.form import Choice
from gui.parts.labels import Veil
from gui.state.document import Document
from gui.state.jobs import holding_workers


class View(QWidget):
    """A page of the workspace that shows the document, and draws only while it can be seen."""

    help_page = "guide/start", "find-your-way-around"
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
        document.opened.connect(self.start_afresh)
        document.changed.connect(self._update)
        document.selected.connect(self._update)

    def refresh(self, *, afresh: bool) -> None:
        """Shows the document. With `afresh` it redraws everything, and undoes the user's zoom."""
        raise NotImplementedError

    @Slot()
    def start_afresh(self) -> None:
        """Forgets the last bids. It is called on a new view, and whenever other bids are opened."""
        if (book := self.document.book) and book.quoting != self._quoting:
            self._quoting = book.quoting
            self.axis_choice.setCurrentIndex(int(book.auctions[-1].scale.is_read_in_yield))

    def cancel(self) -> None:
        """Stops any work of the view's own."""

    def axis_for(self, auction: Auction) -> PriceAxis:
        axis = PriceAxis(auction, as_yield=self.axis_choice.currentIndex() == 1)
        self.axis_choice.setItemText(1, f"Show {axis.yield_name.lower()}s")
        self.axis_choice.setVisible(axis.has_yield)
        return axis

    def showEvent(self, event: QShowEvent) -> None:
        with holding_workers():
            self._update()

    @Slot()
    def redraw(self) -> None:
        if self.isVisible() and self.document.result:
            self.refresh(afresh=True)

    @Slot()
    def _update(self) -> None:
        if self.isVisible() and self.document.result:
            self.refresh(afresh=False)
