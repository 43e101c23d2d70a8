"""Ticks beside a column's values: which rows to read, or which have negative prices."""

from collections import Counter
from collections.abc import Callable, Collection

from PySide6.QtCore import QSignalBlocker, Qt, Slot
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.auction.book import natural_order
from core.importing import Recipe
from core.importing.columns import (
    TableColumn,
    kept_values,
    negative_values,
    values_in,
    with_negative,
    with_rows,
)
from core.text.words import counted
from gui.parts.labels import button, label
from gui.wizard._draft import Draft


def choose_rows(parent: QWidget, draft: Draft, own: TableColumn) -> None:
    ValuesDialog(
        parent,
        draft,
        own,
        f"Read the rows in which “{own.header}” is:",
        kept_values(draft.survey, own, draft.recipe),
        lambda ticked, others: with_rows(draft.recipe, own, ticked, others),
    ).open()


def choose_negative(parent: QWidget, draft: Draft, own: TableColumn) -> None:
    ValuesDialog(
        parent,
        draft,
        own,
        f"The price is below zero where “{own.header}” is:",
        negative_values(draft.survey, own, draft.recipe),
        lambda ticked, _: with_negative(draft.recipe, own, ticked),
    ).open()


class ValuesDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        draft: Draft,
        own: TableColumn,
        prompt: str,
        ticked: Collection[str],
        recipe_for: Callable[[list[str], list[str]], Recipe],
    ) -> None:
        """`recipe_for` makes the new recipe from the values that are ticked and the others."""
        super().__init__(parent)
        self.setWindowTitle("Choose Rows")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._draft, self._recipe_for = draft, recipe_for
        self._counts: Counter[str] = values_in(draft.survey, own, draft.recipe)
        self._values = sorted(self._counts, key=natural_order)
        self.search, self.list = QLineEdit(placeholderText="Search"), QListWidget()
        self.search.setAccessibleName("Search the values")
        self.list.setAccessibleName("Values")
        self.list.setUniformItemSizes(True)
        for value in self._values:
            rows = counted(self._counts[value], "row")
            item = QListWidgetItem(f"{value or '(empty)'}   ({rows})", self.list)
            item.setCheckState(_state(value in ticked))
        self.all, self.none, self.total = button("Tick &All"), button("Tick &None"), label()
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)

        top = QHBoxLayout()
        for widget in (self.search, self.all, self.none):
            top.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addWidget(label(prompt))
        layout.addLayout(top)
        for part in (self.list, self.total, buttons):
            layout.addWidget(part)
        self.list.setFocus()
        self._count()

        self.search.textChanged.connect(self._narrow)
        self.list.itemChanged.connect(self._count)
        self.all.clicked.connect(self._tick_shown)
        self.none.clicked.connect(self._tick_shown)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._apply)

    def _with(self, *, ticked: bool) -> list[str]:
        items = map(self.list.item, range(self.list.count()))
        pairs = zip(self._values, items, strict=True)
        return [value for value, item in pairs if item.checkState() == _state(ticked)]

    @Slot()
    def _count(self) -> None:
        ticked = sum(self._counts[value] for value in self._with(ticked=True))
        self.total.setText(f"{ticked:,} of {counted(self._counts.total(), 'row')} ticked.")

    @Slot(str)
    def _narrow(self, text: str) -> None:
        for row, value in enumerate(self._values):
            self.list.setRowHidden(row, text.casefold() not in value.casefold())

    @Slot()
    def _tick_shown(self) -> None:
        state = _state(self.sender() is self.all)
        with QSignalBlocker(self.list):
            for row in range(self.list.count()):
                if not self.list.isRowHidden(row):
                    self.list.item(row).setCheckState(state)
        self._count()

    @Slot()
    def _apply(self) -> None:
        self._draft.set_recipe(self._recipe_for(self._with(ticked=True), self._with(ticked=False)))


def _state(is_ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
