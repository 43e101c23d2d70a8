"""The buttons that settle a column with no role, or a fact that was not understood."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from core.importing import Finding
from core.importing.columns import TableColumn, column_at, with_ignored
from core.importing.edits import label_at, with_label_as, with_role
from core.importing.findings import UNREAD_FACTS
from core.importing.recipe import overlaid
from core.importing.words.headers import FACT_ROLES, ROLES
from gui.parts.labels import button
from gui.wizard._draft import Draft
from gui.wizard._values_dialog import choose_negative, choose_rows

_NO_NUMBERS = ("format", "settlement", "dated", "first_coupon")


class ColumnButtons(QWidget):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._column: TableColumn | None = None
        # Each button is keyed by the role, or the field of the recipe, that it sets.
        self.buttons = {
            "split": button("Split Auctions by It"),
            "version": button("Keep the Last Version"),
            "keep": button("Choose Rows…"),
            "negative": button("Choose Negative Prices…"),
            "ignore": button(""),
        }
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for each in self.buttons.values():
            layout.addWidget(each)
            each.clicked.connect(self._act)
        self.offer(None, ())

    def offer(self, column: TableColumn | None, names: Collection[str | None]) -> None:
        self._column = column
        shown = {*names, "ignore"} if {"keep", "negative"} & set(names) else set(names)
        for name, each in self.buttons.items():
            each.setVisible(name in shown)
        is_ignored = column is not None and column.is_ignored
        self.buttons["ignore"].setText("Stop Ignoring It" if is_ignored else "Ignore the Column")
        self.setVisible(column is not None and bool(shown & set(self.buttons)))

    @Slot()
    def _act(self) -> None:
        name = next(name for name, each in self.buttons.items() if each is self.sender())
        draft, own = self._draft, self._column
        if own is None:
            return
        if name == "keep":
            choose_rows(self, draft, own)
        elif name == "negative":
            choose_negative(self, draft, own)
        elif name == "ignore":
            draft.set_recipe(with_ignored(draft.recipe, own, is_ignored=not own.is_ignored))
        else:
            columns = [*own.table.columns_of(name), own.column]
            draft.set_recipe(with_role(draft.recipe, draft.survey.tables, own.table, name, columns))


class FactButtons(QWidget):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._own, self._all = "", list[str]()
        self.use, self.ignore = button("Use It As"), button("Ignore It")
        self.ignore_all = button("")
        self.roles = QMenu(self)
        for role in (role for role in ROLES if role in FACT_ROLES and role not in _NO_NUMBERS):
            self.roles.addAction(ROLES[role]).setData(role)
        self.use.setMenu(self.roles)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for each in (self.use, self.ignore, self.ignore_all):
            layout.addWidget(each)
        self.roles.triggered.connect(self._use)
        self.ignore.clicked.connect(self._ignore)
        self.ignore_all.clicked.connect(self._ignore)

    def offer(self, finding: Finding | None, findings: Sequence[Finding]) -> bool:
        """Show the buttons if `finding` is about an unread fact, and return whether it is."""
        self._own = self._label(finding) if finding else ""
        labels = map(self._label, findings if self._own else ())
        self._all = list(dict.fromkeys(filter(None, labels)))
        self.ignore_all.setText(f"Ignore All {len(self._all):,}")
        self.ignore_all.setVisible(len(self._all) > 1)
        self.setVisible(bool(self._own))
        return bool(self._own)

    def _label(self, finding: Finding) -> str:
        survey, place = self._draft.survey, finding.place
        if finding.kind != UNREAD_FACTS or place is None:
            return ""
        own = column_at(survey, place)
        return own.header if own and own.place == place else label_at(survey.sheets, place)

    @Slot(QAction)
    def _use(self, action: QAction) -> None:
        self._draft.set_recipe(with_label_as(self._draft.recipe, self._own, action.data()))

    @Slot()
    def _ignore(self) -> None:
        labels = self._all if self.sender() is self.ignore_all else [self._own]
        self._draft.set_recipe(overlaid(self._draft.recipe, {"ignore": labels}))
