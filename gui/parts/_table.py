"""A table that sorts, and copies into a spreadsheet."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QLocale,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
    Slot,
)
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QTableView

from core.storage._csv import csv_text
from gui.parts._labels import tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
CAP_FOOTNOTE = "Figures marked * rest on the value cap."
_PADDING = 12
# Keeps text clear of the right-aligned number before it.
_INDENT = "  "


class Column(NamedTuple):
    """A column without `spell` holds text."""

    title: str
    spell: Callable[[float], str] | None = None
    help: str = ""


class Marked(float):
    """A figure that rests on the value cap."""


class Explained(str):
    """Text with a tooltip of its own."""

    help: str

    def __new__(cls, text: str, help: str) -> "Explained":
        result = super().__new__(cls, text)
        result.help = help
        return result


def marked(value: float, rests_on_cap: bool) -> float:
    return Marked(value) if rests_on_cap and math.isfinite(value) else float(value)


def without_empty_columns(
    columns: Sequence[Column], rows: Sequence[Sequence[Any]]
) -> tuple[list[Column], list[list[Any]]]:
    kept = [
        i for i in range(len(columns)) if any(not _is_missing(r[i]) and r[i] != "" for r in rows)
    ]
    return [columns[i] for i in kept], [[row[i] for i in kept] for row in rows]


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Sequence[Any]] = ()
        self.order: list[int] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            column = self.columns[section]
            if role == Qt.ItemDataRole.DisplayRole:
                return column.title if column.spell else _INDENT + column.title
            if role == Qt.ItemDataRole.ToolTipRole:
                return tooltip(column.help)
            if role == Qt.ItemDataRole.TextAlignmentRole:
                return _alignment(column)
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        column, value = (
            self.columns[index.column()],
            self.rows[self.order[index.row()]][index.column()],
        )
        if role == Qt.ItemDataRole.DisplayRole:
            return (
                column.spell(value) + "*" * isinstance(value, Marked)
                if column.spell
                else _INDENT + value
            )
        if role == Qt.ItemDataRole.ToolTipRole:
            if isinstance(value, Marked):
                return "Rests on the value cap"
            is_long = isinstance(value, str) and len(value) > 30
            return (
                tooltip(getattr(value, "help", value * is_long)) if isinstance(value, str) else None
            )
        return _alignment(column) if role == Qt.ItemDataRole.TextAlignmentRole else None


def _alignment(column: Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column.spell else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class DataTable(QTableView):
    """Rows are known by their place in what was given, however they are sorted."""

    picked = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._model, self._is_quiet = _Model(self), False
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(40)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        self.selectionModel().currentRowChanged.connect(self._tell)

        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy, copy_all = QAction("Copy", self), QAction("Copy Table", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy_selection)
        copy_all.triggered.connect(self.copy_all)
        self.addActions([copy, copy_all])

    @property
    def columns(self) -> Sequence[Column]:
        return self._model.columns

    @property
    def rows(self) -> Sequence[Sequence[Any]]:
        return self._model.rows

    @property
    def current(self) -> int | None:
        index = self.currentIndex()
        return self._model.order[index.row()] if index.isValid() else None

    def show_rows(self, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> None:
        """Keeps the sorting, and the place in a table of the same length."""
        model, header = self._model, self.horizontalHeader()
        current = self.current if len(rows) == len(model.rows) else None
        scrolled, by = self.verticalScrollBar().value(), header.sortIndicatorSection()
        order = list(range(len(rows)))
        if 0 <= by < len(columns):
            known = [row for row in order if not _is_missing(rows[row][by])]
            backwards = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            known.sort(key=lambda row: rows[row][by], reverse=backwards)
            order = known + [row for row in order if _is_missing(rows[row][by])]
        header.setStretchLastSection(bool(columns) and columns[-1].spell is None)
        header.setSortIndicatorShown(by >= 0)
        model.beginResetModel()
        model.columns, model.rows, model.order = columns, rows, order
        model.endResetModel()
        for column in range(len(columns)):
            fitting = max(self.sizeHintForColumn(column), header.sectionSizeHint(column))
            self.setColumnWidth(column, fitting + _PADDING)
        if current is not None:
            self.pick(current)
            self.verticalScrollBar().setValue(scrolled)

    def clear(self) -> None:
        """Also of its sorting, ready for other columns."""
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.show_rows((), ())

    def fit_height(self) -> None:
        """Just tall enough for all its rows."""
        frame = 2 * self.frameWidth() + self.horizontalHeader().sizeHint().height()
        is_wide = self.horizontalHeader().length() > self.width() - 2 * self.frameWidth()
        bar = self.horizontalScrollBar().sizeHint().height() * is_wide
        self.setFixedHeight(frame + bar + self.verticalHeader().length())

    def pick(self, row: int) -> None:
        if row != self.current:
            self._is_quiet = True
            self.setCurrentIndex(self._model.index(self._model.order.index(row), 0))
            self._is_quiet = False

    @Slot()
    def copy_selection(self) -> None:
        self._copy(sorted(index.row() for index in self.selectionModel().selectedRows()))

    @Slot()
    def copy_all(self) -> None:
        self._copy(range(len(self._model.order)))

    def _copy(self, shown_rows: Sequence[int]) -> None:
        """With every digit, and the decimal mark that this computer's spreadsheet expects."""
        model = self._model
        titles = [column.title for column in model.columns]
        rows = [titles, *(model.rows[model.order[row]] for row in shown_rows)]
        mark = QLocale.system().decimalPoint()
        text = csv_text(rows, for_spreadsheet=True, separator="\t", decimal_mark=mark)
        QGuiApplication.clipboard().setText(text)

    @Slot()
    def _sort(self) -> None:
        self.show_rows(self._model.columns, self._model.rows)

    @Slot()
    def _tell(self) -> None:
        if not self._is_quiet and self.current is not None:
            self.picked.emit(self.current)


def _is_missing(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)
