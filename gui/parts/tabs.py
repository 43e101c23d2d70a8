"""Tabs that are plain words, with a line under the one in front."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QTabBar, QTabWidget

from gui.parts.painting import tint

_SIDE, _ABOVE, _LINE = 14, 7, 3


class TabBar(QTabBar):
    def __init__(self) -> None:
        super().__init__(expanding=False, drawBase=False)

    def tabSizeHint(self, index: int) -> QSize:
        text = self.fontMetrics().size(0, self.tabText(index))
        return QSize(text.width() + 2 * _SIDE, text.height() + 2 * _ABOVE)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, palette = QPainter(self), self.palette()
        ink, accent = map(palette.color, (QPalette.ColorRole.WindowText, QPalette.ColorRole.Link))
        for index in range(self.count()):
            box, is_in_front = self.tabRect(index), index == self.currentIndex()
            if is_in_front:
                if self.hasFocus():
                    painter.fillRect(box, tint(accent, 0.1))
                painter.fillRect(box.adjusted(_SIDE, box.height() - _LINE, -_SIDE, 0), accent)
            painter.setPen(accent if is_in_front else tint(ink, 0.75))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.tabText(index))


class Tabs(QTabWidget):
    def __init__(self, *, is_main: bool = False) -> None:
        super().__init__(documentMode=True)
        self.setTabBar(bar := TabBar())
        if is_main:
            font = bar.font()
            font.setBold(True)
            font.setPointSizeF(1.1 * font.pointSizeF())
            bar.setFont(font)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (bar := self.tabBar()).isVisible():
            rule = tint(self.palette().color(QPalette.ColorRole.WindowText), 0.15)
            QPainter(self).fillRect(0, bar.geometry().bottom(), self.width(), 1, rule)
