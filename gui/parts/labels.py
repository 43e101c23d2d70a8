"""Text that stays text, and the ways the window marks a state."""

import html
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QGraphicsOpacityEffect,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from core.drawing.colours import BLUE, SKY

_MAIN_BUTTON = f"""
    QPushButton {{ background: {BLUE}; color: white; font-weight: bold; padding: 4px 12px;
                  border: 2px solid {BLUE}; border-radius: 4px; }}
    QPushButton:focus, QPushButton:hover {{ border-color: {SKY}; }}
    QPushButton:disabled {{ background: rgba(128, 128, 128, 60); color: gray;
                           border-color: transparent; }}
"""


class _Scaled(QLabel):
    """A label whose type stays `scale` times as large as its parent's."""

    def __init__(self, scale: float, text: str) -> None:
        super().__init__(text)
        self._scale = scale
        self._follow(self)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Polish and (parent := self.parentWidget()):
            parent.installEventFilter(self)
            self._follow(parent)
        return super().event(event)

    def eventFilter(self, parent: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FontChange and isinstance(parent, QWidget):
            self._follow(parent)
        return False

    def _follow(self, parent: QWidget) -> None:
        font = self.font()
        font.setPointSizeF(self._scale * parent.font().pointSizeF())
        self.setFont(font)


def label(
    text: str = "",
    *,
    scale: float = 1.0,
    bold: bool = False,
    wrap: bool = True,
    faint: bool = False,
) -> QLabel:
    result = (QLabel if scale == 1 else partial(_Scaled, scale))(text)
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setWordWrap(wrap)
    result.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    if wrap:
        # One very long name must not widen the window.
        result.setMinimumWidth(40)
    if faint:
        # Unlike a colour, this follows a change of theme.
        result.setGraphicsEffect(QGraphicsOpacityEffect(result, opacity=0.72))
    font = result.font()
    font.setBold(bold)
    result.setFont(font)
    return result


def say(widget: QLabel, text: str) -> None:
    """Sets a label's text, and hides the label if that is empty."""
    widget.setText(text)
    widget.setVisible(bool(text))


def tooltip(text: str) -> str:
    """Plain text as a tooltip, which Qt would read as HTML and wraps only if it is."""
    return f"<p>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """Users' text for a menu or a button, where an ampersand would mark a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def elided(widget: QWidget, text: str, width: int) -> str:
    return widget.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, width)


def button(text: str, *, is_main: bool = False) -> QPushButton:
    """A button that does not take over a dialog's Enter key. A page's main button stands out."""
    result = QPushButton(text, autoDefault=False)
    if is_main:
        result.setStyleSheet(_MAIN_BUTTON)
    return result


class Banner(QWidget):
    """A tinted message, hidden while it has none."""

    def __init__(self, action: str = "", *, stacked: bool = False) -> None:
        super().__init__()
        self.text, self.button = label(), button(action)
        layout = QVBoxLayout(self) if stacked else QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 4)
        layout.addWidget(self.text, 1)
        layout.addWidget(self.button)
        self.say("")

    def say(self, text: str, *, offer: bool = True) -> None:
        self.text.setText(text)
        self.button.setVisible(offer and bool(self.button.text()))
        self.setHidden(not text)

    def paintEvent(self, event: QPaintEvent) -> None:
        # A style sheet would stop the text from following a change to dark colours.
        QPainter(self).fillRect(self.rect(), QColor(230, 159, 0, 45))


class Veil(QWidget):
    """Greys out its parent while that shows results of earlier settings."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        parent.installEventFilter(self)

    def eventFilter(self, parent: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self.resize(event.size())
        return False

    def cover(self, is_stale: bool) -> None:
        self.setVisible(is_stale)
        self.raise_()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, colour = QPainter(self), self.palette().color(QPalette.ColorRole.Window)
        colour.setAlpha(195)
        painter.fillRect(self.rect(), colour)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.5)
        painter.setFont(font)
        painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Out of date")
