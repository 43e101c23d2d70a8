"""The scenarios' results side by side. Those that have none are computed when it is seen."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QInputDialog

from core.caveats.advice import advised
from core.display.scenarios import (
    scenario_answers,
    scenario_ranges,
    scenario_table,
    shares_forecast,
)
from core.display.table import cap_note
from core.errors import InputError
from core.progress import Monitor
from core.project import Project, Scenario
from core.study import Study, run_study, with_forecast
from gui.checks._sequel import SequelView
from gui.parts.dialogs import show_error
from gui.parts.labels import button, label
from gui.parts.layout import divided, holding, lay_out, row
from gui.parts.plots import RangePlot, side_by_side
from gui.parts.table import DataTable
from gui.state.document import Document
from gui.state.jobs import Work

_PLOT_HEIGHT = 150
_ABOUT = (
    "A scenario is a named set of settings, groups and exclusions. A new one starts as a copy of "
    "the current one, and changes to the settings then apply only to the copy."
)


class ScenariosView(SequelView):
    help_page = "reference/projects", "scenarios"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title, self._about = label(scale=1.25, bold=True), label(faint=True)
        self.answers = RangePlot("The answer in each scenario")
        self.plot = RangePlot("The papers' benchmark in each scenario")
        self._titles = [label(each.title, bold=True) for each in (self.answers, self.plot)]
        self.table = DataTable("Scenarios side by side")
        self.buttons = {name: button(name) for name in ("New…", "Rename…", "Delete")}
        self._shown: object = None

        deeds = self.ask_to_add, self.ask_to_rename, self.delete
        for each, deed in zip(self.buttons.values(), deeds, strict=True):
            each.clicked.connect(deed)
        top = row((self.title, 1), *self.buttons.values())
        pictures = holding(side_by_side([self.answers, self.plot], self._titles, _PLOT_HEIGHT))
        below = divided((pictures, 400), (self.table, 600))
        lay_out(self, top, self._about, self.banner, self.progress, (below, 1))

        self.plot.reset.connect(self.redraw)
        self.answers.reset.connect(self.redraw)
        self.runner.sent.connect(self._take_study)
        document.history.indexChanged.connect(self._look_again)

    def add(self, name: str) -> None:
        project = self.document.project
        scenarios = (*project.scenarios, replace(project.scenario, name=name))
        new = replace(project, scenarios=scenarios, current=len(scenarios) - 1)
        self.document.edit(f"Add Scenario {name}", new)

    def rename(self, name: str) -> None:
        self.document.edit("Rename Scenario", self.document.project.revised(name=name))

    @Slot()
    def delete(self) -> None:
        project = self.document.project
        if others := tuple(each for each in project.scenarios if each is not project.scenario):
            new = replace(project, scenarios=others, current=max(project.current - 1, 0))
            self.document.edit(f"Delete Scenario {project.scenario.name}", new)

    @Slot()
    def ask_to_add(self) -> None:
        taken = {each.name for each in self.document.project.scenarios}
        free = next(name for n in count(2) if (name := f"Scenario {n}") not in taken)
        self._ask_for_name("New Scenario", free, self.add)

    @Slot()
    def ask_to_rename(self) -> None:
        self._ask_for_name("Rename Scenario", self.document.project.scenario.name, self.rename)

    def work_left(self) -> Work | None:
        project = self.document.project
        if all(each.study for each in project.scenarios) and not _lacking_forecasts(project):
            return None
        return lambda monitor, send: _run_missing(project, monitor, send)

    def take(self, found: object) -> None:
        """Nothing is left to take, since each study was sent as it was finished."""

    def refresh(self, *, afresh: bool) -> None:
        self.keep_up()
        project = self.document.project
        scenarios, book = project.scenarios, self.document.book
        self.title.setText(f"Current scenario: {project.scenario.name}")
        self.buttons["Delete"].setEnabled(len(scenarios) > 1)
        if afresh or scenarios != self._shown:
            self._shown = scenarios
            self.plot.show_ranges(scenario_ranges(scenarios))
            self.table.show_rows(*scenario_table(scenarios))
            self._about.setText(f"{_ABOUT} {cap_note(self.table.rows)}")
            self.answers.show_ranges(answers := scenario_answers(scenarios, book) if book else None)
            for widget in (self.answers, self._titles[0]):
                widget.setVisible(answers is not None)

    def _ask_for_name(self, title: str, name: str, deed: Callable[[str], None]) -> None:
        name, is_given = QInputDialog.getText(self, title, "Name:" + " " * 60, text=name)
        try:
            if is_given:
                deed(" ".join(name.split()))
        except InputError as error:
            show_error(self, str(error))

    @Slot()
    def _look_again(self) -> None:
        """A scenario that is brought back may need computing, though the current one stays."""
        if not self.runner.busy:
            self.forget()

    @Slot(object)
    def _take_study(self, found: tuple[Scenario, Study]) -> None:
        self.document.keep(*found)
        self._update()


def _lacking_forecasts(project: Project) -> list[Scenario]:
    """A scenario for each missing forecast. The document makes the current scenario's own."""
    known = [
        s for s in project.scenarios if s is project.scenario or (s.study and s.study.forecast)
    ]
    lacking: list[Scenario] = []
    for each in project.scenarios:
        if not any(shares_forecast(each, other) for other in (*known, *lacking)):
            lacking.append(each)
    return lacking


def _run_missing(project: Project, monitor: Monitor, send: Callable[[object], None]) -> None:
    refusals, lacking = [], [each.name for each in _lacking_forecasts(project)]
    for each in project.scenarios:
        try:
            if (study := each.study) is None:
                study = run_study(project.book(each.edits), each.settings, monitor=monitor)
                send((each, study))
            if each.name in lacking:
                send((each, with_forecast(study, monitor=monitor)))
        except InputError as error:
            refusals.append(f"{each.name}: {advised(str(error)).text}")
    if refusals:
        raise InputError(" ".join(refusals))
