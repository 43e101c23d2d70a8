"""The findings of an import, with the choice that settles the selected one."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal, Slot
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QWidget

from core.importing import Finding
from core.importing.columns import column_at
from core.importing.edits import with_correction
from core.importing.findings import UNREAD_FACTS, by_kind
from core.importing.recipe import RECIPE_SPECS
from core.importing.sheet import cell_text
from core.text.words import capitalised
from gui.parts.form import SpecForm
from gui.parts.labels import button, label
from gui.parts.layout import column, holding
from gui.wizard._buttons import ColumnButtons, FactButtons
from gui.wizard._draft import Draft

_MOST_UNFOLDED = 2
_ICONS = {
    "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
    "question": QStyle.StandardPixmap.SP_MessageBoxQuestion,
    "warning": QStyle.StandardPixmap.SP_MessageBoxWarning,
    "note": QStyle.StandardPixmap.SP_MessageBoxInformation,
}


class FindingsPanel(QWidget):
    jumped = Signal(object)

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._findings: Sequence[Finding] = ()
        self._opened: set[str] = set()
        self._entries: list[Finding | str] = []
        """Each row of the list is a finding, or the kind whose other findings it unfolds."""
        self._all_clear = label("Nothing looks wrong.")
        self._all_clear.setMargin(8)
        self.list = QListWidget()
        self.list.setAccessibleName("Findings")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.form, self.suggestion = SpecForm(RECIPE_SPECS, RECIPE_SPECS), button("")
        self.form.name_automatic("frequency", "Choose…")
        self.column_buttons, self.fact_buttons = ColumnButtons(draft), FactButtons(draft)
        remedies = self.form, self.suggestion, self.column_buttons, self.fact_buttons
        holding(column(self._all_clear, (self.list, 1), *remedies), widget=self)
        self._offer(None)

        self.list.currentRowChanged.connect(self._pick)
        self.list.itemClicked.connect(self._pick)
        self.list.itemClicked.connect(self._unfold)
        self.list.itemActivated.connect(self._unfold)
        self.form.edited.connect(draft.choose)
        self.suggestion.clicked.connect(self._take_suggestion)

    def show_findings(self, findings: Sequence[Finding]) -> None:
        self.form.show_values(self._draft.recipe)
        self._all_clear.setVisible(not findings)
        if list(findings) == list(self._findings):
            return
        self._findings, self._opened = findings, set()
        self._fill()
        self._offer(None)
        if findings and findings[0].stops:
            self.list.setCurrentRow(0)

    def _fill(self) -> None:
        self._entries = []
        with QSignalBlocker(self.list):
            self.list.clear()
            for group in by_kind(self._findings):
                kind = group[0].kind
                # Each fact is to be seen before all are ignored.
                is_open = kind in self._opened or kind == UNREAD_FACTS
                is_folded = len(group) > _MOST_UNFOLDED and not is_open
                for finding in group[:1] if is_folded else group:
                    icon = self.style().standardIcon(_ICONS[finding.severity])
                    QListWidgetItem(icon, self._text(finding), self.list)
                    self._entries.append(finding)
                if is_folded:
                    icon = self.style().standardIcon(QStyle.StandardPixmap.SP_ArrowDown)
                    QListWidgetItem(icon, f"Show {len(group) - 1:,} more like this", self.list)
                    self._entries.append(kind)

    def _text(self, finding: Finding) -> str:
        sheets, place = self._draft.survey.sheets, finding.place
        if place is None:
            return finding.message
        file = place.file if len({sheet.file for sheet in sheets}) > 1 else ""
        where = ", ".join(filter(None, [file, place.sheet if len(sheets) > 1 else "", place.cell]))
        return f"{capitalised(where)}: {finding.message}" if where else finding.message

    def _current(self) -> Finding | str | None:
        return self._entries[row] if (row := self.list.currentRow()) >= 0 else None

    def _offer(self, finding: Finding | None) -> None:
        option = finding.option if finding else None
        # The review page has a field of its own for the tick.
        shown = [option] if option in RECIPE_SPECS and option != "tick" else []
        self.form.show_only(shown)
        self.form.setVisible(bool(shown))
        suggestion = finding.suggestion if finding else None
        self.suggestion.setText(f"Correct It to {cell_text(suggestion)}")
        self.suggestion.setVisible(suggestion is not None)
        place = finding.place if finding else None
        is_fact = self.fact_buttons.offer(finding, self._findings)
        column = column_at(self._draft.survey, place) if place and not is_fact else None
        self.column_buttons.offer(column, (finding.option, finding.role) if finding else ())

    @Slot()
    def _pick(self) -> None:
        finding = entry if isinstance(entry := self._current(), Finding) else None
        self._offer(finding)
        if finding and finding.place and finding.place.row is not None:
            self.jumped.emit(finding.place)

    @Slot()
    def _unfold(self) -> None:
        row = self.list.currentRow()
        if isinstance(kind := self._current(), str):
            self._opened.add(kind)
            self._fill()
            self.list.setCurrentRow(row)

    @Slot()
    def _take_suggestion(self) -> None:
        finding, draft = self._current(), self._draft
        if not isinstance(finding, Finding):
            return
        for sheet in draft.survey.sheets:
            if (place := finding.place) and (sheet.file, sheet.name) == place[:2]:
                text, row = cell_text(finding.suggestion), place.row or 0
                draft.set_recipe(
                    with_correction(draft.recipe, sheet, row, place.column, text, numeric=True)
                )
