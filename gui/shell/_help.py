"""The manual, in a window of its own. A page is named by its path, such as "guide/start"."""

import posixpath
import re
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QUrl, Slot
from PySide6.QtGui import QImage, QKeySequence, QTextCursor, QTextDocument, QTextLength, QTextTable
from PySide6.QtWidgets import (
    QLineEdit,
    QPushButton,
    QTextBrowser,
    QToolTip,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gui.parts.layout import column, row
from resources import MANUAL

_CONTENTS = "README"
_IMAGE_WIDTH = 720


def contents() -> dict[str, dict[str, str]]:
    """The manual's parts in the order of its contents page, each with its pages' titles."""
    _, *parts = _text_of(_CONTENTS).split("\n## ")
    return {
        part.partition("\n")[0]: {
            page: title for title, page in re.findall(r"^\| \[(.+?)\]\((.+?)\.md\)", part, re.M)
        }
        for part in parts
    }


class _Browser(QTextBrowser):
    page = _CONTENTS

    def resolve(self, link: QUrl) -> str:
        """The path in the manual to which a link on the page shown leads."""
        return posixpath.normpath(posixpath.join(posixpath.dirname(self.page), link.path()))

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are scaled here, since Qt would neither fit nor smooth them."""
        image, ratio = QImage(str(MANUAL / self.resolve(QUrl(name)))), self.devicePixelRatioF()
        if image.isNull():
            return None
        width = round(min(image.width(), _IMAGE_WIDTH) * ratio)
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image

    def go_to(self, heading: str) -> None:
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == heading:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.scroll_to(round(top))
                return
            block = block.next()

    def scroll_to(self, place: int) -> None:
        # Qt lays a long page out bit by bit, and cannot scroll to what it has not yet reached.
        self.document().documentLayout().blockBoundingRect(self.document().lastBlock())
        self.verticalScrollBar().setValue(place)


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Stopout Help")
        self.search = QLineEdit(placeholderText="Find in the manual", clearButtonEnabled=True)
        self.back = QPushButton("Back")
        self.back.setEnabled(False)
        self.back.setShortcut(QKeySequence(QKeySequence.StandardKey.Back))
        self.pages = QTreeWidget()
        self.pages.setHeaderHidden(True)
        self.pages.setRootIsDecorated(False)
        self.pages.setItemsExpandable(False)
        self.pages.setAccessibleName("Pages")
        self.text = _Browser(openLinks=False)
        self._items: dict[str, QTreeWidgetItem] = {}
        self._trail: list[tuple[str, int]] = []
        """Each page that a link was followed from, and how far it was scrolled."""
        self._list_pages()

        self.setLayout(row(column(row((self.search, 1), self.back), self.pages), (self.text, 1)))
        self.resize(1080, min(self.screen().availableSize().height() - 60, 800))

        self.pages.currentItemChanged.connect(self._turn)
        self.text.anchorClicked.connect(self._follow)
        self.back.clicked.connect(self._go_back)
        self.search.returnPressed.connect(self._find_next)

    def show_page(self, page: str, heading: str = "") -> None:
        with QSignalBlocker(self.pages):
            self.pages.setCurrentItem(self._items[page])
        self._show(page, heading)

    def _show(self, page: str, heading: str) -> None:
        self.text.page = page
        self.text.setMarkdown(_text_of(page))
        _space_out(self.text.document())
        self.text.go_to(heading)

    def _list_pages(self) -> None:
        groups, bold = [], self.pages.font()
        bold.setBold(True)
        for part, titles in contents().items():
            groups.append(group := QTreeWidgetItem(self.pages, [part]))
            group.setFont(0, bold)
            for page, title in titles.items():
                self._items[page] = QTreeWidgetItem(group, [title])
        self._items[_CONTENTS] = QTreeWidgetItem(["Contents"])
        self.pages.insertTopLevelItem(0, self._items[_CONTENTS])
        self.pages.expandAll()
        size = QSize(0, self.pages.fontMetrics().height() + 8)
        for item in (*self._items.values(), *groups):
            item.setSizeHint(0, size)

    @Slot(QTreeWidgetItem)
    def _turn(self, item: QTreeWidgetItem) -> None:
        """A part's name leads to its place in the contents."""
        if page := next((page for page, own in self._items.items() if own is item), None):
            self._show(page, "")
        else:
            self._show(_CONTENTS, _anchor(item.text(0)))

    @Slot(QUrl)
    def _follow(self, link: QUrl) -> None:
        path = self.text.resolve(link) if link.path() else self.text.page
        self._trail.append((self.text.page, self.text.verticalScrollBar().value()))
        self.back.setEnabled(True)
        if (page := path.removesuffix(".md")) in self._items:
            self.show_page(page, link.fragment())
        else:
            # One of the importer's lists of words.
            self.text.setMarkdown(f"```\n{(MANUAL / path).read_text(encoding='utf-8')}\n```")

    @Slot()
    def _go_back(self) -> None:
        page, place = self._trail.pop()
        self.back.setEnabled(bool(self._trail))
        self.show_page(page)
        self.text.scroll_to(place)

    @Slot()
    def _find_next(self) -> None:
        wanted, pages = self.search.text(), list(self._items)
        if not wanted or self.text.find(wanted):
            return
        after = pages.index(self.text.page) + 1
        for page in (*pages[after:], *pages[:after]):
            document = QTextDocument()
            document.setMarkdown(_text_of(page))
            if not document.find(wanted).isNull():
                self.show_page(page)
                self.text.find(wanted)
                return
        corner = self.search.mapToGlobal(self.search.rect().bottomLeft())
        QToolTip.showText(corner, "That is not in the manual.", self.search)


def _text_of(page: str) -> str:
    return (MANUAL / f"{page}.md").read_text(encoding="utf-8")


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _space_out(document: QTextDocument) -> None:
    document.setDocumentMargin(16)
    block = document.begin()
    while block.isValid():
        if (format := block.blockFormat()).headingLevel():
            format.setTopMargin(16)
            format.setBottomMargin(6)
        format.setNonBreakableLines(False)
        QTextCursor(block).setBlockFormat(format)
        block = block.next()
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            looks = frame.format()
            # At the full width, rounding brings a scroll bar for one pixel.
            looks.setWidth(QTextLength(QTextLength.Type.PercentageLength, 99))
            looks.setTopMargin(8)
            looks.setBottomMargin(8)
            frame.setFormat(looks)
