"""The wizard's frame: its steps, its buttons, and the progress of the reading."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QLineEdit,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from core.importing import Reading, Recipe, Source
from gui.parts.dialogs import confirm
from gui.parts.files import dropped
from gui.parts.labels import Banner, button, label
from gui.parts.layout import column, row
from gui.parts.progress import ProgressStrip
from gui.wizard._columns_page import ColumnsPage
from gui.wizard._draft import Draft
from gui.wizard._files_page import FilesPage
from gui.wizard._review_page import ReviewPage
from gui.wizard._rules_page import RulesPage


class ImportWizard(QDialog):
    """The dialog that leads through an import. Its auctions join those of the `kept` imports."""

    def __init__(
        self,
        parent: QWidget | None,
        files: Sequence[str | Source],
        recipe: Recipe | None = None,
        kept: Sequence[Reading] = (),
        *,
        is_addition: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add Auctions" if is_addition else "Import Bids")
        self.setAcceptDrops(True)
        self.draft = Draft(self, files, recipe, kept, is_addition=is_addition)
        self.files, self.columns = FilesPage(self.draft), ColumnsPage(self.draft)
        self.rules, self.review = RulesPage(self.draft), ReviewPage(self.draft)
        self._pages = (self.files, self.columns, self.rules, self.review)
        self._steps, self._stack, self._advice = QTabBar(), QStackedWidget(), label()
        for number, page in enumerate(self._pages, 1):
            self._steps.addTab(f"&{number}. {page.title}")
            self._stack.addWidget(page)
        self.problem, self.progress = Banner("Read Again"), ProgressStrip(self.draft.runner)
        self._back, self.next, close = button("&Back"), button(""), button("Close")
        self.next.setDefault(True)

        bottom = row((self.progress, 1), self._back, self.next, close)
        self.setLayout(column(self._steps, self._advice, self.problem, (self._stack, 1), bottom))
        self.resize((self.screen().availableSize() - QSize(40, 50)).boundedTo(QSize(1180, 760)))

        self._back.clicked.connect(self._go_back)
        self.next.clicked.connect(self._go_on)
        close.clicked.connect(self.reject)
        self._steps.currentChanged.connect(self._update)
        self.problem.button.clicked.connect(self.draft.read)
        self.draft.changed.connect(self._update)
        self.accepted.connect(self.draft.remember)
        self.rejected.connect(self.draft.runner.cancel)
        self.draft.read()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self._steps.setCurrentIndex(0)
        self.files.add(dropped(event.mimeData()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field confirms that field; it must not also turn the page.
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        recipe = self.draft.recipe
        has_work = recipe.columns or recipe.corrections or recipe.keep or recipe.drop
        if event.key() == Qt.Key.Key_Escape and has_work:
            if confirm(self, "Close the import, and discard your choices?", "Discard"):
                self.reject()
        elif not (is_enter and isinstance(self.focusWidget(), QLineEdit)):
            super().keyPressEvent(event)

    @Slot()
    def _go_back(self) -> None:
        self._steps.setCurrentIndex(self._steps.currentIndex() - 1)

    @Slot()
    def _go_on(self) -> None:
        if self._stack.currentWidget() is not self.review:
            self._steps.setCurrentIndex(self._steps.currentIndex() + 1)
        elif all(page.is_done() for page in self._pages):
            self.accept()

    @Slot()
    def _update(self) -> None:
        draft, step = self.draft, self._steps.currentIndex()
        page, done = self._pages[step], [page.is_done() for page in self._pages]
        self._stack.setCurrentWidget(page)
        self._advice.setText(page.advice)
        was_cancelled = bool(draft.files) and not (draft.is_current or draft.runner.busy)
        self.problem.say(draft.problem or ("The reading was cancelled." if was_cancelled else ""))
        page.refresh()
        for number in range(len(done)):
            self._steps.setTabEnabled(number, number <= step or all(done[:number]))
        self._back.setEnabled(step > 0)
        self.next.setText("&Import" if page is self.review else "&Next")
        self.next.setEnabled(all(done[: step + 1]))
