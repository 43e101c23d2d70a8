"""Reports and tables, written in the background."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QWidget

from core.policies.asking import unfinished
from core.progress import Monitor
from core.storage import export_memo, export_project
from core.study import Study, with_diagnostics
from core.study.forecasting import completed
from gui.parts.dialogs import show_error
from gui.parts.files import ask_where
from gui.state.document import Document
from gui.state.jobs import Runner

_MEMO = "&Memo…"
EXPORTS = {
    _MEMO: ("memo", {"PDF (*.pdf)": ".pdf", "Word document (*.docx)": ".docx"}),
    "&PDF Report…": ("report", {"PDF (*.pdf)": ".pdf"}),
    "&HTML Report…": ("report", {"Web page (*.html)": ".html"}),
    "E&xcel Workbook…": ("results", {"Excel workbook (*.xlsx)": ".xlsx"}),
    "Folder of &CSV Files…": ("results", {"Folder of CSV files (*)": "/"}),
    "&LaTeX Tables…": ("tables", {"LaTeX (*.tex)": ".tex"}),
    "&JSON…": ("results", {"JSON (*.json)": ".json"}),
}


class Exporting(QObject):
    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.runner = Runner(self)
        self.runner.failed.connect(self._show_failure)

    @property
    def is_possible(self) -> bool:
        return self._document.is_complete and not self.runner.busy

    def choose(self, kind: str) -> None:
        name, kinds = EXPORTS[kind]
        # Where there is a choice, the kind that is chosen gives the ending.
        ending = next(iter(kinds.values())).strip("/") * (len(kinds) == 1)
        title = "Export " + kind.replace("&", "").rstrip("…")
        if path := ask_where(self._window, title, name + ending, kinds):
            self.export_to(path, as_memo=kind == _MEMO)

    def export_to(self, path: str, *, as_memo: bool = False) -> None:
        """It succeeds with a line that says so."""
        project = self._document.project

        def work(monitor: Monitor, _: object) -> str:
            study = project.scenario.study
            if study and not (as_memo and _has_answers(study, project.scenario.policies)):
                study = completed(study, project.scenario.policies, monitor)
            if study and not study.diagnostics:
                study = with_diagnostics(study, monitor=monitor)
            export = export_memo if as_memo else export_project
            export(project.revised(study=study), path, monitor=monitor)
            return f"Exported to {Path(path).name}"

        self.runner.start(work)

    @Slot(str)
    def _show_failure(self, message: str) -> None:
        show_error(self._window, message)


def _has_answers(study: Study, policies: Sequence[str]) -> bool:
    """All that a memo needs: it does without the policies' curves."""
    return study.forecast is not None and not unfinished(study.forecast, policies)
