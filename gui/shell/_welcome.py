"""The first page: ways to begin, and the recent projects."""

from collections.abc import Mapping

from PySide6.QtCore import QPoint, Qt, Signal, Slot
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import (
    QCommandLinkButton,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from core.drawing.colours import BLUE
from core.simulation import DESIGNS
from gui.parts.cards import GAP, Card
from gui.parts.labels import label, tooltip
from gui.projects.recent import recent_projects
from resources import FIRST_SAMPLE, ICON

_SHARES, _LEAST_WIDTH, _TITLE_SCALE = (12, 14, 9), 300, 1.2
_MOST_FOR_A_SHARE = 38
_PITCH = "What were the bids really worth, and would another auction format have raised more?"
_WAYS = {
    "Import Bids": "From Excel, OpenDocument, CSV or Stata files, as they are. Or drop them here.",
    "Open Project": "A project that was saved, with its bids, settings and results.",
    "Paste Bids": "From cells copied in a spreadsheet, with their header row.",
    "Save a Template": "A workbook to fill in, if you are starting from nothing.",
    "Tutorial": "From a bid book to a memo for your director, in ten minutes.",
}


def _chevron() -> QIcon:
    picture = QPixmap(64, 64)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(BLUE), 8))
        painter.drawPolyline([QPoint(24, 14), QPoint(42, 32), QPoint(24, 50)])
    return QIcon(picture)


class WelcomePage(QWidget):
    project_picked = Signal(str)

    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        icon, names = QLabel(), QVBoxLayout()
        icon.setPixmap(QIcon(str(ICON)).pixmap(72))
        names.setSpacing(0)
        names.addWidget(label("Stopout", scale=2.6, bold=True))
        names.addWidget(label(_PITCH, scale=1.2))
        top = QHBoxLayout()
        top.setSpacing(16)
        top.addWidget(icon)
        top.addLayout(names, 1)

        self.buttons: dict[str, QCommandLinkButton] = {}
        described = {design.title: design.description for design in DESIGNS.values()}
        self.recent, recent = QListWidget(), Card("Recent projects", _TITLE_SCALE)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setAccessibleName("Recent projects")
        self.recent.setFrameShape(QListWidget.Shape.NoFrame)
        self.recent.setSpacing(3)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(self._pick)
        self._listed: object = None
        recent.column.addWidget(self.recent)

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 8, 0, 8)
        grid.setVerticalSpacing(18)
        grid.setHorizontalSpacing(GAP + 4)
        grid.addLayout(top, 1, 1, 1, 3)
        cards = (
            self._card("Your own bids", _WAYS, actions),
            self._card("Samples, with their true values", described, actions),
            recent,
        )
        for column, (card, share) in enumerate(zip(cards, _SHARES, strict=True), 1):
            card.setMaximumWidth(share * _MOST_FOR_A_SHARE)
            grid.addWidget(card, 2, column)
            grid.setColumnStretch(column, share)
        promise = label("Your bids stay on this computer: Stopout never uses the network.")
        grid.addWidget(promise, 3, 1, 1, 3)
        for row, column in ((0, 0), (4, 4)):
            grid.setRowStretch(row, 1)
            grid.setColumnStretch(column, 1)

    def list_recent(self) -> None:
        if (paths := recent_projects()) == self._listed:
            return
        self._listed = paths
        self.recent.clear()
        for path in paths:
            item = QListWidgetItem(f"{path.stem}\n{path.parent}", self.recent)
            item.setToolTip(tooltip(str(path)))
            item.setData(Qt.ItemDataRole.UserRole, str(path))
        if not paths:
            empty = QListWidgetItem("Projects that you save are listed here.", self.recent)
            empty.setFlags(Qt.ItemFlag.NoItemFlags)

    def _card(self, title: str, ways: Mapping[str, str], actions: Mapping[str, QAction]) -> Card:
        card = Card(title, _TITLE_SCALE)
        for name, description in ways.items():
            choice = self.buttons[name] = QCommandLinkButton(name, description)
            choice.setIcon(QIcon(str(ICON)) if name == DESIGNS[FIRST_SAMPLE].title else _chevron())
            choice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            choice.setMinimumWidth(_LEAST_WIDTH)
            choice.setFixedHeight(5 * self.fontMetrics().height())
            choice.clicked.connect(actions[name].trigger)
            card.column.addWidget(choice, 1)
        card.setMinimumHeight(card.minimumSizeHint().height())
        return card

    @Slot(QListWidgetItem)
    def _pick(self, item: QListWidgetItem) -> None:
        self.project_picked.emit(item.data(Qt.ItemDataRole.UserRole))
