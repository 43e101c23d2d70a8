"""Shows what a refresh would do, before anything is changed."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtWidgets import QDialog, QSplitter, QWidget

from core.display.refreshing import (
    changes_table,
    refresh_headline,
    refresh_warnings,
    refresh_work,
    refreshed_auctions,
    shown_changes,
)
from core.importing import Source
from core.importing.syntax import Syntax
from core.progress import Monitor
from core.project import Project
from core.project.refreshing import Change, Refresh
from core.project.refreshing.plan import project_after, project_before, refresh_from
from core.project.refreshing.rereading import LaterFiles, read_later
from core.text.words import counted
from gui.parts.dialogs import confirm_loss
from gui.parts.files import ask_for_files
from gui.parts.labels import Banner, button, label
from gui.parts.layout import SPARE_ROOM, column, holding, row
from gui.parts.progress import ProgressStrip
from gui.parts.table import DataTable
from gui.state.jobs import Runner
from gui.wizard.wizard import ImportWizard

_MOST_LINES = 4


class RefreshDialog(QDialog):
    """Shows how later files differ. Once it is accepted, `refresh` is what the user agreed to."""

    def __init__(self, parent: QWidget, project: Project, folder: Path | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Refresh")
        self._project, self._folder, self.runner = project, folder, Runner(self)
        self.refresh: Refresh | None = None
        self.wizard: ImportWizard | None = None
        self._later: LaterFiles | None = None
        self._changes: list[Change] = []
        self._problem = ""
        self.files, self.headline, self.work = label(), label(scale=1.25, bold=True), label()
        self.notice, self._changes_title = Banner(), label(bold=True)
        self.auctions = DataTable("New, changed and missing auctions")
        self.changes = DataTable("What has changed")
        self.choose, self.review = button("&Choose File…"), button("Re&view Import…")
        self.apply, self._close = button("&Refresh"), button("Cancel")
        self.apply.setDefault(True)

        self._lower = holding(column(self._changes_title, self.changes), (0, 6, 0, 0))
        self._tables = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._tables.addWidget(self.auctions)
        self._tables.addWidget(self._lower)
        top = row((self.files, 1), self.choose)
        middle = self.headline, self.notice, (self._tables, 1000), self.work, SPARE_ROOM
        bottom = row(self.review, (ProgressStrip(self.runner), 1), self.apply, self._close)
        self.setLayout(column(top, *middle, bottom))
        self.resize((self.screen().availableSize() - QSize(40, 50)).boundedTo(QSize(900, 560)))

        self.choose.clicked.connect(self._choose)
        self.review.clicked.connect(self._review)
        self.apply.clicked.connect(self._apply)
        self._close.clicked.connect(self.reject)
        self.auctions.picked.connect(self._show_changes)
        self.rejected.connect(self.runner.cancel)
        self.runner.sent.connect(self._take_later)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self._update)

    def read(self, files: Sequence[str | Source] | None = None) -> None:
        """Reads these files or, by default, the project's own files where they last were."""
        project, folder, self._later = self._project, self._folder, None
        sources = files or [each for reading in project.readings for each in reading.sources]
        self._name([s if isinstance(s, str) else s.path or s.name for s in sources])
        self._start(lambda monitor: read_later(project, files, {}, folder, monitor))

    def shut_down(self) -> None:
        if self.wizard:
            self.wizard.reject()
            self.wizard.draft.runner.shut_down()
        self.reject()
        self.runner.shut_down()

    def _start(self, read: Callable[[Monitor], LaterFiles]) -> None:
        project, self.refresh, self._problem = self._project, None, ""

        def work(monitor: Monitor, send: Callable[[object], None]) -> Refresh:
            send(later := read(monitor))
            return refresh_from(project, later, monitor)

        self.runner.start(work)

    def _name(self, files: Sequence[str]) -> None:
        more = f" and {counted(len(files) - 1, 'other file')}" if len(files) > 1 else ""
        self.files.setText(f"From {files[0]}{more}")

    @Slot()
    def _apply(self) -> None:
        losses = self.refresh.losses if self.refresh else ()
        question = "\n\n".join(["Part of the project would be lost or left out. Go on?", *losses])
        if not losses or confirm_loss(self, question, "Refresh Anyway"):
            self.accept()

    @Slot()
    def _choose(self) -> None:
        if files := ask_for_files(self):
            self.read(files)

    @Slot()
    def _review(self) -> None:
        assert self._later is not None
        reading = self._later.imports[place := self._later.most_doubtful].reading
        self.wizard = ImportWizard(self, reading.sources, reading.recipe, is_addition=place > 0)
        self.wizard.setWindowTitle("Review Import")
        self.wizard.accepted.connect(self._take_reviewed)
        self.wizard.open()

    @Slot()
    def _take_reviewed(self) -> None:
        if self._later and self.wizard and (reading := self.wizard.draft.reading):
            later = self._later.reviewed(reading)
            self._start(lambda _: later)

    @Slot(object)
    def _take_later(self, later: LaterFiles) -> None:
        self._later = later
        self._name(later.files)

    @Slot(object)
    def _take(self, refresh: Refresh) -> None:
        self.refresh, self._changes = refresh, shown_changes(refresh)
        self.auctions.clear()
        self.auctions.show_rows(*refreshed_auctions(refresh))
        self._show_changes(None)

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self._problem = message

    @Slot(int)
    def _show_changes(self, row: int | None) -> None:
        name = None if row is None else self.auctions.rows[row][1]
        own = [each for each in self._changes if each.auction == name]
        self._changes_title.setText(f"What has changed in {name}" if own else "What has changed")
        self.changes.show_rows(*changes_table(own or self._changes))

    @Slot()
    def _update(self) -> None:
        refresh, is_busy = self.refresh, self.runner.busy
        lines = self._problem.splitlines()
        if refresh:
            self.headline.setText(refresh_headline(refresh))
            lines = refresh_warnings(refresh, Syntax.WINDOW)
        elif is_busy:
            self.headline.setText("Reading…")
        else:
            cause = "Nothing can be refreshed yet" if self._problem else "The reading was cancelled"
            self.headline.setText(f"{cause}, and the project stays as it is.")
        if len(lines) > _MOST_LINES + 1:
            lines[_MOST_LINES:] = [f"… and {len(lines) - _MOST_LINES:,} more."]
        self.notice.say("\n".join(lines))
        self.work.setText(refresh_work(refresh) if refresh else "")
        self._tables.setVisible(bool(refresh and self.auctions.rows))
        self._lower.setVisible(bool(self._changes))
        self.review.setEnabled(bool(self._later and self._later.imports) and not is_busy)
        can_apply = refresh is not None and project_after(refresh) is not project_before(refresh)
        self.apply.setEnabled(can_apply)
        self._close.setText("Close" if refresh and not can_apply else "Cancel")
        if not is_busy:
            (self.apply if can_apply else self.choose).setFocus()
