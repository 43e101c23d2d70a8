"""Runs a study on a pool of threads: every point estimate first, then the bootstrap."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from core.auction import Auction, BidBook, clear
from core.errors import InputError
from core.progress import Monitor
from core.rivals._pool import Pool, make_pool
from core.study._estimation import Batch, Estimation
from core.study._figures import Outcome, add_up, compare
from core.study._notes import study_warnings, why_not_cleared, why_not_estimated
from core.study._results import AuctionResult, Study, Summary
from core.study._settings import Settings


def run_study(
    book: BidBook,
    settings: Settings | None = None,
    *,
    monitor: Monitor | None = None,
    first: str | None = None,
    on_result: Callable[[AuctionResult], None] | None = None,
    on_preview: Callable[[Study], None] | None = None,
) -> Study:
    """Clear every auction, estimate its values, and compare it with truthful bidding.

    The auction named `first` is done first. `on_result` gets each auction's point estimates,
    and later its result with intervals; `on_preview` gets the study before its bootstrap.
    """
    if all(auction.format is None for auction in book.auctions):
        raise InputError(
            "The auction format is not known, and it is never guessed. Give --format "
            "discriminatory or --format uniform, or add a format column."
        )
    if all(auction.supply_lots is None for auction in book.auctions):
        raise InputError(
            "The supply is not known. Give --supply N, or name its column with "
            "--column supply=HEADER."
        )
    settings = settings or Settings()
    settings = replace(settings, threads=settings.threads or os.cpu_count() or 1)
    run = _Run(book, settings, monitor or Monitor(), on_result)
    threads = ThreadPoolExecutor(settings.threads, thread_name_prefix="stopout")
    try:
        estimations = run.estimate(threads, first)
        if settings.bootstrap and estimations:
            if on_preview is not None:
                on_preview(run.study())
            run.bootstrap(threads, estimations)
    finally:
        threads.shutdown(cancel_futures=True)
    return run.study()


class _Run:
    def __init__(
        self,
        book: BidBook,
        settings: Settings,
        monitor: Monitor,
        on_result: Callable[[AuctionResult], None] | None,
    ) -> None:
        self._book, self._settings = book, settings
        self._monitor, self._on_result = monitor, on_result
        self._results: dict[str, AuctionResult] = {}
        self._outcomes: dict[str, Outcome] = {}
        self._estimable = [
            auction.admitted()
            for auction in book.auctions
            if not (why_not_cleared(auction) or why_not_estimated(auction))
        ]
        self._common_pool: Pool | None = None
        if settings.pool == "all" and self._estimable:
            self._common_pool = make_pool(self._estimable)

    def estimate(self, threads: ThreadPoolExecutor, first: str | None) -> list[Estimation]:
        auctions = sorted(self._book.auctions, key=lambda auction: auction.name != first)
        self._monitor.report("Estimating", 0, len(auctions))
        estimations = []
        for done, started in enumerate(threads.map(self._start, auctions), 1):
            if isinstance(started, Estimation):
                estimations.append(started)
                self._keep(*started.result())
            else:
                self._keep(started)
            self._monitor.report("Estimating", done, len(auctions))
        return estimations

    def bootstrap(self, threads: ThreadPoolExecutor, estimations: Sequence[Estimation]) -> None:
        owners = [estimation for estimation in estimations for _ in estimation.batches()]
        numbers = [numbers for estimation in estimations for numbers in estimation.batches()]
        finished = threads.map(self._replicate, owners, numbers)
        for done, estimation in enumerate(estimations):
            batches = []
            for _ in estimation.batches():
                self._monitor.report("Bootstrapping", done, len(estimations))
                batches.append(next(finished))
            self._keep(*estimation.result(batches))
        self._monitor.report("Bootstrapping", len(estimations), len(estimations))

    def study(self) -> Study:
        results = tuple(self._results[auction.name] for auction in self._book.auctions)
        summary = None
        if self._estimable:
            total = add_up([self._outcomes[auction.name] for auction in self._estimable])
            verdicts = Counter(each.comparison.verdict for each in results if each.comparison)
            summary = Summary(revenue=total.revenue, verdicts=verdicts, comparison=compare(total))
        return Study(
            book=self._book,
            settings=replace(self._settings, **_common_choices(results)),
            results=results,
            summary=summary,
            warnings=study_warnings(self._estimable, results, self._settings),
        )

    def _start(self, auction: Auction) -> Estimation | AuctionResult:
        self._monitor.check()
        if note := why_not_cleared(auction):
            return AuctionResult(auction=auction, notes=(note,))
        clearing = clear(auction)
        if note := why_not_estimated(auction):
            return AuctionResult(auction=auction, clearing=clearing, notes=(note,))
        pool = self._common_pool or make_pool([auction.admitted()])
        return Estimation(auction, clearing, pool, self._settings)

    def _replicate(self, estimation: Estimation, numbers: range) -> Batch:
        self._monitor.check()
        return estimation.replicate(numbers)

    def _keep(self, result: AuctionResult, outcome: Outcome | None = None) -> None:
        self._results[result.auction.name] = result
        if outcome is not None:
            self._outcomes[result.auction.name] = outcome
        if self._on_result is not None:
            self._on_result(result)


def _common_choices(results: Sequence[AuctionResult]) -> Mapping[str, Any]:
    """The automatic choices on which all estimated auctions agree."""
    bands = [result.values for result in results if result.values]
    choices: dict[str, set[Any]] = {
        "method": {"bounds" for _ in bands},
        "delta": {band.delta for band in bands},
        "value_cap": {band.value_cap for band in bands},
    }
    return {name: values.pop() for name, values in choices.items() if len(values) == 1}
