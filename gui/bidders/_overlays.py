"""The controls for what is laid over a bidder's plot."""

from itertools import cycle

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from core.drawing import colours
from core.study import AuctionResult
from core.study.plan import suited_methods
from core.study.settings import SPECS
from gui.bidders._plot import CHOICES, SHOWN_AT_FIRST
from gui.parts.form import Choice
from gui.parts.labels import button, tooltip
from gui.parts.layout import ROOM_IF_LEFT, holding, row
from gui.state.document import Document

# Apart from those of the layers.
_COLOURS = ("#A6761D", "#8E5BD0", "#E7298A", "#66A61E", colours.GREY)


class Overlays(QWidget):
    """A row of controls. The view places the button `show_more` apart from the rest."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._kept: list[str] = []
        self._bidder = ""
        self.show_more, menu = button("Show More"), QMenu(self)
        self.show_more.setMenu(menu)
        self.switches = {name: menu.addAction(name) for name in CHOICES}
        for name, switch in self.switches.items():
            switch.setCheckable(True)
            switch.setChecked(name in SHOWN_AT_FIRST)
            switch.toggled.connect(self.changed)
        self.methods = Choice(24)
        self.methods.setAccessibleName("A second method to overlay")
        self.keep, self.clear = QCheckBox("Keep this bidder on the plot"), button("Clear")
        self.keep.setToolTip(tooltip("It stays there while you look at other bidders."))
        self.respond = QCheckBox("Best response")
        self.respond.setToolTip(tooltip("The bid that would have done best against these rivals."))
        holding(row(self.methods, self.respond, self.keep, self.clear, ROOM_IF_LEFT), widget=self)

        self.methods.activated.connect(self.changed)
        self.respond.toggled.connect(self.changed)
        self.keep.clicked.connect(self._keep)
        self.clear.clicked.connect(self._clear)
        document.opened.connect(self._clear)

    @property
    def layers(self) -> frozenset[str]:
        return frozenset(name for name, switch in self.switches.items() if switch.isChecked())

    @property
    def method(self) -> str | None:
        return self.methods.currentData() or None

    def others(self, bidder: str) -> dict[str, str]:
        """The kept bidders besides this one, with their colours."""
        pairs = zip(self._kept, cycle(_COLOURS))
        return {name: colour for name, colour in pairs if name != bidder}

    def follow(self, result: AuctionResult, bidder: int) -> None:
        self._bidder = result.auction.bidders[bidder]
        self.keep.setChecked(self._bidder in self._kept)
        self.clear.setVisible(bool(self._kept))
        self.methods.setEnabled(result.values is not None)
        own = result.values.method if result.values else None
        offered = ["", *(each for each in suited_methods(result.auction) if each != own)]
        if offered != [self.methods.itemData(place) for place in range(self.methods.count())]:
            chosen, names = self.method, SPECS["method"].choices
            self.methods.clear()
            for each in offered:
                self.methods.addItem(
                    f"Overlay: {names[each]}" if each else "No second method", each
                )
            self.methods.setCurrentIndex(offered.index(chosen) if chosen in offered else 0)

    @Slot(bool)
    def _keep(self, is_kept: bool) -> None:
        self._kept = [name for name in self._kept if name != self._bidder]
        if is_kept:
            self._kept.append(self._bidder)
        self.changed.emit()

    @Slot()
    def _clear(self) -> None:
        self._kept = []
        self.changed.emit()
