"""An open document: the list of auctions, the views, and the settings."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QSplitter, QTabWidget, QVBoxLayout, QWidget

from gui.bidders.view import BidderView
from gui.counterfactuals.equilibrium import EquilibriumView
from gui.counterfactuals.view import CounterfactualView
from gui.diagnostics.view import DiagnosticsView
from gui.incidence.view import IncidenceView
from gui.overview.view import OverviewView
from gui.parts.form import scrolling
from gui.parts.labels import Banner
from gui.parts.view import TabbedView, View
from gui.scenarios.view import ScenariosView
from gui.sensitivity.view import SensitivityView
from gui.shell._navigator import Navigator
from gui.shell._settings_panel import SettingsPanel
from gui.state.document import Document
from gui.what_if.view import WhatIfView


class Workspace(QSplitter):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.navigator, self.settings = Navigator(document), SettingsPanel(document)
        self.counterfactuals, self.bidders = CounterfactualView(document), BidderView(document)
        self.equilibria = EquilibriumView(document)
        self._comparisons = TabbedView(
            document,
            {"Against Truthful Bids": self.counterfactuals, "In Equilibrium": self.equilibria},
        )
        self.incidence, self.sensitivity = IncidenceView(document), SensitivityView(document)
        self.scenarios, self.what_if = ScenariosView(document), WhatIfView(document)
        self.diagnostics, self.overview = DiagnosticsView(document), OverviewView(document)
        self.banner = Banner("Run Again")
        self.views: dict[str, View] = {
            "&Counterfactuals": self._comparisons,
            "&Bidders": self.bidders,
            "&Gains and Losses": self.incidence,
            "&What If": self.what_if,
            "Scen&arios": self.scenarios,
            "&Sensitivity": self.sensitivity,
            "&Diagnostics": self.diagnostics,
            "&Overview": self.overview,
        }
        self._tabs = QTabWidget()
        for name, view in self.views.items():
            self._tabs.addTab(view, name.replace("&", ""))
        middle = QWidget()
        layout = QVBoxLayout(middle)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(self.banner)
        layout.addWidget(self._tabs, 1)
        for widget in (self.navigator, middle, scrolling(self.settings)):
            self.addWidget(widget)
        self.setStretchFactor(1, 1)
        self.setCollapsible(1, False)
        self.setSizes([185, 890, 195])

        self.navigator.bidder_picked.connect(self._show_bidders)
        self.banner.button.clicked.connect(document.recompute)
        document.changed.connect(self._show_standing)

    @property
    def view(self) -> View:
        view = list(self.views.values())[self._tabs.currentIndex()]
        return self._comparisons.view if view is self._comparisons else view

    def show_view(self, view: View) -> None:
        if self._comparisons.show_view(view):
            view = self._comparisons
        self._tabs.setCurrentWidget(view)

    def cancel(self) -> None:
        self._document.runner.cancel()
        for view in self.views.values():
            view.cancel()

    def reset_zoom(self) -> None:
        self.view.redraw()

    @Slot()
    def _show_bidders(self) -> None:
        self.show_view(self.bidders)

    @Slot()
    def _show_standing(self) -> None:
        document = self._document
        is_cut_short = document.is_open and not (document.is_complete or document.runner.busy)
        cancelled = "The run was cancelled, so the results are incomplete."
        self.banner.say(
            document.problem or (cancelled if is_cut_short else ""), offer=not document.problem
        )
