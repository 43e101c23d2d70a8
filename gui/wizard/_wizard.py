"""The wizard's frame."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget, QWizard

from core.importing import Reading, Recipe, Source
from gui.wizard._columns_page import ColumnsPage
from gui.wizard._draft import Draft
from gui.wizard._files import dropped
from gui.wizard._files_page import FilesPage
from gui.wizard._review_page import ReviewPage
from gui.wizard._rules_page import RulesPage


class ImportWizard(QWizard):
    """The new auctions join those of the `kept` imports."""

    def __init__(
        self,
        parent: QWidget | None,
        files: Sequence[str | Source],
        recipe: Recipe | None = None,
        kept: Sequence[Reading] = (),
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add Auctions" if kept else "Import Bids")
        self.setAcceptDrops(True)
        self.setWizardStyle(QWizard.WizardStyle.ModernStyle)
        self.setOption(QWizard.WizardOption.NoCancelButton, False)
        self.setButtonText(QWizard.WizardButton.FinishButton, "&Import")
        self.draft = Draft(self, files, recipe, kept)
        self.files, self.columns = FilesPage(self.draft), ColumnsPage(self.draft)
        self.rules, self.review = RulesPage(self.draft), ReviewPage(self.draft)
        for page in (self.files, self.columns, self.rules, self.review):
            self.addPage(page)
        self.resize((self.screen().availableSize() - QSize(40, 50)).boundedTo(QSize(1180, 760)))
        self.accepted.connect(self.draft.remember)
        self.rejected.connect(self.draft.runner.cancel)
        self.draft.read()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.restart()
        self.files.add(dropped(event.mimeData()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field confirms that field; it must not also turn the page.
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(self.focusWidget(), QLineEdit)):
            super().keyPressEvent(event)
