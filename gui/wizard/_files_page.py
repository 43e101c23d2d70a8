"""Step 1: which files and sheets, and which recipe to start from."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Slot
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from core.errors import InputError
from core.importing import Recipe, Source
from core.importing.recipe import RECIPE_SPECS
from core.importing.sheet import Sheet
from gui.parts.dialogs import show_error
from gui.parts.files import ask_for_files, last_folder, pasted, save_template
from gui.parts.form import SpecForm
from gui.parts.labels import Banner, button, label
from gui.wizard._draft import Draft
from gui.wizard._page import Page


class FilesPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(
            draft,
            "Files and sheets",
            "Add bid files or drop them here, just as they are. They are never changed.",
        )
        self.remembered = Banner("Start Afresh")
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels(["File or sheet", "Rows", "What it holds"])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._text_form = SpecForm(RECIPE_SPECS, ["encoding", "separator"], stacked=True)
        self._text_title = label("For text files", bold=True)
        self._sheets: list[tuple[Sheet, QTreeWidgetItem]] = []

        side = QVBoxLayout()
        for text, slot in (
            ("&Add Files…", self._browse),
            ("&Paste", self._paste),
            ("&Remove", self._remove),
            ("&Load a Recipe…", self._choose_recipe),
            ("Save a &Template…", self._save_template),
        ):
            action = button(text)
            action.clicked.connect(slot)
            side.addWidget(action)
        side.addSpacing(12)
        side.addWidget(self._text_title)
        side.addWidget(self._text_form)
        side.addStretch()
        row = QHBoxLayout()
        row.addWidget(self.tree, 4)
        row.addLayout(side, 1)
        self.body.addWidget(self.remembered)
        self.body.addLayout(row)

        self._text_form.edited.connect(draft.choose)
        self.remembered.button.clicked.connect(self._forget)
        self.tree.itemChanged.connect(self._choose_sheets, Qt.ConnectionType.QueuedConnection)

    def is_done(self) -> bool:
        return self.draft.reading is not None

    def add(self, files: Sequence[str | Source]) -> None:
        if new := [file for file in files if file not in self.draft.files]:
            self.draft.set_files([*self.draft.files, *new])

    def load_recipe(self, path: str) -> None:
        try:
            self.draft.start_from(Recipe.from_json(Source.from_path(path).data))
        except InputError as error:
            show_error(self, f"{Path(path).name}: {error}")

    def refresh(self) -> None:
        draft = self.draft
        recalled = "Your choices for a file with these columns are used again."
        self.remembered.say(recalled if draft.is_remembered else "")
        self._text_form.show_values(draft.recipe)
        has_text = bool(draft.problem) or any(sheet.separator for sheet in draft.survey.sheets)
        for widget in (self._text_title, self._text_form):
            widget.setVisible(has_text)
        if draft.runner.busy and draft.reading:
            return
        by_file: dict[str, list[Sheet]] = {}
        for sheet in draft.survey.sheets:
            by_file.setdefault(sheet.file, []).append(sheet)
        with QSignalBlocker(self.tree):
            self.tree.clear()
            self._sheets = []
            sheets_of_files = list(by_file.values()) or [[] for _ in draft.files]
            for file, sheets in zip(draft.files, sheets_of_files, strict=False):
                name = file.name if isinstance(file, Source) else Path(file).name
                top = QTreeWidgetItem(self.tree, [name])
                for sheet in sheets:
                    self._describe(sheet, QTreeWidgetItem(top, [sheet.name]) if sheet.name else top)
            self.tree.expandAll()

    def _describe(self, sheet: Sheet, item: QTreeWidgetItem) -> None:
        survey, wanted = self.draft.survey, self.draft.recipe.sheets
        is_chosen = bool({sheet.name, sheet.title} & set(wanted)) if wanted else not sheet.hidden
        if any(body.table.sheet is sheet for body in survey.bids):
            holds = "Bids"
        elif any(body.table.sheet is sheet for body in survey.facts):
            holds = "Facts about auctions or bidders"
        elif is_chosen:
            holds = "No bids recognised; you can point out the columns in the next step"
        else:
            holds = "Not read" + (" (hidden)" if sheet.hidden else "")
        item.setText(1, f"{len(sheet.rows):,}")
        item.setText(2, holds)
        item.setCheckState(0, Qt.CheckState.Checked if is_chosen else Qt.CheckState.Unchecked)
        self._sheets.append((sheet, item))

    @Slot()
    def _choose_sheets(self) -> None:
        chosen = [s for s, item in self._sheets if item.checkState(0) == Qt.CheckState.Checked]
        names = [s.name if len(self.draft.files) == 1 and s.name else s.title for s in chosen]
        is_usual = chosen == [sheet for sheet, _ in self._sheets if not sheet.hidden]
        self.draft.set_recipe(replace(self.draft.recipe, sheets=() if is_usual else names))

    @Slot()
    def _browse(self) -> None:
        self.add(ask_for_files(self))

    @Slot()
    def _paste(self) -> None:
        self.add(pasted(self))

    @Slot()
    def _remove(self) -> None:
        if item := self.tree.currentItem() or self.tree.topLevelItem(len(self.draft.files) - 1):
            place = self.tree.indexOfTopLevelItem(item.parent() or item)
            self.draft.set_files(self.draft.files[:place] + self.draft.files[place + 1 :])

    @Slot()
    def _choose_recipe(self) -> None:
        path, _ = QFileDialog.getOpenFileName(
            self, "Load a Recipe", str(last_folder()), "Recipes (*.json)"
        )
        if path:
            self.load_recipe(path)

    @Slot()
    def _save_template(self) -> None:
        save_template(self)

    @Slot()
    def _forget(self) -> None:
        self.draft.start_from(Recipe())
