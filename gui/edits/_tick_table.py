"""A table whose rows are ticked to be included."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QApplication

from gui.parts.table import DataTable, Index, TableModel


class _TickModel(TableModel):
    toggled = Signal(int)
    unticked: frozenset[int] = frozenset()

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = super().flags(index)
        return usual | Qt.ItemFlag.ItemIsUserCheckable if index.column() == 0 else usual

    def data(self, index: Index, role: int = 0) -> Any:
        is_out = self.order[index.row()] in self.unticked
        if role == Qt.ItemDataRole.CheckStateRole and index.column() == 0:
            return Qt.CheckState.Unchecked if is_out else Qt.CheckState.Checked
        if role == Qt.ItemDataRole.ForegroundRole and is_out:
            return QApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        self.toggled.emit(self.order[index.row()])
        return True


class TickTable(DataTable):
    """A table with a tick in each row. The space bar ticks or unticks all selected rows."""

    ticked = Signal()

    def __init__(self, name: str) -> None:
        self._ticks = _TickModel()
        super().__init__(name, self._ticks)
        self._ticks.toggled.connect(self._toggle)

    @property
    def unticked(self) -> frozenset[int]:
        return self._ticks.unticked

    def show_unticked(self, rows: Iterable[int]) -> None:
        self._ticks.unticked = frozenset(rows)
        self.viewport().update()

    def tick(self, rows: Iterable[int], *, is_ticked: bool) -> None:
        self.show_unticked(self.unticked - set(rows) if is_ticked else self.unticked | set(rows))
        self.ticked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.tick(self.selection, is_ticked=self.unticked.issuperset(self.selection))
        else:
            super().keyPressEvent(event)

    def _toggle(self, row: int) -> None:
        self.tick([row], is_ticked=row in self.unticked)
