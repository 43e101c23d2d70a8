"""What is worked out on request, to lay over a bidder's plot."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

from core.progress import Monitor
from core.study import AuctionResult, BestResponse, best_responses
from core.study.run import estimate_auction
from core.study.settings import points_only
from gui.state.document import Document

_MOST_KEPT = 200


class _OnRequest(QObject):
    """Work that starts when its result is asked for. Results are kept until the study changes."""

    changed = Signal()

    def __init__(self, document: Document, waiting: str) -> None:
        super().__init__(document)
        self._document, self.runner, self._waiting = document, document.side_runner(), waiting
        self._asked: object = None
        self._known: dict[object, Any] = {}
        self._problem = ""
        document.restarted.connect(self._forget)
        document.opened.connect(self._forget)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._take_failure)
        # Queued, since asking happens while the view draws.
        self.runner.busy_changed.connect(self.changed, Qt.ConnectionType.QueuedConnection)

    @property
    def standing(self) -> str:
        """Why the result that was last asked for is not there, or nothing if it is."""
        if self._asked is None or self._asked in self._known:
            return ""
        return self._problem or (self._waiting if self.runner.busy else "That was cancelled.")

    def _answer(self, question: object, work: Callable[[Monitor], object] | None) -> Any:
        if question != self._asked:
            self._asked, self._problem = question, ""
            self.runner.cancel()
            if work and question not in self._known:
                self.runner.start(lambda monitor, _: work(monitor))
        return self._known.get(question)

    @Slot()
    def _forget(self) -> None:
        self._asked, self._known = None, {}
        self.runner.cancel()

    @Slot(object)
    def _take(self, answer: object) -> None:
        self._known = dict(list(self._known.items())[-_MOST_KEPT:]) | {self._asked: answer}

    @Slot(str)
    def _take_failure(self, message: str) -> None:
        self._problem = message


class OtherMethod(_OnRequest):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Estimating by the other method…")

    def result(self, method: str | None) -> AuctionResult | None:
        """The selected auction as this method estimates it, or `None` until that is known."""
        document, book, coder = self._document, self._document.bids, self._document.coder
        if method is None or book is None:
            return self._answer(None, None) or None
        settings = replace(points_only(document.settings), method=method)
        estimate = partial(estimate_auction, book, settings, document.auction)
        found: AuctionResult | None = self._answer(
            (method, document.auction), lambda monitor: coder.result(estimate(monitor))
        )
        return found


class Responses(_OnRequest):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Finding the best response…")

    def result(self, *, is_wanted: bool) -> tuple[BestResponse, ...]:
        """The selected bidder's best responses, or none until they are known."""
        document, study, shown = self._document, self._document.current_study, self._document.result
        if not (is_wanted and study and shown and shown.values):
            return self._answer(None, None) or ()
        who = document.auction, document.coder.real_name(shown.auction.bidders[document.bidder])
        return self._answer(who, lambda _: best_responses(study, *who)) or ()
