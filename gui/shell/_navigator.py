"""The list of auctions, by security and year, and of their bidders."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, Signal, Slot
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from core.auction.spelling import exclusions
from core.display.timeline import outline
from core.errors import InputError
from core.study import AuctionResult
from gui.edits.dialog import EditsDialog
from gui.parts.dialogs import show_error
from gui.parts.labels import Banner, tooltip
from gui.parts.layout import column, holding
from gui.state.document import Document

_MOST_EXPANDED = 3_000
_AUCTION = Qt.ItemDataRole.UserRole


class Navigator(QWidget):
    bidder_picked = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._items: dict[str, QTreeWidgetItem] = {}
        self._headings: dict[tuple[str, ...], QTreeWidgetItem] = {}
        self.search = QLineEdit(placeholderText="Find auction or bidder", clearButtonEnabled=True)
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setAccessibleName("Auctions and bidders")
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setMinimumSectionSize(14)
        header.resizeSection(1, 14)
        self.tree.setIndentation(12)
        self.left_out = Banner("Edit…", stacked=True)
        holding(column(self.search, self.tree, self.left_out), (6, 6, 0, 0), self)
        self.edits: EditsDialog | None = None
        self.leave_out = QAction("Leave Out", self.tree)
        self.leave_out.setShortcut(QKeySequence.StandardKey.Delete)
        self.leave_out.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        edit = QAction("Groups and Exclusions…", self.tree)
        self.tree.addActions([self.leave_out, edit])
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        self.leave_out.triggered.connect(self._leave_out)
        edit.triggered.connect(self.open_edits)
        self.left_out.button.clicked.connect(self.open_edits)
        document.opened.connect(self._list_auctions)
        document.changed.connect(self._show_standing)
        document.selected.connect(self._follow)
        self.search.textChanged.connect(self._filter)
        self.tree.itemExpanded.connect(self._list_bidders)
        self.tree.currentItemChanged.connect(self._pick)

    def step(self, count: int) -> None:
        names = [name for name, item in self._items.items() if not item.isHidden()]
        if (current := self._document.auction) in names:
            self._document.select(names[min(max(names.index(current) + count, 0), len(names) - 1)])

    @Slot()
    def open_edits(self) -> None:
        if self.edits:
            self.edits.deleteLater()
        self.edits = EditsDialog(self, self._document)
        self.edits.open()

    @Slot()
    def _leave_out(self) -> None:
        document, item = self._document, self.tree.currentItem()
        if item is None or item in self._headings.values():
            return
        edits, name = document.project.scenario.edits, item.data(0, _AUCTION) or item.text(0)
        if item.data(0, _AUCTION):
            edits = replace(edits, excluded_auctions=edits.excluded_auctions | {name})
        else:
            real_name = document.coder.real_name(name)
            edits = replace(edits, excluded_bidders=edits.excluded_bidders | {real_name})
        try:
            document.edit(f"Leave Out {name}", document.project.revised(edits=edits))
        except InputError as error:
            show_error(self, str(error))

    @Slot()
    def _list_auctions(self) -> None:
        gone = exclusions(self._document.book) if self._document.book else ""
        self.left_out.say(f"Left out: {gone}." if gone else "")
        with QSignalBlocker(self.tree), QSignalBlocker(self.search):
            self.search.clear()
            self.tree.clear()
            self._items, self._headings = {}, {}
            book = self._document.book
            for headings, text, auction in outline(book.auctions) if book else ():
                item = self._items[auction.name] = QTreeWidgetItem(self._under(headings), [text])
                item.setData(0, _AUCTION, auction.name)
                item.setToolTip(0, tooltip(auction.name))
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
            self._fold()
        self._follow()

    def _under(self, headings: tuple[str, ...]) -> QTreeWidgetItem:
        if not headings:
            return self.tree.invisibleRootItem()
        if headings not in self._headings:
            item = QTreeWidgetItem(self._under(headings[:-1]), [headings[-1]])
            font = item.font(0)
            font.setBold(len(headings) == 1)
            item.setFont(0, font)
            item.setToolTip(0, tooltip(headings[-1]))
            self._headings[headings] = item
        return self._headings[headings]

    def _fold(self) -> None:
        """Closes the innermost headings, such as the years, and opens the others."""
        depth = max(map(len, self._headings), default=0)
        for headings, item in self._headings.items():
            item.setExpanded(len(headings) < depth)

    @Slot(QTreeWidgetItem)
    def _list_bidders(self, item: QTreeWidgetItem) -> None:
        """Lists an auction's bidders when it is opened: a large book has hundreds of thousands."""
        if item.childCount() == 0 and (name := item.data(0, _AUCTION)):
            for bidder in self._document.results[name].auction.bidders:
                QTreeWidgetItem(item, [bidder]).setToolTip(0, tooltip(bidder))

    @Slot()
    def _show_standing(self) -> None:
        for name, item in self._items.items():
            mark, meaning = self._standing(self._document.results[name])
            if item.text(1) != mark:
                item.setText(1, mark)
                item.setToolTip(1, tooltip(meaning))
                item.setTextAlignment(1, Qt.AlignmentFlag.AlignCenter)

    def _standing(self, result: AuctionResult) -> tuple[str, str]:
        if not self._document.is_settled(result):
            return "…", "Not finished"
        return ("", "") if result.comparison else ("!", " ".join(result.notes))

    @Slot()
    def _follow(self) -> None:
        if (item := self._items.get(self._document.auction)) is None:
            return
        current = self.tree.currentItem()
        if item.isExpanded() and current is not item:
            item = item.child(self._document.bidder) or item
        with QSignalBlocker(self.tree):
            self.tree.setCurrentItem(item)
            self.tree.scrollToItem(item)
        self._name_action(item)

    def _name_action(self, item: QTreeWidgetItem) -> None:
        what = "Auction" if item.data(0, _AUCTION) else "Bidder, in All Auctions"
        self.leave_out.setEnabled(item not in self._headings.values())
        self.leave_out.setText(f"Leave Out This {what}")

    @Slot(QTreeWidgetItem)
    def _pick(self, item: QTreeWidgetItem | None) -> None:
        if item is None:
            return
        self._name_action(item)
        if name := item.data(0, _AUCTION):
            self._document.select(name)
        elif (parent := item.parent()) and (name := parent.data(0, _AUCTION)):
            self._document.select(name, parent.indexOfChild(item))
            self.bidder_picked.emit()

    @Slot(str)
    def _filter(self, text: str) -> None:
        wanted, room = text.strip().casefold(), _MOST_EXPANDED
        for name, item in self._items.items():
            bidders = self._document.results[name].auction.bidders
            is_named = any(wanted in each.casefold() for each in (name, *_texts(item)))
            fits = [is_named or wanted in bidder.casefold() for bidder in bidders]
            item.setHidden(not any(fits))
            opens = not is_named and any(fits) and (room := room - len(bidders)) >= 0
            with QSignalBlocker(self.tree):
                if opens:
                    self._list_bidders(item)
                item.setExpanded(opens)
                for place in range(item.childCount()):
                    if child := item.child(place):
                        child.setHidden(not fits[place])
        for item in reversed(self._headings.values()):
            children = map(item.child, range(item.childCount()))
            item.setHidden(all(each.isHidden() for each in children if each))
            item.setExpanded(True)
        if not wanted:
            self._fold()
            self._follow()


def _texts(item: QTreeWidgetItem | None) -> list[str]:
    """An item's text, and those of the headings above it."""
    return [item.text(0), *_texts(item.parent())] if item else []
