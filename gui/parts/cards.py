"""Panels that set a page's parts off from its ground, in either theme."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from gui.parts.labels import label
from gui.parts.painting import tint

GAP = 8
"""The pixels between two cards."""
_RADIUS = 6
_USUAL_LETTERS = 16
"""A longer figure gets a wider card, so as to stay on one line."""


class Card(QWidget):
    """A framed panel. Contents go into `column`, and buttons beside the title into `heading`."""

    def __init__(self, title: str = "", scale: float = 1.0) -> None:
        super().__init__()
        self.title, self.heading = label(title, scale=scale, bold=True), QHBoxLayout()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(12, 6, 12, 7)
        self.column.setSpacing(4)
        self.heading.addWidget(self.title, 1)
        self.column.addLayout(self.heading)

    def paintEvent(self, event: QPaintEvent) -> None:
        # A style sheet would stop what it holds from following a change of theme.
        painter, palette = QPainter(self), self.palette()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(tint(palette.color(QPalette.ColorRole.Text), 0.13))
        painter.setBrush(palette.color(QPalette.ColorRole.Base))
        frame = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        painter.drawRoundedRect(frame, _RADIUS, _RADIUS)


class _KeyFigure(Card):
    def __init__(self) -> None:
        super().__init__(scale=1.6)
        self.title.setForegroundRole(QPalette.ColorRole.Link)
        self.meaning: QLabel = label(faint=True)
        self.meaning.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.column.setSpacing(0)
        self.column.addWidget(self.meaning, 1)


class KeyFigures(QWidget):
    """A row of figures in large type, each above what it is, as in the memo."""

    def __init__(self) -> None:
        super().__init__()
        self.figures: list[tuple[str, str]] = []
        self._cards: list[_KeyFigure] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(GAP)

    def show_figures(self, figures: Sequence[tuple[str, str]]) -> None:
        self.figures = list(figures)
        while len(self._cards) < len(figures):
            self._cards.append(_KeyFigure())
            self._row.addWidget(self._cards[-1], 1)
        for place, card in enumerate(self._cards):
            card.setVisible(place < len(figures))
        for card, (figure, meaning) in zip(self._cards, figures, strict=False):
            card.title.setText(figure)
            card.meaning.setText(meaning)
            self._row.setStretchFactor(card, max(len(figure), _USUAL_LETTERS))
