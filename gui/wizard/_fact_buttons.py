"""What can be done about a fact that the file states and that was not understood."""

from collections.abc import Sequence

from PySide6.QtCore import Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from core.importing import Finding
from core.importing.columns import column_at
from core.importing.edits import label_at, with_label_as, with_labels_ignored
from core.importing.findings import UNREAD_FACTS
from core.importing.words.headers import FACT_ROLES, ROLES
from gui.parts.labels import button
from gui.wizard._draft import Draft

_NO_NUMBERS = ("format", "settlement", "dated", "first_coupon")


class FactButtons(QWidget):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._own, self._all = "", list[str]()
        self.use, self.ignore, self.ignore_all = (
            button("Use It As"),
            button("Ignore It"),
            button(""),
        )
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
        """Returns whether the `finding`, which is one of the `findings`, is about such a fact."""
        self._own = self._label(finding) if finding else ""
        self._all = list(
            dict.fromkeys(filter(None, map(self._label, findings if self._own else ())))
        )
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
        self._draft.set_recipe(with_labels_ignored(self._draft.recipe, labels))
