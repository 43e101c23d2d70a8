"""What the wizard's pages have in common."""

from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWizardPage

from gui.parts._labels import Banner
from gui.parts._progress import ProgressStrip
from gui.wizard._draft import Draft


class Page(QWizardPage):
    """It shows the draft while it can be seen, above the progress of the reading."""

    def __init__(self, draft: Draft, title: str, subtitle: str) -> None:
        super().__init__(title=title, subTitle=subtitle)
        self.draft = draft
        self.problem, self.progress = Banner("Read Again"), ProgressStrip(draft.runner)
        self.body = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.problem)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.progress)
        self.problem.button.clicked.connect(draft.read)
        draft.changed.connect(self._update)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    @Slot()
    def _update(self) -> None:
        draft = self.draft
        if self.isVisible():
            was_cancelled = bool(draft.files) and not (draft.is_current or draft.runner.busy)
            self.problem.say(draft.problem or "The reading was cancelled." * was_cancelled)
            self.refresh()
        self.completeChanged.emit()
