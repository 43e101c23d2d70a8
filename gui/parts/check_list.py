"""Checks, one under the other, each with its mark."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QVBoxLayout, QWidget

from core.display.checks import by_subject
from core.display.remedies import Check, Remedy
from core.drawing import colours
from gui.parts.labels import button, label, literal

_TOP = Qt.AlignmentFlag.AlignTop


class CheckList(QWidget):
    """With `in_full`, checks are grouped by subject, and each has a button for its remedy."""

    remedy_picked = Signal(object)

    def __init__(self, *, in_full: bool = False) -> None:
        super().__init__()
        self._in_full, self._rows = in_full, QWidget()
        self.checks: list[Check] = []
        self.buttons: dict[QPushButton, Remedy] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self._rows)
        self._layout.addStretch(1)

    def show_checks(self, checks: Sequence[Check]) -> None:
        if list(checks) == self.checks:
            return
        old, self._rows, self.checks, self.buttons = self._rows, QWidget(), list(checks), {}
        grid = QGridLayout(self._rows)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(14 if self._in_full else 6)
        for heading, own in (by_subject(checks) if self._in_full else {"": checks}).items():
            if heading:
                title = label(heading, scale=1.1, bold=True)
                title.setContentsMargins(0, 10, 0, 2)
                grid.addWidget(title, grid.rowCount(), 0, 1, 3)
            for check in own:
                self._add(grid, check)
        self._layout.replaceWidget(old, self._rows)
        old.hide()
        old.deleteLater()

    def _add(self, grid: QGridLayout, check: Check) -> None:
        row, words = grid.rowCount(), f"  {check.standing}" * self._in_full
        mark = label(check.mark + words, bold=self._in_full, wrap=False)
        mark.setAccessibleName(check.standing)
        colour = colours.RED if check.is_serious else colours.AMBER
        palette = mark.palette()
        palette.setColor(mark.foregroundRole(), colours.GREEN if check.is_reassuring else colour)
        mark.setPalette(palette)
        text = label(check.text)
        text.setAlignment(_TOP)
        grid.addWidget(mark, row, 0, _TOP)
        grid.addWidget(text, row, 1)
        if not self._in_full:
            return
        if check.remedy:
            self.buttons[own := button(literal(check.remedy.label))] = check.remedy
            own.clicked.connect(self._pick)
            grid.addWidget(own, row, 2, _TOP)
        line = QFrame()
        line.setStyleSheet("background: rgba(128, 128, 128, 50)")
        line.setFixedHeight(1)
        grid.addWidget(line, row + 1, 0, 1, 3)

    @Slot()
    def _pick(self) -> None:
        self.remedy_picked.emit(next(r for own, r in self.buttons.items() if own is self.sender()))
