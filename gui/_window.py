"""The main window: its menus, and the welcome page or the views of a document."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QStackedWidget

from core import __version__
from core._spelling import counted
from core.importing import Reading, Recipe, Source, combine, read_bids
from core.storage import export_results
from core.study import Settings, with_diagnostics
from gui._document import Document
from gui._jobs import Runner
from gui._welcome import WelcomePage
from gui._workspace import Workspace
from gui.parts._labels import label, show_error
from gui.parts._progress import ProgressStrip
from gui.wizard._files import ask_for_files, ask_where, dropped, pasted, save_template
from gui.wizard._wizard import ImportWizard
from resources import _SAMPLE

_ROOM_FOR_FRAME = QSize(8, 36)
_EXPORTS = {
    "Excel workbook (*.xlsx)": ".xlsx",
    "JSON (*.json)": ".json",
    "Folder of CSV files (*)": "/",
}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Stopout")
        self.setAcceptDrops(True)
        self.document = Document(self)
        self.wizard: ImportWizard | None = None
        self._errands = Runner(self)
        self._errands.succeeded.connect(self._finish_errand)
        self._errands.failed.connect(self._show_error)

        self.workspace = Workspace(self.document)
        self.welcome = WelcomePage(self._make_menus())
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.progress, self._standing = ProgressStrip(self.document.runner), label(wrap=False)
        self.statusBar().addPermanentWidget(self.progress, 1)
        self.statusBar().addPermanentWidget(self._standing)
        self.resize((self.screen().availableSize() - _ROOM_FOR_FRAME).boundedTo(QSize(1400, 880)))

        self.document.opened.connect(self._show_document)
        self.document.changed.connect(self._update_actions)
        self._update_actions()

    def import_files(self, files: Sequence[str | Source], *, adding: bool = False) -> None:
        """With no files, the wizard asks for them."""
        kept = self.document.readings if adding else ()
        recipe = kept[-1].recipe._for_other_auctions() if kept else None
        self._open_wizard(ImportWizard(self, files, recipe, kept))

    @Slot()
    def open_sample(self) -> None:
        recipe = Recipe(format="discriminatory", per=100)
        self._errands.start(lambda monitor, _: read_bids(_SAMPLE, recipe, monitor=monitor))

    def export_to(self, path: str) -> None:
        study, readings = self.document.study, self.document.readings

        def work(*_: object) -> str:
            if study is not None:
                whole = study if study.diagnostics else with_diagnostics(study)
                export_results(whole, path, readings)
            return f"Exported to {Path(path).name}"

        self._standing.setText("Exporting…")
        self._errands.start(work)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.import_files(dropped(event.mimeData()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.hide()
        if self.wizard:
            self.wizard.reject()
            self.wizard.draft.runner.shut_down()
        self.document.shut_down()
        self._errands.wait()

    def _make_menus(self) -> list[QAction]:
        """Returns the actions that the welcome page offers."""
        keys, add = QKeySequence.StandardKey, self._add_action
        file = self.menuBar().addMenu("&File")
        first = [
            add(file, "&Import Bids…", self._choose_files, keys.Open),
            add(file, "&Paste Bids", self._paste, "Ctrl+Shift+V"),
            add(file, "Open the &Sample", self.open_sample),
            add(file, "Save a &Template…", self._save_template),
        ]
        tips = (
            "From Excel, OpenDocument, CSV or Stata files, as they are. Or drop them here.",
            "From cells copied in a spreadsheet, with their header row.",
            "Simulated data: 100 pay-as-bid auctions with 8 bidders, made from known values.",
            "A workbook to fill in, if you are starting from nothing.",
        )
        for action, tip in zip(first, tips, strict=True):
            action.setToolTip(tip)
        file.addSeparator()
        self._need_bids = [
            add(file, "&Add Auctions…", self._add_auctions),
            add(file, "&Review Import…", self._review_import),
        ]
        self.export_action = add(file, "&Export Results…", self._export, "Ctrl+E")
        file.addSeparator()
        add(file, "&Quit", self.close, keys.Quit)

        analysis = self.menuBar().addMenu("&Analysis")
        self._run = add(analysis, "&Run", self.document.recompute, "Ctrl+R")
        self._cancel = add(analysis, "&Cancel", self.document.runner.cancel, "Esc")
        view, workspace = self.menuBar().addMenu("&View"), self.workspace
        self._need_bids += [
            add(view, "&Counterfactuals", workspace.show_counterfactuals, "Ctrl+1"),
            add(view, "&Bidders", workspace.show_bidders, "Ctrl+2"),
            add(view, "&Gains and Losses", workspace.show_stakes, "Ctrl+3"),
            add(view, "&Sensitivity", workspace.show_sensitivity, "Ctrl+4"),
            add(view, "&Diagnostics", workspace.show_diagnostics, "Ctrl+5"),
            add(view, "&Overview", workspace.show_overview, "Ctrl+6"),
            add(view, "&Find Auction or Bidder", workspace.navigator.search.setFocus, keys.Find),
            add(view, "Reset &Zoom", workspace.reset_zoom, "Ctrl+0"),
        ]
        add(self.menuBar().addMenu("&Help"), "&About Stopout", self._about)
        return first

    def _add_action(
        self,
        menu: QMenu,
        text: str,
        slot: Callable[[], object],
        shortcut: QKeySequence.StandardKey | str = "",
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(slot)
        return action

    def _open_wizard(self, wizard: ImportWizard) -> None:
        if self.wizard:
            self.wizard.draft.runner.shut_down()
            self.wizard.deleteLater()
        self.wizard = wizard
        wizard.accepted.connect(self._take_import)
        wizard.setWindowModality(Qt.WindowModality.ApplicationModal)
        wizard.show()

    @Slot()
    def _choose_files(self) -> None:
        if files := ask_for_files(self):
            self.import_files(files)

    @Slot()
    def _add_auctions(self) -> None:
        self.import_files([], adding=True)

    @Slot()
    def _review_import(self) -> None:
        *kept, last = self.document.readings
        self._open_wizard(ImportWizard(self, last.sources, last.recipe, kept))

    @Slot()
    def _paste(self) -> None:
        if files := pasted(self):
            self.import_files(files)

    @Slot()
    def _save_template(self) -> None:
        save_template(self)

    @Slot()
    def _take_import(self) -> None:
        if self.wizard and (reading := self.wizard.draft.reading) and self.wizard.draft.book:
            draft, document = self.wizard.draft, self.document
            readings = [*draft.kept, reading]
            names = [source.name for each in readings for source in each.sources]
            title = names[0] + f" and {len(names) - 1} more" * (len(names) > 1)
            goes_on = (
                bool(document.readings) and document.readings[0].sources == readings[0].sources
            )
            title = document.title if goes_on and len(names) == 1 else title
            document.open(
                title,
                readings,
                self.wizard.draft.book,
                document.settings if goes_on else Settings(),
            )

    @Slot(object)
    def _finish_errand(self, outcome: Reading | str) -> None:
        if isinstance(outcome, str):
            self._standing.setText(outcome)
        else:
            title = "Sample (simulated data)"
            self.document.open(title, [outcome], combine([outcome]), Settings(pool="all"))

    @Slot(str)
    def _show_error(self, message: str) -> None:
        self._update_actions()
        show_error(self, message)

    @Slot()
    def _export(self) -> None:
        if path := ask_where(self, "Export Results", "results", _EXPORTS):
            self.export_to(path)

    @Slot()
    def _show_document(self) -> None:
        self.setWindowTitle(f"{self.document.title} – Stopout")
        self._pages.setCurrentWidget(self.workspace)

    @Slot()
    def _update_actions(self) -> None:
        document = self.document
        is_open, is_busy = document.book is not None, document.runner.busy
        for action in self._need_bids:
            action.setEnabled(is_open)
        self._run.setEnabled(is_open and not is_busy and not document.is_complete)
        self._cancel.setEnabled(is_busy)
        self.export_action.setEnabled(document.is_complete)
        count = len(document.results)
        self._standing.setText(f"{document.title}: {counted(count, 'auction')}" * is_open)

    @Slot()
    def _about(self) -> None:
        text = (
            f"Stopout {__version__}\n\nEstimates bidders' values in treasury auctions and compares "
            "auction formats, after Hortaçsu and McAdams, Kang and Puller, and Kastl."
        )
        QMessageBox.about(self, "About Stopout", text)
