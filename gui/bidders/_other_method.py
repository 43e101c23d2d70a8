"""A second method's point estimates, to lay over the first's."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal, Slot

from core.progress import Monitor
from core.study import AuctionResult, Study, run_study
from core.study._settings import points_only
from gui._document import Document


class OtherMethod(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self.runner = document, document.side_runner()
        self._method: str | None = None
        self._results: dict[str, AuctionResult] = {}
        self.problem = ""
        document.restarted.connect(self._forget)
        document.opened.connect(self._forget)
        self.runner.sent.connect(self._take)
        self.runner.failed.connect(self._take_failure)

    def result(self, method: str | None) -> AuctionResult | None:
        """For the selected auction, once it is known. Asking starts the work."""
        document, book = self._document, self._document.bids
        if method != self._method:
            self._forget()
            self._method = method
            if method is None or book is None:
                return None
            settings, first = (
                replace(points_only(document.settings), method=method),
                document.auction,
            )

            def work(monitor: Monitor, send: Callable[[object], None]) -> Study:
                return run_study(book, settings, monitor=monitor, first=first, on_result=send)

            self.runner.start(work)
        return self._results.get(document.auction)

    @Slot()
    def _forget(self) -> None:
        self.runner.cancel()
        self._method, self._results, self.problem = None, {}, ""

    @Slot(object)
    def _take(self, result: AuctionResult) -> None:
        self._results[result.auction.name] = self._document.coder.result(result)
        if result.auction.name == self._document.auction:
            self.changed.emit()

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self.problem = message
        self.changed.emit()
