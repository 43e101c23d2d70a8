"""An open document: the list of auctions, four tabs of views, and the settings."""

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar, cast

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QSplitter

from core.caveats.advice import advised
from core.desk.order import latest_auction
from core.display.remedies import Remedy
from gui.benchmarks.equilibrium import EquilibriumView
from gui.benchmarks.solver import SolverView
from gui.benchmarks.view import CounterfactualView
from gui.benchmarks.what_if import WhatIfView
from gui.bidders.view import BidderView
from gui.checks.diagnostics import DiagnosticsView
from gui.checks.scenarios import ScenariosView
from gui.checks.sensitivity import SensitivityView
from gui.checks.view import ChecksView
from gui.desk.alike import AlikeView
from gui.desk.auction import AuctionView
from gui.desk.auction_day import AuctionDayView
from gui.desk.history import HistoryView
from gui.desk.issuance import IssuanceView
from gui.desk.overview import OverviewView
from gui.desk.plan import PlanView
from gui.desk.scorecard import ScorecardView
from gui.forecast.answer import AnswerView
from gui.forecast.fit import FitView
from gui.forecast.gains import GainsView
from gui.forecast.policies import PoliciesView
from gui.parts.labels import Banner, button
from gui.parts.layout import column, holding, row, scrolling
from gui.parts.pages import Page, TabbedPages
from gui.parts.tabs import Tabs
from gui.parts.view import View
from gui.shell._navigator import Navigator
from gui.shell._settings_panel import SettingsPanel
from gui.state.document import Document

_V = TypeVar("_V", bound=View)


class _OnDemand(Generic[_V]):
    """A view as an attribute of the workspace. It is made from the document and what it `needs`."""

    def __init__(self, kind: type[_V], *needs: "_OnDemand[Any]") -> None:
        self._kind: Callable[..., _V] = kind
        self._needs = needs

    def __get__(self, workspace: "Workspace | None", _: type) -> _V:
        return cast(_V, self if workspace is None else workspace._pages[self].view)

    def make(self, workspace: "Workspace") -> _V:
        others = (workspace._pages[each].view for each in self._needs)
        return self._kind(workspace._document, *others)


class Workspace(QSplitter):
    import_wanted = Signal()
    more_auctions_wanted = Signal()
    view_made = Signal(object)

    answer, policies = _OnDemand(AnswerView), _OnDemand(PoliciesView)
    what_if, incidence = _OnDemand(WhatIfView), _OnDemand(GainsView)
    counterfactuals, equilibria = _OnDemand(CounterfactualView), _OnDemand(EquilibriumView)
    bidders, scorecard = _OnDemand(BidderView), _OnDemand(ScorecardView)
    alike = _OnDemand(AlikeView)
    plan, auction_day = _OnDemand(PlanView), _OnDemand(AuctionDayView)
    auction, history = _OnDemand(AuctionView), _OnDemand(HistoryView)
    issuance, overview = _OnDemand(IssuanceView), _OnDemand(OverviewView)
    fit, sensitivity = _OnDemand(FitView), _OnDemand(SensitivityView)
    diagnostics, scenarios = _OnDemand(DiagnosticsView), _OnDemand(ScenariosView)
    checks, solver = _OnDemand(ChecksView, diagnostics), _OnDemand(SolverView, equilibria)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.navigator, self.settings = Navigator(document), SettingsPanel(document)
        self._known: set[str] = set()
        self._pages: dict[object, Page] = {}
        self.views = {name: TabbedPages(own) for name, own in self._arranged().items()}
        self.banner, self.unfold = Banner("Run Again"), button("Settings")
        self._tabs, self._folded = Tabs(is_main=True), scrolling(self.settings)
        self._lay_out()
        self.views["&Auctions"].show_view(self._pages[Workspace.auction])

        self.navigator.bidder_picked.connect(self._show_bidders)
        document.opened.connect(self._meet_new_bids)
        self.unfold.toggled.connect(self._folded.setVisible)
        self.banner.button.clicked.connect(document.recompute)
        document.changed.connect(self._show_standing)

    def _arranged(self) -> dict[str, dict[str, Page | TabbedPages]]:
        """The tabs and their pages, in the order of the user's questions."""
        page = self._page_for
        policies = {
            "All auctions, once bidders have adapted": page("policies"),
            "One auction, with its bids or values held fixed": page("what_if"),
        }
        return {
            "&Counterfactuals": {
                "Answer": page("answer"),
                "Policies": TabbedPages(policies, buttons=True),
                "Who Gains": page("incidence"),
                "The Papers' Benchmarks": page("counterfactuals"),
                "One Auction in Equilibrium": page("equilibria"),
            },
            "&Bidders": {
                "Bids and Values": page("bidders"),
                "Scorecard": page("scorecard"),
                "Bidding Alike": page("alike"),
            },
            "&Auctions": {
                "The Next Auction": page("plan"),
                "Auction Day": page("auction_day"),
                "Report": page("auction"),
                "History": page("history"),
                "Issuance": page("issuance"),
                "All Figures": page("overview"),
            },
            "Chec&ks": {
                "All Checks": page("checks"),
                "The Forecast's Fit": page("fit"),
                "Sensitivity": page("sensitivity"),
                "Diagnostics": page("diagnostics"),
                "Scenarios": page("scenarios"),
                "Solver": page("solver"),
            },
        }

    def _page_for(self, name: str) -> Page:
        view = getattr(Workspace, name)
        page = self._pages[view] = Page(partial(view.make, self))
        page.filled.connect(self._meet_view)
        return page

    def _lay_out(self) -> None:
        for name, view in self.views.items():
            self._tabs.addTab(view, name.replace("&", ""))
        self.unfold.setCheckable(True)
        corner = holding(row(self.settings.scenario, self.unfold), (0, 0, 6, 2))
        self._tabs.setCornerWidget(corner, Qt.Corner.TopRightCorner)
        middle = holding(column(self.banner, (self._tabs, 1)))
        for widget in (self.navigator, middle, self._folded):
            self.addWidget(widget)
        self.setStretchFactor(1, 1)
        for place in (1, 2):
            self.setCollapsible(place, False)
        self._folded.setMinimumWidth(195)
        self.setSizes([200, 875, 195])
        self._folded.hide()

    @property
    def view(self) -> View:
        return list(self.views.values())[self._tabs.currentIndex()].view

    @property
    def pages(self) -> list[View]:
        """Every view in every tab. Asking for this makes those that do not exist yet."""
        return [page for tab in self.views.values() for page in tab.pages]

    def show_view(self, view: View | TabbedPages) -> None:
        holders = self.views.values()
        self._tabs.setCurrentWidget(next((each for each in holders if each.show_view(view)), view))

    def show_settings(self) -> None:
        self.unfold.setChecked(True)
        self.settings.take_focus()

    def cancel(self) -> None:
        self._document.runner.cancel()
        for view in self.views.values():
            view.cancel()

    def reset_zoom(self) -> None:
        self.view.redraw()

    @Slot()
    def show_auction_day(self) -> None:
        self.show_view(self.auction_day)
        self.auction_day.form.editors["amount"].setFocus()

    @Slot(object)
    def _meet_view(self, view: View) -> None:
        # It must have let go of the old bids before it is shown for new ones.
        self._document.opened.disconnect(self._meet_new_bids)
        self._document.opened.connect(self._meet_new_bids)
        match view:
            case AnswerView():
                view.why.clicked.connect(self._show_checks)
            case CounterfactualView():
                view.warnings.button.clicked.connect(self._show_checks)
            case AuctionView():
                view.decide.clicked.connect(self.show_auction_day)
            case ChecksView():
                view.led_on.connect(self._follow)
        self.view_made.emit(view)

    @Slot()
    def _meet_new_bids(self) -> None:
        """Opens Auction Day if the latest auction is new and still waits for its amount."""
        book, known = self._document.book, self._known
        self._known = set(book or ())
        if book and (latest := latest_auction(book.auctions)).name not in known:
            is_amount_expected = latest.terms.supply_max or any(e.supply for e in book.auctions)
            if latest.supply is None and is_amount_expected:
                self.show_auction_day()

    @Slot()
    def _show_checks(self) -> None:
        self.show_view(self.checks)

    @Slot()
    def _show_bidders(self) -> None:
        self.show_view(self.bidders)

    @Slot(object)
    def _follow(self, remedy: Remedy) -> None:
        match remedy.page:
            case "import":
                self.import_wanted.emit()
            case "add-auctions":
                self.more_auctions_wanted.emit()
            case "run-again":
                self._document.recompute()
            case "edits":
                self.navigator.open_edits()
            case "diagnostics":
                self.diagnostics.choose(remedy.topic)
                self.show_view(self.diagnostics)
            case "benchmarks":
                self._document.select(remedy.topic or self._document.auction)
                self.show_view(self.counterfactuals)
            case "fit" | "issuance" | "policies" | "sensitivity":
                self.show_view(getattr(self, remedy.page))

    @Slot()
    def _show_standing(self) -> None:
        document, changed = self._document, self.settings.changed_count
        self.unfold.setText("Settings" + (f" ({changed} changed)" if changed else ""))
        is_cut_short = document.is_open and not (document.is_complete or document.runner.busy)
        cancelled = "The run was cancelled, so the results are incomplete."
        problem = advised(document.problem).text
        self.banner.say(problem or (cancelled if is_cut_short else ""), offer=not problem)
