"""Exports reports and tables in the background."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QWidget

from core.display.wording import has_figures
from core.policies.asking import unfinished
from core.progress import Monitor
from core.storage import export_memo, export_project
from core.storage.export import MEMO_OPENS
from core.study import with_diagnostics
from gui.parts.dialogs import show_error
from gui.parts.files import ask_where
from gui.state.document import Document
from gui.state.jobs import Runner, Work
from gui.state.waiting import WaitingRunner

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
    """Asks where an export should go, waits for the results that it needs, and writes it."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.runner = WaitingRunner(document)
        self.runner.failed.connect(self._show_failure)

    @property
    def is_possible(self) -> bool:
        document = self._document
        return (document.is_complete or document.runner.busy) and not self.runner.busy

    def choose(self, kind: str) -> None:
        name, kinds = EXPORTS[kind]
        # Where there is a choice, the kind that is chosen gives the ending.
        ending = next(iter(kinds.values())).strip("/") * (len(kinds) == 1)
        title = "Export " + kind.replace("&", "").rstrip("…")
        if path := ask_where(self._window, title, name + ending, kinds):
            self.export_to(path, as_memo=kind == _MEMO)

    def export_to(self, path: str, *, as_memo: bool = False) -> None:
        """Exports once the results have come. The runner's result is a line for the user."""
        document, work = self._document, self._document.forecasting
        needs_levers = as_memo or path.lower().endswith(MEMO_OPENS)

        def lacks_policies() -> bool:
            # A memo does without the policies' curves.
            asked = document.project.scenario.policies
            if as_memo and work.forecast and has_figures(work.forecast.whole):
                return bool(unfinished(work.forecast, asked))
            return bool(asked) and work.lacks_policies

        def awaited() -> Runner | None:
            study = document.awaited_study()
            if not work.is_done:
                return work.runner
            is_lacking = lacks_policies() or (needs_levers and work.lacks_levers)
            return work.policy_runner if is_lacking else study

        if not work.is_done or (lacks_policies() and not work.policy_runner.busy):
            document.resume_forecast()
        if needs_levers:
            work.ask_for_levers()
        self.runner.start_after(awaited, partial(self._writing, path, as_memo=as_memo))

    def _writing(self, path: str, *, as_memo: bool) -> Work:
        project, lacks_levers = self._document.project, self._document.forecasting.lacks_levers

        def work(monitor: Monitor, _: object) -> str:
            study = project.scenario.study
            if study and study.forecast and lacks_levers:
                study = replace(study, forecast=replace(study.forecast, levers=()))
            if study and not study.diagnostics:
                study = with_diagnostics(study, monitor=monitor)
            export = export_memo if as_memo else export_project
            export(project.revised(study=study), path, monitor=monitor)
            return f"Exported to {Path(path).name}"

        return work

    @Slot(str)
    def _show_failure(self, message: str) -> None:
        show_error(self._window, message)
