"""What is open: the bids, the settings and the results. It holds no widgets."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from core.auction import BidBook
from core.importing import Reading
from core.progress import Monitor
from core.study import AuctionResult, Settings, Study, run_study
from core.study._settings import has_intervals
from gui._jobs import Runner

_REFRESH_MILLISECONDS = 120
_NO_SUPPLY = (
    "The supply is not known, so only the bids can be shown. Add it under File ▸ Review Import."
)


class Document(QObject):
    opened = Signal()
    changed = Signal()
    """Results, or their standing, have changed."""
    selected = Signal()
    restarted = Signal()
    """A new run begins, so whatever was derived from the last is void."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.title = ""
        self.readings: tuple[Reading, ...] = ()
        self.book: BidBook | None = None
        self.settings = Settings()
        self.results: dict[str, AuctionResult] = {}
        self.stale: set[str] = set()
        """The auctions whose results come from earlier settings."""
        self.study: Study | None = None
        self.study_is_stale = False
        self.is_complete = False
        self.problem = ""
        self.auction = ""
        self.bidder = 0

        self.runner = Runner(self)
        self.runner.sent.connect(self._take_early)
        self.runner.succeeded.connect(self._take_study)
        self.runner.failed.connect(self._take_failure)
        self.runner.busy_changed.connect(self.changed)
        self._side_runners: list[Runner] = []
        self._refresh = QTimer(self, singleShot=True, interval=_REFRESH_MILLISECONDS)
        self._refresh.timeout.connect(self.changed)

    @property
    def result(self) -> AuctionResult | None:
        return self.results.get(self.auction)

    def is_settled(self, result: AuctionResult) -> bool:
        """Whether a result is current, and has all the intervals that it is going to get."""
        expects_more = has_intervals(self.settings) and not self.is_complete
        waiting = expects_more and result.comparison and not result.comparison.replicates
        is_bare = result.clearing is None and not result.notes
        return not (waiting or is_bare or result.auction.name in self.stale)

    def side_runner(self) -> Runner:
        """For further work on these bids and settings; it is cancelled when either changes."""
        self._side_runners.append(Runner(self))
        return self._side_runners[-1]

    def shut_down(self) -> None:
        for runner in (self.runner, *self._side_runners):
            runner.shut_down()

    def open(
        self, title: str, readings: Sequence[Reading], book: BidBook, settings: Settings
    ) -> None:
        self.runner.cancel()
        self.title, self.readings, self.book, self.settings = title, tuple(readings), book, settings
        self.results = {each.name: AuctionResult(auction=each) for each in book.auctions}
        self.study, self.stale, self.is_complete = None, set(), False
        self.auction, self.bidder = book.auctions[0].name, 0
        self.opened.emit()
        self.recompute()

    def select(self, auction: str, bidder: int | None = None) -> None:
        """Without a bidder, the same one stays selected if it bid in this auction too."""
        if bidder is None and self.result:
            name, names = (
                self.result.auction.bidders[self.bidder],
                self.results[auction].auction.bidders,
            )
            bidder = names.index(name) if name in names else 0
        if (auction, bidder) != (self.auction, self.bidder):
            self.auction, self.bidder = auction, bidder or 0
            self.selected.emit()

    def change_settings(self, settings: Settings) -> None:
        if settings != self.settings:
            self.settings = settings
            self.stale = {name for name, result in self.results.items() if result.clearing}
            self.study_is_stale = self.study is not None
            self.recompute()

    @Slot()
    def recompute(self) -> None:
        book, settings, first = self.book, self.settings, self.auction
        if book is None:
            return
        self.is_complete, self.problem = False, ""
        self.restarted.emit()
        for runner in self._side_runners:
            runner.cancel()
        if all(auction.supply is None for auction in book.auctions):
            self._take_failure(_NO_SUPPLY)
            return

        def work(monitor: Monitor, send: Callable[[object], None]) -> Study:
            return run_study(
                book, settings, monitor=monitor, first=first, on_result=send, on_preview=send
            )

        self.runner.start(work)

    @Slot(object)
    def _take_early(self, early: AuctionResult | Study) -> None:
        if isinstance(early, Study):
            self.study, self.study_is_stale = early, False
        else:
            self.results[early.auction.name] = early
            self.stale.discard(early.auction.name)
        if not self._refresh.isActive():
            self._refresh.start()

    @Slot(object)
    def _take_study(self, study: Study) -> None:
        self.study, self.study_is_stale, self.is_complete = study, False, True

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self.problem = message
        self.changed.emit()
