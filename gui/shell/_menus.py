"""The menu bar: every command of the window, with its shortcut."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from core.simulation import DESIGNS
from gui.parts.files import save_template
from gui.parts.labels import literal, tooltip
from gui.parts.panel import PlotPanel
from gui.projects import recent
from gui.projects.exporting import EXPORTS, Exporting
from gui.projects.filing import Filing
from gui.projects.importing import Importing
from gui.shell._workspace import Workspace
from gui.shell.theme import THEMES, choose_theme, chosen_theme
from gui.state.document import Document

_Keys = QKeySequence.StandardKey
_EXPORT_KEYS = ("Ctrl+Shift+M", "Ctrl+P", "", "Ctrl+E", "", "", "")


class Commands(Protocol):
    """The parts and commands of the window that the menus lead to."""

    document: Document
    filing: Filing
    importing: Importing
    exporting: Exporting
    workspace: Workspace

    def choose_project(self) -> None: ...
    def close_project(self) -> None: ...
    def recover(self) -> None: ...
    def reset_layout(self) -> None: ...
    def show_help(self, page: str = "", heading: str = "") -> None: ...
    def show_about(self) -> None: ...


class Menus(QObject):
    def __init__(self, frame: QMainWindow, window: Commands) -> None:
        super().__init__(frame)
        self._frame, self._window = frame, window
        self.actions: dict[str, QAction] = {}
        """Every action by its text, without ampersands and dots."""
        self._need_bids: list[QAction] = []
        bar = frame.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_analysis(bar.addMenu("&Analysis"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_help(bar.addMenu("&Help"))
        for signal in (window.document.changed, window.filing.changed):
            signal.connect(self._update)
        window.exporting.runner.busy_changed.connect(self._update)
        self._update()

    def _fill_file(self, menu: QMenu) -> None:
        window, add = self._window, self._add
        filing, importing = window.filing, window.importing
        add(menu, "&New Project", window.close_project, "Ctrl+N", needs_bids=True)
        add(menu, "&Open Project…", window.choose_project, "Ctrl+O")
        self._recent = menu.addMenu("Open &Recent")
        self._recent.setToolTipsVisible(True)
        self._recent.aboutToShow.connect(self._list_recent)
        add(menu, "Recover &Unsaved Work…", window.recover)
        add(menu, "&Save", filing.save, "Ctrl+S", needs_bids=True)
        add(menu, "Save &As…", filing.save_as, "Ctrl+Shift+S", needs_bids=True)
        menu.addSeparator()
        add(menu, "&Import Bids…", importing.choose_files, "Ctrl+I")
        add(menu, "&Paste Bids", importing.paste, "Ctrl+Shift+V")
        add(menu, "Re&fresh…", importing.refresh, "F5", needs_bids=True)
        add(menu, "A&dd Auctions…", importing.add, needs_bids=True)
        add(menu, "Re&view Import…", importing.choose_import, needs_bids=True)
        samples = menu.addMenu("Open a Simulated Sa&mple")
        for name, design in DESIGNS.items():
            add(samples, design.title, partial(importing.open_sample, name))
        add(menu, "Save a &Template…", partial(save_template, self._frame))
        menu.addSeparator()
        export = menu.addMenu("&Export")
        self._exports = [
            add(export, kind, partial(window.exporting.choose, kind), keys)
            for kind, keys in zip(EXPORTS, _EXPORT_KEYS, strict=True)
        ]
        export.addSeparator()
        self._plot_menus = [export.addMenu("&Save Plot"), export.addMenu("Cop&y Plot")]
        export.aboutToShow.connect(self._list_plots)
        self._codes = add(menu, "Replace &Bidder Names by Codes", self._code, needs_bids=True)
        self._codes.setCheckable(True)
        menu.addSeparator()
        add(menu, "&Quit", self._frame.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_edit(self, menu: QMenu) -> None:
        history, workspace = self._window.document.history, self._window.workspace
        undo, redo = (
            history.createUndoAction(self, "&Undo"),
            history.createRedoAction(self, "&Redo"),
        )
        undo.setShortcuts(_Keys.Undo)
        keys = [*QKeySequence.keyBindings(_Keys.Redo), QKeySequence("Ctrl+Y")]
        redo.setShortcuts(list({each.toString(): each for each in keys}.values()))
        menu.addActions([undo, redo])
        self.actions |= {"Undo": undo, "Redo": redo}
        menu.addSeparator()
        add = partial(self._add, menu, needs_bids=True)
        add("&Groups and Exclusions…", workspace.navigator.open_edits, "Ctrl+G")
        add("Reset &Settings", workspace.settings.reset)
        add("&Find Auction or Bidder", workspace.navigator.search.setFocus, "Ctrl+F")

    def _fill_analysis(self, menu: QMenu) -> None:
        window, add = self._window, partial(self._add, menu, needs_bids=True)
        self._run = add("Run &Again", window.document.recompute, "Ctrl+R")
        add("Compute &Equilibria", self._solve, "Ctrl+L")
        add("&Cancel", window.workspace.cancel, "Esc")
        menu.addSeparator()
        add("&New Scenario…", lambda: window.workspace.scenarios.ask_to_add(), "Ctrl+D")
        add("&Rename Scenario…", lambda: window.workspace.scenarios.ask_to_rename())
        self._delete = add("&Delete Scenario", lambda: window.workspace.scenarios.delete())

    def _fill_view(self, menu: QMenu) -> None:
        workspace, add = self._window.workspace, partial(self._add, menu, needs_bids=True)
        for number, (name, view) in enumerate(workspace.views.items(), 1):
            add(name, partial(workspace.show_view, view), f"Ctrl+{number}")
        menu.addSeparator()
        add("Auction &Day", workspace.show_auction_day, "Ctrl+Shift+D")
        add("&Next Auction", partial(workspace.navigator.step, 1), "Ctrl+Down")
        add("&Previous Auction", partial(workspace.navigator.step, -1), "Ctrl+Up")
        add("Go to S&ettings", workspace.show_settings, "Ctrl+,")
        add("Reset &Zoom", workspace.reset_zoom, "Ctrl+0")
        add("Reset &Layout", self._window.reset_layout)
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name, text in THEMES.items():
            action = group.addAction(self._add(themes, text, partial(choose_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == chosen_theme())

    def _fill_help(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "Stopout &Help", window.show_help, "F1")
        self._add(menu, "&Tutorial", partial(window.show_help, "guide/start"))
        keyboard = partial(window.show_help, "reference/projects", "keyboard")
        self._add(menu, "&Keyboard Shortcuts", keyboard)
        self._add(menu, "&About Stopout", window.show_about).setMenuRole(QAction.MenuRole.AboutRole)

    def _add(
        self,
        menu: QMenu,
        text: str,
        deed: Callable[[], object],
        keys: str = "",
        *,
        needs_bids: bool = False,
    ) -> QAction:
        action = self.actions[text.replace("&", "").rstrip("…")] = _offer(menu, text, deed)
        action.setShortcut(QKeySequence(keys))
        if needs_bids:
            self._need_bids.append(action)
        return action

    def _solve(self) -> None:
        workspace = self._window.workspace
        workspace.show_view(workspace.equilibria)
        workspace.equilibria.compute.click()

    def _code(self) -> None:
        document, is_coded = self._window.document, self._codes.isChecked()
        name = "Show Codes" if is_coded else "Show Names"
        document.edit(name, replace(document.project, coded_names=is_coded))

    @Slot()
    def _list_recent(self) -> None:
        self._recent.clear()
        for number, path in enumerate(recent.recent_projects(), 1):
            opening = partial(self._window.filing.open, path)
            action = _offer(self._recent, f"&{number}  {literal(path.name)}", opening)
            action.setToolTip(tooltip(str(path)))
        self._recent.addSeparator()
        _offer(self._recent, "&Clear the List", self._clear_recent)

    def _clear_recent(self) -> None:
        recent.forget()
        self._window.filing.changed.emit()

    @Slot()
    def _list_plots(self) -> None:
        plots = [p for p in self._window.workspace.findChildren(PlotPanel) if p.can_export]
        for menu, deed in zip(self._plot_menus, (PlotPanel.save, PlotPanel.copy), strict=True):
            menu.clear()
            menu.setEnabled(bool(plots))
            for plot in plots:
                _offer(menu, literal(plot.title), partial(deed, plot))

    @Slot()
    def _update(self) -> None:
        document = self._window.document
        for action in self._need_bids:
            action.setEnabled(document.is_open)
        for action in self._exports:
            action.setEnabled(self._window.exporting.is_possible)
        self._run.setEnabled(document.is_open and not document.runner.busy)
        self._delete.setEnabled(document.is_open and len(document.project.scenarios) > 1)
        self._codes.setChecked(document.is_open and document.project.coded_names)
        self._recent.setEnabled(bool(recent.recent_projects()))


def _offer(menu: QMenu, text: str, deed: Callable[[], object]) -> QAction:
    action = menu.addAction(text)
    # The signal's argument must not reach a parameter that has a default.
    action.triggered.connect(lambda: deed())
    return action
