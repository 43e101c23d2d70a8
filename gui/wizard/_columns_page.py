"""Step 2: which column is what."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QGridLayout, QLabel, QSplitter, QVBoxLayout, QWidget

from core.importing.recipe import RECIPE_SPECS
from core.importing.sheet import column_letter
from core.importing.words.headers import ROLES
from gui.parts.form import Choice, SpecForm
from gui.parts.layout import scrolling
from gui.wizard._cells_panel import CellsPanel
from gui.wizard._draft import Draft
from gui.wizard._findings_panel import FindingsPanel
from gui.wizard._grid import role_colour
from gui.wizard._page import Page

_ABOUT_COLUMNS = ("layout", "keep", "negative", "ignore")


class ColumnsPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(
            draft,
            "Columns",
            "A bidder, a price and a quantity are needed. Click a column's letter to change its "
            "role, or select one of its cells to choose rows by its values.",
        )
        self.cells, self.findings = CellsPanel(draft), FindingsPanel(draft)
        self.roles = {role: Choice(12) for role in ROLES}
        self._form = SpecForm(RECIPE_SPECS, ["header_row", "layout"])

        rows = QGridLayout()
        rows.setVerticalSpacing(3)
        for row, (role, choice) in enumerate(self.roles.items()):
            swatch = QPixmap(14, 14)
            swatch.fill(role_colour(role))
            choice.setAccessibleName(ROLES[role])
            choice.activated.connect(self._give_role)
            rows.addWidget(QLabel(pixmap=swatch), row, 0)
            rows.addWidget(QLabel(ROLES[role]), row, 1)
            rows.addWidget(choice, row, 2)
        rows.setColumnStretch(2, 1)
        side = QWidget()
        layout = QVBoxLayout(side)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.addWidget(self._form)
        layout.addLayout(rows)
        layout.addStretch()

        right = QSplitter(Qt.Orientation.Vertical)
        right.addWidget(self.cells)
        right.addWidget(self.findings)
        right.setSizes([750, 250])
        both = QSplitter(childrenCollapsible=False)
        both.addWidget(scrolling(side))
        both.addWidget(right)
        both.setStretchFactor(1, 1)
        both.setSizes([360, 760])
        self.body.addWidget(both)

        self._form.edited.connect(draft.choose)
        self.cells.sheet_shown.connect(self._show_roles)
        self.findings.jumped.connect(self.cells.jump_to)

    def is_done(self) -> bool:
        return bool(self.draft.survey.bids)

    def refresh(self) -> None:
        self._form.show_values(self.draft.recipe)
        if (reading := self.draft.reading) and self.draft.is_current:
            self.cells.refresh()
            mine = [
                finding
                for finding in reading.findings
                if finding.role or finding.option in _ABOUT_COLUMNS or finding.severity == "error"
            ]
            self.findings.show_findings(mine)
            self.findings.setVisible(bool(mine))

    @Slot()
    def _show_roles(self) -> None:
        table = self.cells.model.table
        headers = table.headers if table else []
        names = [f"{column_letter(column)}: {header}" for column, header in enumerate(headers)]
        found = (
            f"{table.header_rows.start + 1} (found)" if table and table.header_rows else "automatic"
        )
        self._form.name_automatic("header_row", found)
        for role, choice in self.roles.items():
            own = table.columns_of(role) if table else []
            choice.clear()
            is_across = table and table.has(role) and not own
            choice.addItems(["in the header" if is_across else "–", *names])
            if len(own) > 1:
                choice.addItem(", ".join(map(column_letter, own)))
            choice.setCurrentIndex(choice.count() - 1 if len(own) > 1 else own[0] + 1 if own else 0)

    @Slot(int)
    def _give_role(self, place: int) -> None:
        role = next(role for role, choice in self.roles.items() if choice is self.sender())
        if (table := self.cells.model.table) and place <= len(table.headers):
            self.cells.give_role(role, [place - 1] if place else [])
