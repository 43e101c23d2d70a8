"""The preview of a sheet, where columns get their roles and cells are corrected."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, Qt, Signal, Slot
from PySide6.QtGui import QAction, QCursor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QLineEdit,
    QMenu,
    QTableView,
    QWidget,
)

from core.importing import Place
from core.importing.columns import TableColumn, column_at
from core.importing.edits import correction_at, with_correction, with_role, without_correction
from core.importing.sheet import cell_text, column_letter
from core.importing.words.headers import BID_ROLES, NUMBER_ROLES, ROLES
from gui.parts.form import Choice
from gui.parts.labels import button, label
from gui.parts.layout import column, holding, row
from gui.wizard._draft import Draft
from gui.wizard._grid import GridModel
from gui.wizard._values_dialog import choose_rows

_JOINABLE = (*BID_ROLES, "auction", "split", "awarded", "covariate", "convention")
_ROLES_AT_HAND = 14
_WIDEST_COLUMN = 220
_MOST_COLUMNS_FITTED = 60


class CellsPanel(QWidget):
    sheet_shown = Signal()

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._sheets, self._address = Choice(22), label(bold=True, wrap=False)
        self._sheets.setAccessibleName("Sheet")
        self.value = QLineEdit()
        self.value.setAccessibleName("The cell's value")
        self.correct, self.restore = button("C&orrect"), button("&Undo")
        self.leave_out = button("&Leave Row Out")
        self.choose_rows = button("Choose &Rows…")
        self.choose_rows.setToolTip("Keep or drop rows by their values in the selected column")
        self.model = GridModel(self)
        self.grid = QTableView(wordWrap=False)
        self.grid.setAccessibleName("The file's cells")
        self.grid.setModel(self.model)
        self.grid.setTabKeyNavigation(False)
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.grid.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.grid.horizontalHeader().setResizeContentsPrecision(30)
        self.grid.horizontalHeader().setHighlightSections(False)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

        buttons = self.correct, self.restore, self.leave_out, self.choose_rows
        top = row(self._sheets, self._address, (self.value, 1), *buttons)
        holding(column(top, (self.grid, 1)), widget=self)

        self._sheets.activated.connect(self._show_sheet)
        self.grid.selectionModel().currentChanged.connect(self._show_cell)
        self.grid.horizontalHeader().sectionClicked.connect(self._offer_roles_for_header)
        self.grid.customContextMenuRequested.connect(self._offer_roles_for_cell)
        self.grid.doubleClicked.connect(self._start_typing)
        self.value.returnPressed.connect(self._correct)
        self.correct.clicked.connect(self._correct)
        self.restore.clicked.connect(self._restore)
        self.leave_out.clicked.connect(self._toggle_row)
        self.choose_rows.clicked.connect(self._choose_rows)

    def refresh(self) -> None:
        survey = self._draft.survey
        titles = [sheet.title for sheet in survey.sheets]
        tables = [body.table for body in survey.bids] + survey.tables
        wanted = [self.model.sheet.title, *(table.sheet.title for table in tables), *titles]
        several_files = len({sheet.file for sheet in survey.sheets}) > 1
        self._sheets.clear()
        self._sheets.addItems(titles if several_files else [sheet.name for sheet in survey.sheets])
        self._sheets.setVisible(len(titles) > 1)
        if titles:
            self._show_sheet(next(titles.index(title) for title in wanted if title in titles))

    def jump_to(self, place: Place) -> None:
        for number, sheet in enumerate(self._draft.survey.sheets):
            if (sheet.file, sheet.name) == place[:2]:
                self._show_sheet(number)
                index = self.model.index(place.row or 0, place.column or 0)
                self.grid.setCurrentIndex(index)
                self.grid.scrollTo(index, QAbstractItemView.ScrollHint.PositionAtCenter)

    def give_role(self, role: str, columns: Sequence[int]) -> None:
        if table := self.model.table:
            draft = self._draft
            draft.set_recipe(with_role(draft.recipe, draft.survey.tables, table, role, columns))

    def role_menu(self, column: int) -> QMenu:
        menu, own = QMenu(self), self.model.table.columns if self.model.table else {}
        current = self.model.roles.get(column)
        if current:
            rest = [each for each in own[current] if each != column]
            menu.addAction("Not Used").setData([current, *rest])
        joined = menu.addMenu("Add to the Columns For")
        menu.addSeparator()
        rarer = QMenu("Other Roles", menu)
        for place, (role, name) in enumerate(ROLES.items()):
            action = (menu if place < _ROLES_AT_HAND or role == current else rarer).addAction(name)
            action.setCheckable(True)
            action.setChecked(role == current)
            action.setData([role, column])
            if role in _JOINABLE and role in own and role != current:
                joined.addAction(name).setData([role, *own[role], column])
        menu.addMenu(rarer)
        menu.triggered.connect(self._take_role)
        return menu

    @Slot(int)
    def _show_sheet(self, number: int) -> None:
        sheet, current = self._draft.survey.sheets[number], self.grid.currentIndex()
        self._sheets.setCurrentIndex(number)
        if sheet is self.model.sheet and self.model.table is self._draft.table_of(sheet):
            return
        is_same = sheet.title == self.model.sheet.title
        bars = self.grid.verticalScrollBar(), self.grid.horizontalScrollBar()
        scrolled = [bar.value() * is_same for bar in bars]
        row, column = (current.row(), current.column()) if is_same else (-1, -1)
        self.model.show_sheet(sheet, self._draft)
        for each in range(min(self.model.columnCount(), _MOST_COLUMNS_FITTED)):
            self.grid.resizeColumnToContents(each)
            self.grid.setColumnWidth(each, min(self.grid.columnWidth(each) + 8, _WIDEST_COLUMN))
        self.grid.setCurrentIndex(self.model.index(row, column))
        for bar, position in zip(bars, scrolled, strict=True):
            bar.setValue(position)
        self._show_cell()
        self.sheet_shown.emit()

    @Slot()
    def _show_cell(self) -> None:
        index, recipe, sheet = self.grid.currentIndex(), self._draft.recipe, self.model.sheet
        row, column, is_cell = index.row(), index.column(), index.isValid()
        for widget in (self.value, self.correct, self.leave_out):
            widget.setEnabled(is_cell)
        self.choose_rows.setEnabled(self._current_column() is not None)
        self._address.setText(f"{column_letter(column)}{row + 1}" if is_cell else "")
        self.value.setText(cell_text(sheet.cell(row, column)) if is_cell else "")
        self.value.setPlaceholderText("" if is_cell else "Select a cell to correct it")
        self.restore.setVisible(correction_at(recipe, sheet, row, column) is not None)
        is_out = correction_at(recipe, sheet, row, None) is not None
        self.leave_out.setText("Put Row B&ack" if is_out else "&Leave Row Out")

    @Slot(int)
    def _offer_roles_for_header(self, column: int) -> None:
        self._pop_up(column, QCursor.pos())

    @Slot(QPoint)
    def _offer_roles_for_cell(self, point: QPoint) -> None:
        self._pop_up(self.grid.currentIndex().column(), self.grid.viewport().mapToGlobal(point))

    def _pop_up(self, column: int, point: QPoint) -> None:
        if self.model.table and 0 <= column < len(self.model.table.headers):
            menu = self.role_menu(column)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.popup(point)

    @Slot(QAction)
    def _take_role(self, action: QAction) -> None:
        role, *columns = action.data()
        self.give_role(role, columns)

    @Slot()
    def _start_typing(self) -> None:
        self.value.setFocus()
        self.value.selectAll()

    @Slot()
    def _correct(self) -> None:
        index, draft, sheet = self.grid.currentIndex(), self._draft, self.model.sheet
        row, column, text = index.row(), index.column(), self.value.text()
        if text != cell_text(sheet.cell(row, column)):
            numeric = self.model.roles.get(column) in NUMBER_ROLES
            recipe = with_correction(draft.recipe, sheet, row, column, text, numeric=numeric)
            draft.set_recipe(recipe)

    @Slot()
    def _restore(self) -> None:
        index, draft = self.grid.currentIndex(), self._draft
        draft.set_recipe(
            without_correction(draft.recipe, self.model.sheet, index.row(), index.column())
        )

    def _current_column(self) -> TableColumn | None:
        index = self.grid.currentIndex()
        return column_at(self._draft.survey, self.model.sheet.place(index.row(), index.column()))

    @Slot()
    def _choose_rows(self) -> None:
        if own := self._current_column():
            choose_rows(self, self._draft, own)

    @Slot()
    def _toggle_row(self) -> None:
        where = self._draft.recipe, self.model.sheet, self.grid.currentIndex().row(), None
        self._draft.set_recipe(
            without_correction(*where) if correction_at(*where) else with_correction(*where)
        )
