"""A document's file: opening, saving, autosaving, and never losing work unasked."""

import os
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from core.errors import ChangedOnDisk, InputError
from core.progress import Monitor
from core.project import Project
from core.project.project import display_title
from core.results.forecast import Forecast
from core.storage import save_project
from core.storage.project_file import SUFFIX, open_with_checksum
from gui.parts.dialogs import ask, show_error
from gui.parts.files import ask_where
from gui.projects import recent
from gui.projects.recovery import Recovery, abandoned, is_open_elsewhere
from gui.state.document import Document
from gui.state.jobs import Runner, wait_for
from gui.state.shelf import without_studies

_AUTOSAVE_MILLISECONDS = 2_000


class Filing(QObject):
    """Keeps track of the open project's file, its unsaved changes and its recovery copy."""

    changed = Signal()
    """Emitted when the title, the modified mark or the recent projects may have changed."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.path: Path | None = None
        self.autosave_problem = ""
        self._checksum: str | None = None
        self._saved: Project | None = None
        self._is_sample = False
        self._recovery: Recovery | None = None
        self.autosaver = Runner(self)
        self.autosaver.succeeded.connect(self._note_autosave)
        self.autosaver.failed.connect(self._note_autosave)
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_MILLISECONDS)
        self._timer.timeout.connect(self.autosave)
        document.edited.connect(self._follow)

    @property
    def title(self) -> str:
        if self.path:
            return self.path.stem
        return display_title(self._document.project) if self._document.is_open else ""

    @property
    def is_modified(self) -> bool:
        if not self._document.is_open:
            return False
        project = self._document.project
        return self._as_compared(project) != (self._saved and self._as_compared(self._saved))

    def start(
        self, project: Project | None, *, is_sample: bool = False, forecast: Forecast | None = None
    ) -> None:
        """Replaces the open project without asking. An unedited sample needs no saving."""
        self._begin(project, None, None, is_saved=is_sample, is_sample=is_sample, forecast=forecast)

    def may_close(self) -> bool:
        if not self.is_modified:
            return True
        choices = ("Save", "Don't Save", "Cancel")
        question, detail = f"Save the changes to the project {self.title}?", ""
        if self.path is None:
            question = "Save this work as a project?"
            detail = (
                "A project keeps a copy of the bids, with your settings and results. "
                "The file that the bids came from is never changed."
            )
        answer = ask(self._window, question, choices, detail)
        return self.save() if answer == "Save" else answer != "Cancel"

    def open(self, file: str | Path) -> None:
        path = Path(os.path.realpath(file))
        if not self.may_close() or self.offer_recovery(path):
            return
        try:
            project, checksum = wait_for(lambda: open_with_checksum(path, Monitor()))
        except InputError as error:
            if not os.path.lexists(path):
                recent.forget(path)
                self.changed.emit()
            show_error(self._window, str(error))
            return
        is_shared = is_open_elsewhere(path, self._recovery)
        self._begin(project, path, checksum, is_saved=True)
        if is_shared:
            show_error(
                self._window,
                f"{path.name} is also open in another window. If both save it, the second is "
                "asked before it replaces the first's work.",
            )

    def offer_recovery(self, path: Path | None = None) -> bool:
        """Offers to recover any project, or the one at `path`. Returns true if one is opened."""
        for found in abandoned():
            if path not in (None, found.path) or not found.claim():
                continue
            answer = ask(
                self._window,
                f"Stopout ended before the changes to {found.title} were saved. Recover them?",
                ("Recover", "Discard", "Later"),
                f"They were kept on {found.time:%Y-%m-%d at %H:%M}.",
            )
            if answer == "Recover" and self._recover(found):
                return True
            found.discard() if answer == "Discard" else found.release()
        self.changed.emit()
        return False

    @Slot()
    def save(self) -> bool:
        return self.save_to(self.path) if self.path else self.save_as()

    @Slot()
    def save_as(self) -> bool:
        name = str(self.path or Path(self.title.replace("/", " ")).stem + SUFFIX)
        file = ask_where(
            self._window, "Save Project", name, {"Stopout project (*.stopout)": SUFFIX}
        )
        return bool(file and self.save_to(file))

    def save_to(self, file: str | Path, *, whatever_is_there: bool = False) -> bool:
        path, project = Path(os.path.realpath(file)), self._document.project
        expected = self._checksum if path == self.path and not whatever_is_there else None
        try:
            checksum = wait_for(lambda: save_project(project, path, replacing=expected))
        except ChangedOnDisk as error:
            choices = ("Save As…", "Replace", "Cancel")
            answer = ask(self._window, str(error), choices, "Replacing it loses those changes.")
            if answer == "Replace":
                return self.save_to(path, whatever_is_there=True)
            return answer != "Cancel" and self.save_as()
        except InputError as error:
            show_error(self._window, f"{error}\n\nNothing is lost: save the project elsewhere.")
            return False
        self._settle(path, checksum, project, is_sample=False)
        return True

    @Slot()
    def autosave(self) -> None:
        if self.autosaver.busy:
            self._timer.start()
        elif self.is_modified and (recovery := self._recovery):
            project = self._document.project
            self.autosaver.start(lambda *_: recovery.write(project))

    def shut_down(self) -> None:
        self._timer.stop()
        recovery, self._recovery = self._recovery, None
        if self.autosaver.busy:
            self.autosaver.cancel()
            wait_for(self.autosaver.wait)
        self.autosaver.wait()
        if recovery:
            recovery.discard()

    def _as_compared(self, project: Project) -> Project:
        return without_studies(project) if self._is_sample else project

    def _recover(self, found: Recovery) -> bool:
        try:
            project, _ = wait_for(lambda: open_with_checksum(found.copy, Monitor()))
        except InputError as error:
            show_error(self._window, f"The changes cannot be recovered. {error}")
            return False
        self._begin(project, found.path, found.checksum, is_saved=False, recovery=found)
        return True

    def _begin(
        self,
        project: Project | None,
        path: Path | None,
        checksum: str | None,
        *,
        is_saved: bool,
        is_sample: bool = False,
        forecast: Forecast | None = None,
        recovery: Recovery | None = None,
    ) -> None:
        self.shut_down()
        self.path, self._saved, self._is_sample = path, None, False
        self._document.open(project, forecast)
        self._recovery = recovery or (Recovery() if project else None)
        saved = self._document.project if is_saved else None
        self._settle(path, checksum, saved, is_sample=is_sample)

    def _settle(
        self, path: Path | None, checksum: str | None, saved: Project | None, *, is_sample: bool
    ) -> None:
        self.path, self._checksum, self._saved, self._is_sample = path, checksum, saved, is_sample
        if path:
            recent.remember(path)
        if self._recovery:
            self._recovery.describe(self.title, path, checksum)
        self._follow()

    @Slot()
    def _follow(self) -> None:
        if not self.is_modified:
            self._timer.stop()
            self.autosave_problem = ""
            # A copy that is being written is dropped once it is there.
            if self._recovery and not self.autosaver.busy:
                self._recovery.drop_copy()
        elif not self._timer.isActive():
            self._timer.start()
        self.changed.emit()

    @Slot(object)
    @Slot(str)
    def _note_autosave(self, problem: str | None) -> None:
        self.autosave_problem = f"Autosave failed, so save your work. {problem}" if problem else ""
        if self.is_modified:
            self.changed.emit()
        else:
            self._follow()
