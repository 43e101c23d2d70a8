"""The main window: the welcome page or the views of a document, and its status line."""

import os
import threading
from collections.abc import Sequence

from PySide6.QtCore import Signal, Slot
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from core import __version__
from core.auction.notes import tick_text
from core.storage.project_file import is_project
from core.text.words import counted
from gui.parts.dialogs import show_error
from gui.parts.files import ask_for_project, dropped
from gui.parts.labels import elided, label, tooltip
from gui.parts.progress import ProgressStrip
from gui.projects.exporting import Exporting
from gui.projects.filing import Filing
from gui.projects.importing import Importing
from gui.projects.recovery import abandoned
from gui.shell._about import AboutDialog
from gui.shell._faults import Faults
from gui.shell._help import HelpWindow
from gui.shell._layout import Layout
from gui.shell._menus import Menus
from gui.shell._welcome import WelcomePage
from gui.shell._workspace import Workspace
from gui.state.document import Document
from gui.state.waiting import WaitingRunner
from gui.state.warming import Warming
from resources import ICON

_SECONDS_TO_STOP = 0.5


class MainWindow(QMainWindow):
    painted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self.faults, self.document = Faults(self), Document(self)
        self.filing = Filing(self, self.document)
        self.importing = Importing(self, self.document, self.filing)
        self.exporting = Exporting(self, self.document)
        self.owns_process = False
        """Whether closing the window may end the process, if some work is slow to stop."""
        self.help: HelpWindow | None = None
        self.warming = Warming(self, self.document.forecasting.runner)

        self.workspace = Workspace(self.document)
        self.menus = Menus(self, self)
        self.welcome = WelcomePage(self.menus.actions)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.progress, self.standing = ProgressStrip(self.document.runner), label(wrap=False)
        self.statusBar().addPermanentWidget(self.progress, 1)
        self.statusBar().addPermanentWidget(ProgressStrip(self.exporting.runner, keeps_room=False))
        self.statusBar().addPermanentWidget(self.standing)
        self.standing.setContentsMargins(0, 0, 6, 0)
        self._layout = Layout(self)
        self._layout.restore()
        self.workspace.view_made.connect(self._layout.take_in)

        self.workspace.answer.report.clicked.connect(self.menus.actions["Memo"].trigger)
        self.workspace.import_wanted.connect(self.importing.choose_import)
        self.workspace.more_auctions_wanted.connect(self.menus.actions["Add Auctions"].trigger)
        self.welcome.project_picked.connect(self.filing.open)
        self.document.opened.connect(self._show_page)
        self.filing.changed.connect(self._show_standing)
        self.exporting.runner.succeeded.connect(self._say)
        self._show_standing()

    def open_files(self, files: Sequence[str]) -> None:
        """Opens one project, or imports bid files."""
        if not any(map(is_project, files)):
            self.importing.start(files)
        elif len(files) > 1:
            show_error(self, "A project is opened on its own, without other files.")
        else:
            self.filing.open(files[0])

    def choose_project(self) -> None:
        if file := ask_for_project(self):
            self.open_files([file])

    def close_project(self) -> None:
        if self.filing.may_close():
            self.filing.start(None)

    def recover(self) -> None:
        if not abandoned():
            show_error(self, "There is no unsaved work to recover.")
        elif self.filing.may_close():
            self.filing.offer_recovery()

    def reset_layout(self) -> None:
        self._layout.reset()

    def show_help(self, page: str = "", heading: str = "") -> None:
        """Opens the manual at this page, or else at the page for the view in front."""
        self.help = self.help or HelpWindow(self)
        self.help.show()
        self.help.raise_()
        own = self.workspace.view.help_page if self.document.is_open else ("guide/start", "")
        self.help.show_page(*((page, heading) if page else own))

    def show_about(self) -> None:
        AboutDialog(self).open()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        self.painted.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files(dropped(event.mimeData()))

    def closeEvent(self, event: QCloseEvent) -> None:
        # Until the end, so that an error in here leaves the window and its work open.
        event.ignore()
        if not self.filing.may_close():
            return
        self._layout.remember()
        self.hide()
        self.warming.stop()
        self.filing.start(None)
        for writer in self.document.findChildren(WaitingRunner):
            writer.wait()
        # All that remains is work that nobody wants, and a kernel cannot be stopped.
        deadline = threading.Timer(_SECONDS_TO_STOP, os._exit, [0])
        if self.owns_process:
            deadline.start()
        try:
            self.importing.shut_down()
            self.document.shut_down()
            self.warming.runner.shut_down()
        finally:
            deadline.cancel()
        for other in filter(None, (self.help, self.faults.dialog)):
            other.close()
        event.accept()

    @Slot()
    def _show_page(self) -> None:
        self._pages.setCurrentWidget(self.workspace if self.document.is_open else self.welcome)

    @Slot()
    def _show_standing(self) -> None:
        document, filing = self.document, self.filing
        # Qt puts the modified mark at [*], and reads two of them as one in the text.
        name = filing.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Stopout" if name else "Stopout[*]")
        self.setWindowModified(filing.is_modified)
        self.welcome.list_recent()
        parts = []
        if document.is_open:
            project, version = document.project, getattr(document.study, "version", __version__)
            parts = [
                project.title,
                counted(len(document.results), "auction"),
                f"tick {tick_text(document.bids)}" if document.bids else "",
                "bidders shown by code" if project.coded_names else "",
                f"computed by Stopout {version}" if version != __version__ else "",
            ]
        self._say(filing.autosave_problem or "  ·  ".join(filter(None, parts)))

    @Slot(object)
    def _say(self, text: str) -> None:
        self.standing.setText(elided(self, text, self.width() * 3 // 5))
        self.standing.setToolTip(tooltip(text))
