"""The button that writes one dealer's statement, or everyone's."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QMenu, QPushButton

from core.display.desk.statement import Statements
from core.storage.auction_report import file_stem, write_statement, write_statements
from core.text.words import counted
from gui.desk._view import PAPER_KINDS
from gui.parts.dialogs import show_error
from gui.parts.files import ask_for_folder, ask_where
from gui.parts.labels import literal
from gui.state.jobs import Runner


class StatementButton(QPushButton):
    written = Signal(object)

    def __init__(self, runner: Runner) -> None:
        super().__init__("Write a Statement", autoDefault=False)
        self.runner, self._dealer = runner, ""
        self._statements: Callable[[], Statements] | None = None
        self.setMenu(menu := QMenu(self))
        self._one, every = menu.addAction(""), menu.addAction("For Every Dealer…")
        self._one.triggered.connect(self._ask_where)
        every.triggered.connect(self._ask_for_folder)
        runner.succeeded.connect(self.written)
        runner.failed.connect(self._show_failure)

    def offer(self, statements: Callable[[], Statements] | None, dealer: str = "") -> None:
        self._statements, self._dealer = statements, dealer
        self.setEnabled(statements is not None)
        self._one.setText(f"For {literal(dealer)}…")
        self._one.setVisible(bool(dealer))

    def write_to(self, path: str) -> None:
        statements, dealer = self._statements, self._dealer
        assert statements is not None

        def work(*_: object) -> str:
            write_statement(statements(), dealer, path)
            return f"Wrote {Path(path).name}"

        self.runner.start(work)

    def write_all_to(self, folder: str) -> None:
        statements = self._statements
        assert statements is not None
        self.written.emit("Writing…")
        self.runner.start(
            lambda monitor, _: (
                "Wrote "
                + counted(write_statements(statements(), Path(folder), monitor), "statement")
            )
        )

    @Slot()
    def _ask_where(self) -> None:
        name = file_stem("statement", self._dealer)
        if path := ask_where(self, "Write the Statement", name, PAPER_KINDS):
            self.write_to(path)

    @Slot()
    def _ask_for_folder(self) -> None:
        if folder := ask_for_folder(self, "A Folder for the Statements"):
            self.write_all_to(folder)

    @Slot(str)
    def _show_failure(self, message: str) -> None:
        self.written.emit("")
        show_error(self, message)
