"""A sheet's real cells, coloured by what the import makes of them."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QFont

from core.drawing import colours
from core.importing.columns import NOT_USED, TableColumn
from core.importing.layout.tables import SheetTable
from core.importing.sheet import Sheet, cell_text, column_letter
from core.importing.words.headers import ROLES
from gui.parts.labels import tooltip
from gui.parts.painting import tint
from gui.parts.table import ROOT, Index
from gui.wizard._draft import Draft

_ROLE_COLOURS = {
    "auction": "#CC79A7",
    "date": "#CC79A7",
    "split": "#CC79A7",
    "bidder": colours.SKY,
    "price": colours.GREEN,
    "quantity": "#F0E442",
    "supply": colours.BLUE,
}
_ROWS_MEASURED = 2_000


def role_colour(role: str) -> QColor:
    return tint(_ROLE_COLOURS.get(role, colours.GREY), 0.22)


class GridModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.sheet = Sheet(file="")
        self.table: SheetTable | None = None
        self.roles: dict[int, str] = {}
        self._width = 0
        self._reasons: dict[int | None, str] = {}
        self._marks: dict[tuple[int | None, int | None], tuple[QColor, str]] = {}

    def show_sheet(self, sheet: Sheet, draft: Draft) -> None:
        self.beginResetModel()
        self.sheet, self.table = sheet, draft.table_of(sheet)
        columns = self.table.columns if self.table else {}
        self.roles = {column: role for role, own in reversed(columns.items()) for column in own}
        reading, here = draft.reading, (sheet.file, sheet.name)
        left_out = reading.left_out if reading else ()
        self._reasons = {p.row: why for p, why in left_out if p[:2] == here and p.column is None}
        self._marks = {}
        for finding in reversed(reading.findings if reading else ()):
            if (place := finding.place) and place[:2] == here and place.column is not None:
                colour = colours.RED if finding.stops else colours.ORANGE
                if finding.severity != "note" or finding.kind == "corrections":
                    self._marks[place.row, place.column] = tint(colour, 0.6), finding.message
        marked = (column + 1 for _, column in self._marks if column is not None)
        self._width = max([*map(len, sheet.rows[:_ROWS_MEASURED]), *marked], default=0)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1)
        use = TableColumn(self.table, section).use if self.table else NOT_USED
        use = ROLES.get(self.roles.get(section, ""), "–" if use == NOT_USED else use)
        return f"{column_letter(section)}\n{use}"

    def data(self, index: Index, role: int = 0) -> Any:
        row, column = index.row(), index.column()
        cell, mark = self.sheet.cell(row, column), self._marks.get((row, column))
        is_header = self.table is not None and row in self.table.header_rows
        is_left_out = row in self._reasons and not is_header
        if role == Qt.ItemDataRole.DisplayRole:
            return cell_text(cell)
        if role == Qt.ItemDataRole.BackgroundRole:
            is_used = column in self.roles and not is_left_out
            return mark[0] if mark else role_colour(self.roles[column]) if is_used else None
        if role == Qt.ItemDataRole.ForegroundRole and is_left_out:
            return tint(opacity=0.55)
        if role == Qt.ItemDataRole.FontRole and (is_header or is_left_out):
            font = QFont()
            font.setBold(is_header)
            font.setItalic(is_left_out)
            return font
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(
                mark[1] if mark else f"Not a bid: {self._reasons[row]}" if is_left_out else ""
            )
        if role == Qt.ItemDataRole.TextAlignmentRole and isinstance(cell, int | float):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None
