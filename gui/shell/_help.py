"""The manual, in a window of its own."""

import re
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QUrl, Slot
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextLength, QTextTable
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from resources import MANUAL

_PAGES = (
    *(
        "tutorial",
        "glossary",
        "importing",
        "yields",
        "forecast",
        "policies",
        "deciding",
        "weekly",
        "bonds",
        "refreshing",
        "bidding-alike",
        "results",
        "equilibrium",
        "hybrid-format",
        "projects",
        "reports",
        "diagnostics",
    ),
    *(
        "forecast-method",
        "forecast-model",
        "methods",
        "papers",
        "notation",
        "accuracy",
        "speed",
        "commands",
        "python",
        "worked-example",
    ),
    *("installing", "project-format"),
)
_IMAGE_WIDTH = 700


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are scaled here, since Qt would neither fit nor smooth them."""
        image, ratio = QImage(str(MANUAL / QUrl(name).path())), self.devicePixelRatioF()
        if image.isNull():
            return None
        width = round(min(image.width(), _IMAGE_WIDTH) * ratio)
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Stopout Help")
        self._texts = {page: (MANUAL / f"{page}.md").read_text(encoding="utf-8") for page in _PAGES}
        self.search = QLineEdit(placeholderText="Find in the manual", clearButtonEnabled=True)
        self.pages, self.text = QListWidget(), _Browser(openLinks=False)
        self.pages.setAccessibleName("Pages")
        self.pages.setSpacing(2)
        self.pages.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        left = QVBoxLayout()
        for widget in (self.search, self.pages):
            widget.setFixedWidth(self.pages.sizeHintForColumn(0) + 20)
            left.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.addLayout(left)
        layout.addWidget(self.text, 1)
        self.resize(1000, min(self.screen().availableSize().height() - 60, 800))

        self.pages.currentRowChanged.connect(self._turn)
        self.text.anchorClicked.connect(self._follow)
        self.search.returnPressed.connect(self._find_next)

    def show_page(self, page: str, heading: str = "") -> None:
        with QSignalBlocker(self.pages):
            self.pages.setCurrentRow(_PAGES.index(page))
        self.text.setMarkdown(self._texts[page])
        _space_out(self.text.document())
        block = self.text.document().begin()
        while heading and block.isValid():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == heading:
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(round(top))
            block = block.next()

    @Slot(int)
    def _turn(self, row: int) -> None:
        self.show_page(_PAGES[row])

    @Slot(QUrl)
    def _follow(self, link: QUrl) -> None:
        page = link.path().removesuffix(".md") or _PAGES[self.pages.currentRow()]
        if page in _PAGES:
            self.show_page(page, link.fragment())

    @Slot()
    def _find_next(self) -> None:
        wanted, start = self.search.text(), self.pages.currentRow()
        if not wanted or self.text.find(wanted):
            return
        for page in (*_PAGES[start + 1 :], *_PAGES[: start + 1]):
            if wanted.casefold() in self._texts[page].casefold():
                self.show_page(page)
                if self.text.find(wanted):
                    return


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _space_out(document: QTextDocument) -> None:
    document.setDocumentMargin(16)
    block = document.begin()
    while block.isValid():
        if (format := block.blockFormat()).headingLevel():
            format.setTopMargin(16)
            format.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(format)
        block = block.next()
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            looks = frame.format()
            looks.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
            looks.setBottomMargin(8)
            frame.setFormat(looks)
