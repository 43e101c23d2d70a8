"""What is open: a project, the changes that can be undone, and its results. It holds no widgets.

`book`, `results` and `study` are as shown, with codes for names if the project asks for them.
`bids`, `project` and everything that is computed have the real names.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.auction import BidBook
from core.desk.order import latest_auction
from core.progress import Monitor
from core.project import Project, Scenario
from core.project.coding import Coder
from core.project.project import with_study_carried_over
from core.results.forecast import Forecast
from core.study import AuctionResult, Settings, Study, run_study
from core.study.parts import Part, affected, carried_over
from core.study.settings import has_intervals
from gui.state.books import Books
from gui.state.forecasting import Forecasting
from gui.state.jobs import Runner, holding_workers
from gui.state.selection import largest_winner
from gui.state.shelf import Shelf, inputs, without_studies

_REFRESH_MILLISECONDS = 120
_SECONDS_BETWEEN_LOOKS = 0.03
# A book of several tenors takes minutes to answer, and its values should not wait for that.
_SECONDS_FOR_THE_ANSWER = 60
_NO_SUPPLY = (
    "The supply is not known, so only the bids can be shown. Add it under File ▸ Review Import."
)


class _Change(QUndoCommand):
    def __init__(self, name: str, adopt: Callable[[Project], None], old: Project, new: Project):
        super().__init__(" ".join(name.split()).replace("&", "&&"))
        self._adopt, self._old, self._new = adopt, old, new

    def redo(self) -> None:
        self._adopt(self._new)

    def undo(self) -> None:
        self._adopt(self._old)


class Document(QObject):
    """The one source of all that the views show. It starts the work that its project needs."""

    opened = Signal()
    """Other bids are shown, or none, or the same under other names."""
    changed = Signal()
    """Results, or their standing, have changed."""
    selected = Signal()
    restarted = Signal()
    """The study is another one, so whatever was derived from the last is void."""
    edited = Signal()
    """Something has changed that saving would keep."""
    auction: str
    bidder: int
    study: Study | None
    _chosen: str | None
    """The real name of the bidder whom the user chose."""
    _coded_forecast: tuple[Forecast | None, Coder, Forecast | None]

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.runner = Runner(self)
        self.runner.sent.connect(self._take_early)
        self.runner.succeeded.connect(self._take_study)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self._tell)
        self.forecasting = Forecasting(self)
        self.forecasting.finished.connect(self._take_forecast)
        self.forecasting.changed.connect(self._tell)
        self._may_start = threading.Event()
        self._side_runners: list[Runner] = []
        self._refresh = QTimer(self, singleShot=True, interval=_REFRESH_MILLISECONDS)
        self._refresh.timeout.connect(self.changed)
        self._empty()

    @property
    def project(self) -> Project:
        """The open project, with every study that is finished."""
        assert self._project is not None
        return self._shelf.filled(self._project)

    @property
    def is_open(self) -> bool:
        return self._project is not None

    @property
    def settings(self) -> Settings:
        return self._project.scenario.settings if self._project else Settings()

    @property
    def result(self) -> AuctionResult | None:
        return self.results.get(self.auction)

    @property
    def current_study(self) -> Study | None:
        """The study with real names, once every auction has estimates under these settings."""
        return None if self.study_is_stale else self._study

    @property
    def forecast(self) -> Forecast | None:
        """The forecast as shown. It may come before the study does, and at first without ranges."""
        found = self.forecasting.forecast
        if self._coded_forecast[:2] != (found, self.coder):
            coded = self.coder.forecast(found, self.bids) if found and self.bids else None
            self._coded_forecast = found, self.coder, coded
        return self._coded_forecast[2]

    def is_settled(self, result: AuctionResult) -> bool:
        """Whether a result is current, and has all the intervals that it is going to get."""
        expects_more = has_intervals(self.settings) and not self.is_complete
        waiting = expects_more and result.comparison and not result.comparison.replicates
        is_bare = result.clearing is None and not result.notes
        return not (waiting or is_bare or result.auction.name in self.stale)

    def awaited_study(self) -> Runner | None:
        """The runner that is still to give the estimates, if any. It then waits no longer."""
        self._may_start.set()
        return None if self.is_complete or self.problem else self.runner

    def side_runner(self) -> Runner:
        """A new runner for further work, which a change of bids or settings cancels."""
        self._side_runners.append(Runner(self))
        return self._side_runners[-1]

    def shut_down(self) -> None:
        self._stop()
        for runner in (self.runner, *self.forecasting.runners, *self._side_runners):
            runner.shut_down()

    def open(self, project: Project | None, forecast: Forecast | None = None) -> None:
        """Opens a project, or closes it if `None`. `forecast` is its current one, if known."""
        books = Books()
        if project is not None:
            books.prepare(project, with_study_carried_over(project.scenario).study)
        self._stop()
        self.history.clear()
        self.forecasting.forget()
        self._empty()
        self._books = books
        if project is None:
            self.opened.emit()
            self.edited.emit()
            return
        self._shelve(project)
        if forecast:
            bids, settings = books.bids(project, None), project.scenario.settings
            self.forecasting.begin_with(forecast, _sources(project), bids, settings)
        self._adopt(without_studies(project))
        if self.study is None and (stale := with_study_carried_over(project.scenario).stale_study):
            self._show_study(stale)
            self._mark_stale()
            self.changed.emit()

    def edit(self, name: str, project: Project) -> None:
        """Changes the project in one step that can be undone. On `InputError`, nothing changes."""
        assert self._project is not None
        if (new := without_studies(project)) != self._project:
            if _needs_preparing(self._project, new):
                self._books.prepare(new, self._shelf.find(new, new.scenario))
            self.history.push(_Change(name, self._adopt, self._project, new))

    def refresh(self, project: Project) -> None:
        """Takes the project with later bids, and with those of its studies that still stand."""
        self._shelve(project)
        self.edit("Refresh", project)
        assert self.bids is not None
        self.select(latest_auction(self.bids.auctions).name)

    def change_settings(self, settings: Settings, name: str = "Change Settings") -> None:
        self.edit(name, self.project.revised(settings=settings))

    def add_to_study(self, **parts: Any) -> None:
        if self.is_complete and self._study:
            self._take_study(replace(self._study, **parts))

    def keep(self, scenario: Scenario, study: Study) -> None:
        """Stores the study of a scenario other than the current one."""
        self._shelf.put(self.project, scenario, study)
        self.edited.emit()

    def select(self, auction: str, bidder: int | None = None) -> None:
        """Selects an auction and a bidder: by default the last chosen, or the largest winner."""
        if bidder is None:
            bidder = self._bidder_in(auction)
        else:
            self._chosen = self.coder.real_name(self.results[auction].auction.bidders[bidder])
        if (auction, bidder) != (self.auction, self.bidder):
            self.auction, self.bidder = auction, bidder
            with holding_workers():
                self.selected.emit()

    @Slot()
    def recompute(self) -> None:
        """Computes everything again, since another version may have computed what is there."""
        if self._project is not None:
            self._shelf.drop(self._project, self._project.scenario)
            self._stop()
            self.forecasting.forget()
            self._run(None)
            self.edited.emit()

    @Slot()
    def resume_forecast(self) -> None:
        """Starts the forecast, unless it is there or on its way."""
        if (project := self._project) and self.bids:
            study = self._shelf.find(project, project.scenario)
            self.forecasting.ask(project.scenario.policies)
            self.forecasting.follow(
                _sources(project), self.bids, self.settings, study.forecast if study else None
            )

    def _empty(self) -> None:
        self._project: Project | None = None
        self._shelf, self.coder = Shelf(), Coder({})
        self._coded_forecast = None, self.coder, None
        self._books, self._is_adopting = Books(), False
        self._results: dict[str, AuctionResult] = {}
        self._study: Study | None = None
        self.bids: BidBook | None = None
        self.book: BidBook | None = None
        self.results: dict[str, AuctionResult] = {}
        self.stale: set[str] = set()
        """The auctions whose results come from earlier settings."""
        self.study = None
        self.study_is_stale = self.is_complete = False
        self.problem = ""
        self.auction, self.bidder = "", 0
        self._chosen = None

    def _shelve(self, project: Project) -> None:
        for scenario in map(with_study_carried_over, project.scenarios):
            if scenario.study:
                self._shelf.put(project, scenario, scenario.study)

    @holding_workers()
    def _adopt(self, new: Project) -> None:
        """Makes this the open project. Views hear of the change once, when it is whole."""
        self._is_adopting = True
        try:
            self._turn_to(new)
        finally:
            self._is_adopting = False
        self.changed.emit()
        self.edited.emit()

    @Slot()
    def _tell(self) -> None:
        if not self._is_adopting:
            self.changed.emit()

    def _turn_to(self, new: Project) -> None:
        old, bids = self._project, self._books.bids(new, self._shelf.find(new, new.scenario))
        is_other_run = old is None or self._needs_run(old, new)
        if is_other_run:
            self._stop()
        self._project = new
        if bids is not self.bids:
            self.forecasting.stop()
        if bids is not self.bids or old is None or old.coded_names != new.coded_names:
            self._show_bids(new, bids)
        if is_other_run:
            self._run(self._shelf.nearest(new.scenario))
        elif old and old.scenario.settings != new.scenario.settings:
            self._carry_over(new, affected(old.scenario.settings, new.scenario.settings))
        self.forecasting.ask(new.scenario.policies)

    def _needs_run(self, old: Project, new: Project) -> bool:
        was, now = inputs(old, old.scenario), inputs(new, new.scenario)
        if self.is_complete or self.runner.busy:
            return was.of_estimates != now.of_estimates
        return was != now

    def _carry_over(self, project: Project, void: Part) -> None:
        """Follows a change of settings that leaves the estimates, but makes other parts `void`."""
        was_complete, self.is_complete = self.is_complete, False
        if Part.DIAGNOSTICS in void:
            self._void_sequels()
        if void & (Part.FORECAST | Part.SIZES | Part.VERDICTS):
            self.resume_forecast()
        if was_complete and (study := self._shelf.find(project, project.scenario)):
            self._take_study(study)
        elif self.current_study:
            self._take_early(self.current_study)

    def _show_bids(self, project: Project, bids: BidBook) -> None:
        if bids is not self.bids:
            self._results = {each.name: AuctionResult(auction=each) for each in bids.auctions}
            self._study, self.stale, self.study_is_stale = None, set(), False
        self.bids, self.coder = bids, self._books.coder(project)
        self.results = {key: self.coder.result(own) for key, own in self._results.items()}
        self.book, self.study = self.coder.book(bids), self._study and self.coder.study(self._study)
        if self.auction not in self.results:
            self.auction = latest_auction(bids.auctions).name
        self.bidder = self._bidder_in(self.auction)
        self.opened.emit()

    def _show_study(self, study: Study) -> None:
        self._study, self.study = study, self.coder.study(study)
        self._results, self.results = (
            {result.auction.name: result for result in own.results} for own in (study, self.study)
        )

    def _mark_stale(self) -> None:
        self.stale = {name for name, result in self.results.items() if result.clearing}
        self.study_is_stale = self.study is not None

    def _stop(self) -> None:
        """Stops the study, and first marks all that is shown as out of date."""
        self.is_complete, self.problem = False, ""
        self._mark_stale()
        self._void_sequels()
        self.runner.cancel()

    def _void_sequels(self) -> None:
        self.restarted.emit()
        for runner in self._side_runners:
            runner.cancel()

    def _run(self, earlier: Study | None) -> None:
        project, bids, settings, first = self._project, self.bids, self.settings, self.auction
        assert project is not None
        assert bids is not None
        self.restarted.emit()
        if study := self._shelf.find(project, project.scenario):
            self.resume_forecast()
            self._take_study(study)
            return
        self._may_start = may_start = threading.Event()
        if all(auction.supply is None for auction in bids.auctions):
            self._take_failure(_NO_SUPPLY)
        else:

            def work(monitor: Monitor, send: Callable[[object], None]) -> Study:
                until = time.monotonic() + _SECONDS_FOR_THE_ANSWER
                while not may_start.wait(_SECONDS_BETWEEN_LOOKS) and time.monotonic() < until:
                    monitor.report("Finding the answer first", 0, 0)
                return run_study(
                    bids,
                    settings,
                    monitor=monitor,
                    first=first,
                    on_result=send,
                    on_preview=send,
                    earlier=earlier,
                )

            self.runner.start(work)
        # Last, or its signals would show the views a study that is neither current nor running.
        self.resume_forecast()
        # For new bids the answer is what the user waits for, so it has every core until its point.
        if self.stale:
            may_start.set()
        else:
            self.forecasting.set_at_point(may_start)

    def _bidder_in(self, auction: str) -> int:
        real, name = self._results[auction].auction, self._chosen
        if name is None or name not in real.bidders:
            name = largest_winner(real)
        return self.results[auction].auction.bidders.index(self.coder.name(name))

    def _as_set(self, study: Study) -> Study:
        """The study under the present settings, which may have changed in ways it does not read."""
        return carried_over(study, self.settings) or study

    @Slot(object)
    def _take_early(self, early: AuctionResult | Study) -> None:
        if isinstance(early, Study):
            early = self._as_set(early)
            self._study, self.study, self.study_is_stale = early, self.coder.study(early), False
        else:
            name = early.auction.name
            self._results[name], self.results[name] = early, self.coder.result(early)
            is_awaited = name == self.auction and name in self.stale
            self.stale.discard(name)
            if is_awaited:
                self.changed.emit()
        if not self._refresh.isActive():
            self._refresh.start()

    @Slot(object)
    def _take_study(self, study: Study) -> None:
        assert self._project is not None
        study = self._as_set(study)
        if self.forecasting.is_done and study.forecast is not self.forecasting.forecast:
            study = replace(study, forecast=self.forecasting.forecast)
        self._show_study(study)
        self.stale, self.study_is_stale, self.is_complete = set(), False, True
        self._shelf.put(self._project, self._project.scenario, study)
        self.edited.emit()

    @Slot()
    def _take_forecast(self) -> None:
        if self._study and self._study.forecast is not self.forecasting.forecast:
            self.add_to_study(forecast=self.forecasting.forecast)

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self.problem = message
        self.changed.emit()


def _sources(project: Project) -> object:
    return project.readings, project.scenario.edits


def _needs_preparing(old: Project, new: Project) -> bool:
    return (_sources(old), old.coded_names) != (_sources(new), new.coded_names)
