"""The settings of the study. A change recomputes it."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QToolButton, QWidget

from core.desk.scorecard import DESK_SETTINGS
from core.study import Settings
from core.study.plan import methods_in_use, unused_by_methods
from core.study.settings import SPECS, idle_settings
from gui.parts.form import Choice, SpecForm
from gui.parts.labels import label, tooltip
from gui.parts.layout import ROOM_IF_LEFT, lay_out
from gui.state.document import Document

_NAMES = [name for name in SPECS if name not in DESK_SETTINGS]
_ABOUT = "The answer needs none of these. Most shape the value bands and the papers' benchmarks."


class SettingsPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.main, self.more = (
            SpecForm(SPECS, [n for n in _NAMES if SPECS[n].advanced == which], stacked=True)
            for which in (False, True)
        )
        self._unfold = QToolButton(autoRaise=True)
        self._unfold.setText("More")
        self._unfold.setCheckable(True)
        self._unfold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._heading, self.scenario = label("Settings", bold=True), Choice(14)
        self.scenario.setAccessibleName("Scenario")
        self.scenario.setToolTip(
            tooltip("The scenario that is shown, and that the settings change.")
        )
        parts = self._heading, label(_ABOUT, faint=True), self.main, self._unfold, self.more
        lay_out(self, *parts, ROOM_IF_LEFT, margins=(4, 8, 8, 4))
        self._show_more(False)
        self.scenario.hide()

        self.scenario.activated.connect(self._switch)
        self._unfold.toggled.connect(self._show_more)
        for form in (self.main, self.more):
            form.edited.connect(self._change)
        document.opened.connect(self._show_settings)
        document.changed.connect(self._show_settings)

    @property
    def changed_count(self) -> int:
        return sum(getattr(self._document.settings, n) != getattr(Settings, n) for n in _NAMES)

    def reset(self) -> None:
        kept = {name: getattr(self._document.settings, name) for name in DESK_SETTINGS}
        self._document.change_settings(Settings(**kept), "Reset Settings")

    def take_focus(self) -> None:
        self.main.editors["method"].setFocus()

    @Slot(int)
    def _switch(self, place: int) -> None:
        project = replace(self._document.project, current=place)
        self._document.edit(f"Switch to {project.scenario.name}", project)

    def _list_scenarios(self) -> None:
        project = self._document.project
        names = [each.name for each in project.scenarios]
        self.scenario.offer(names)
        self.scenario.setCurrentIndex(project.current)
        self.scenario.setVisible(len(names) > 1)
        self._heading.setText("Settings of the scenario" if len(names) > 1 else "Settings")

    @Slot(bool)
    def _show_more(self, shown: bool) -> None:
        self.more.setVisible(shown)
        self._unfold.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)

    @Slot()
    def _show_settings(self) -> None:
        book, settings = self._document.book, self._document.settings
        if book is None:
            return
        self._list_scenarios()
        hidden = {*idle_settings(settings), *unused_by_methods(book, settings)}
        for form in (self.main, self.more):
            form.show_values(settings)
            form.show_only(SPECS.keys() - hidden)
        usual = methods_in_use(book, None)
        self.main.name_automatic(
            "method", f"Automatic ({usual[0].name})" if len(usual) == 1 else "Automatic"
        )
        changed = sum(getattr(settings, n) != getattr(Settings, n) for n in self.more.editors)
        self._unfold.setText("More" + (f" ({changed} changed)" if changed else ""))

    @Slot(str, object)
    def _change(self, name: str, value: Any) -> None:
        if not self._document.is_open:
            return
        settings = replace(self._document.settings, **{name: value})
        defaults = {idle: getattr(Settings, idle) for idle in idle_settings(settings)}
        self._document.change_settings(
            replace(settings, **defaults), f"Change “{SPECS[name].label}”"
        )
