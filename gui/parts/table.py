"""A table that sorts, and copies into a spreadsheet."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QLocale,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
    Slot,
)
from PySide6.QtGui import QAction, QFont, QGuiApplication, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from core.display.table import Column, Rows, is_missing, rests_on_cap, with_ends_apart
from core.storage.csv import csv_text
from gui.parts.labels import tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_PADDING = 12
_WIDEST = 380
# Keeps text clear of the right-aligned number before it.
_INDENT = "  "
_ROWS_MEASURED = 200
# Qt asks a cell for many roles, and looking up PySide's enums each time is slow.
_TEXT, _TIP = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.ToolTipRole)
_ALIGNMENT, _FONT = int(Qt.ItemDataRole.TextAlignmentRole), int(Qt.ItemDataRole.FontRole)
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter
    for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Sequence[Any]] = ()
        self.order: list[int] = []
        self.wrapped: Column | None = None
        """The column whose text wraps. It has no indent, which only a first line would get."""
        self.has_units_below = False
        self._italic = QFont()
        self._italic.setItalic(True)

    def take(
        self, columns: Sequence[Column], rows: Sequence[Sequence[Any]], order: list[int]
    ) -> None:
        """Replaces the contents. Other figures in the same places need no new layout."""
        titles, earlier = ([each.title for each in own] for own in (columns, self.columns))
        if order and (order, titles) == (self.order, earlier):
            self.columns, self.rows = columns, rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(columns) - 1))
        else:
            self.beginResetModel()
            self.columns, self.rows, self.order = columns, rows, order
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            column = self.columns[section]
            if role == _TEXT:
                title = column.title.replace(" (", "\n(") if self.has_units_below else column.title
                return title if column.spell else _INDENT + title
            if role == _TIP:
                return tooltip(column.help)
            if role == _ALIGNMENT:
                return _alignment(column)
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (_TEXT, _TIP, _ALIGNMENT, _FONT):
            return None
        column, value = (
            self.columns[index.column()],
            self.rows[self.order[index.row()]][index.column()],
        )
        if role == _TEXT:
            return column.text(value) if column is self.wrapped else _text(column, value)
        if role == _FONT:
            return self._italic if rests_on_cap(value) else None
        if role == _TIP:
            if rests_on_cap(value):
                return "Rests on the value cap"
            is_long = isinstance(value, str) and len(value) > 30
            return (
                tooltip(getattr(value, "help", value if is_long else ""))
                if isinstance(value, str)
                else None
            )
        return _alignment(column)


def _alignment(column: Column) -> Qt.AlignmentFlag:
    return _RIGHT if column.spell else _LEFT


def _text(column: Column, value: object) -> str:
    return (_INDENT if column.spell is None else "") + column.text(value)


def _sort_key(value: Any) -> Any:
    return value[:2] if isinstance(value, tuple) else (value,)


class DataTable(QTableView):
    """A row's number is its place in what `show_rows` was given, however the user sorts them."""

    picked = Signal(int)

    def __init__(self, name: str, model: TableModel | None = None) -> None:
        super().__init__()
        self._model, self._is_quiet = model or TableModel(), False
        self._widths: list[int] = []
        """The width that each column needs."""
        self._fits_height = False
        self._model.setParent(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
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

    @property
    def selection(self) -> list[int]:
        return [self._model.order[index.row()] for index in self.selectionModel().selectedRows()]

    def show_rows(self, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> None:
        """The sorting is kept, and so is the selected row if the table's length is the same."""
        model, header = self._model, self.horizontalHeader()
        current = self.current if len(rows) == len(model.rows) else None
        scrolled, by = self.verticalScrollBar().value(), header.sortIndicatorSection()
        order = list(range(len(rows)))
        if 0 <= by < len(columns):
            known = [row for row in order if not is_missing(rows[row][by])]
            backwards = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            known.sort(key=lambda row: _sort_key(rows[row][by]), reverse=backwards)
            order = known + [row for row in order if is_missing(rows[row][by])]
        header.setSortIndicatorShown(by >= 0)
        model.take(columns, rows, order)
        self._widths = []
        for column in range(len(columns)):
            fitting = max(self._text_width(column), header.sectionSizeHint(column))
            is_last = column == len(columns) - 1
            self._widths.append((fitting if is_last else min(fitting, _WIDEST)) + _PADDING)
        self._fill_frame()
        if current is not None:
            self.pick(current)
            self.verticalScrollBar().setValue(scrolled)

    def put_units_below(self) -> None:
        """Puts units on a second line of the headings, so that more columns are in view."""
        self._model.has_units_below = True

    def clear(self) -> None:
        """Empties the table and forgets its sorting, ready for other columns."""
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.show_rows((), ())

    def full_width(self) -> int:
        """The width at which all columns are in view, beside a scroll bar."""
        bar = self.verticalScrollBar().sizeHint().width()
        return sum(self._widths) + bar + 2 * self.frameWidth() if self.columns else 0

    def fit_height(self) -> None:
        """Makes the table just tall enough for all its rows, and keeps it so when it is resized."""
        self._fits_height = True
        frame = 2 * self.frameWidth() + self.horizontalHeader().sizeHint().height()
        is_wide = sum(self._widths) > self.width() - 2 * self.frameWidth()
        bar = self.horizontalScrollBar().sizeHint().height() * is_wide
        self.setFixedHeight(frame + bar + self.verticalHeader().length())

    def show_whole(self, table: Rows | None) -> None:
        """Shows all the rows without scrolling, or hides the table if there are none."""
        self.show_rows(*table or ((), ()))
        self.setVisible(bool(self.rows))
        self.fit_height()

    def wrap_last_column(self) -> None:
        """Lets the last column's text run over several lines, with rows that grow to hold it."""
        if not self.columns:
            return
        self._model.wrapped = self.columns[-1]
        room = self.width() - 2 * self.frameWidth() - sum(self._widths[:-1])
        self._widths[-1] = max(room, _WIDEST // 2)
        self._fill_frame()
        self.setWordWrap(True)
        self.resizeRowsToContents()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fill_frame()
        if self._model.wrapped and event.size().width() != event.oldSize().width():
            self.wrap_last_column()
        if self._fits_height:
            self.fit_height()
        self.scrollTo(self.currentIndex())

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

    def _fill_frame(self) -> None:
        """The columns share the room that is left, each in proportion to what it needs."""
        stretch = max(self.viewport().width() / (sum(self._widths) or 1), 1)
        edges = [round(stretch * each) for each in accumulate(self._widths, initial=0)]
        for column, (left, right) in enumerate(pairwise(edges)):
            self.setColumnWidth(column, right - left)

    def _text_width(self, column: int) -> int:
        """Measures a sample of the rows, which is many times quicker than Qt's own way."""
        own, rows = self.columns[column], self.rows[:: len(self.rows) // _ROWS_MEASURED + 1]
        longest = sorted({_text(own, row[column]) for row in rows}, key=len)[-4:]
        return max(map(self.fontMetrics().horizontalAdvance, longest), default=0) + _PADDING // 2

    def _copy(self, shown_rows: Sequence[int]) -> None:
        """Copies every digit, with the decimal mark that this computer's spreadsheet expects."""
        model = self._model
        chosen = [list(model.rows[model.order[row]]) for row in shown_rows]
        columns, cells = with_ends_apart((list(model.columns), chosen))
        rows = [[column.title for column in columns], *cells]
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
