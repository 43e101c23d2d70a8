"""Runs a study on a pool of threads: every point estimate first, then the replicates."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from core.auction import FORMATS, BidBook
from core.auction.notes import tick_doubt
from core.caveats.pools import pooling_text
from core.caveats.warnings import exclusion_warnings, study_warnings
from core.counterfactual.subtotal import Subtotal, subtotal_of
from core.counterfactual.totals import Ledger, compare_periods, summarise
from core.errors import InputError, NotEstimated
from core.estimation.cohort import Cohort, Estimated
from core.importing.syntax import missing_choice
from core.machine.threads import core_count, thread_pool
from core.numerics.arrays import Ints
from core.progress import Monitor
from core.results.auction import AuctionResult, BidderOutcomes
from core.results.study import Summary
from core.study._schedule import PendingCohort, replicated
from core.study._study import Study
from core.study.plan import make_plan, only_cleared
from core.study.reuse import cohort_keys
from core.study.settings import Settings, has_intervals, settings_warnings
from core.uncertainty.sampling import sampling_of

_T = TypeVar("_T")
_TASKS_AHEAD = 4
# Past this many cells, a cohort is made again for its replicates, as keeping it costs more.
_MOST_CELLS_KEPT = 2**18
# Past this size, a study's subtotals would slow every save by more than they spare a refresh.
_MOST_BYTES_STORED = 2**26


def run_study(
    book: BidBook,
    settings: Settings | None = None,
    *,
    monitor: Monitor | None = None,
    first: str | None = None,
    on_result: Callable[[AuctionResult], None] | None = None,
    on_preview: Callable[[Study], None] | None = None,
    earlier: Study | None = None,
) -> Study:
    """Clear every auction, estimate its values, and compare it with truthful bidding.

    The auction named `first` is done first. `on_result` gets each auction's point estimates,
    and later its result with intervals; `on_preview` gets the study before its intervals. An
    `earlier` study saves work where bids, pools and settings are the same, and changes no figure.
    """
    if not isinstance(book, BidBook):
        raise TypeError(f"book must be a BidBook, such as a reading's, not {type(book).__name__}.")
    if all(auction.format is None for auction in book.auctions):
        problem = "The auction format is not known, and it is never guessed."
        raise missing_choice(problem, "format", role="format")
    if all(auction.supply_lots is None for auction in book.auctions):
        raise missing_choice("The supply is not known.", "supply", role="supply")
    settings = settings or Settings()
    settings = replace(settings, threads=settings.threads or core_count())
    threads = thread_pool(settings.threads)
    monitor = monitor or Monitor()
    try:
        run = _StudyRun(book, settings, threads, monitor, first, on_result)
        if earlier is not None:
            run.take_over(earlier)
        is_shown = bool(on_result or on_preview or not has_intervals(settings))
        pending = run.estimate(is_shown=is_shown)
        if has_intervals(settings) and run.has_estimates:
            if on_preview is not None and pending:
                on_preview(replace(run.study(), _subtotals=()))
            run.replicate(pending)
    except InputError:
        raise
    except BaseException:
        # Ctrl-C, or a fault on one thread: the others must not be waited for.
        monitor.cancel()
        raise
    finally:
        threads.shutdown(cancel_futures=True)
    return run.study()


def estimate_auction(
    book: BidBook, settings: Settings, name: str, monitor: Monitor
) -> AuctionResult:
    """Gives one auction's point estimates, against the rivals that it has in the whole study."""
    plan = make_plan(book, settings, monitor.check)
    for member in plan.members:
        if member.as_read.name == name:
            try:
                return Cohort([member], settings, sampling_of(settings), monitor).result(0)[0]
            except NotEstimated as error:
                return only_cleared(member.as_read, str(error))
    return next(result for result in plan.left_out if result.auction.name == name)


class _StudyRun:
    """The state of one run. A cohort is known by its place in the plan."""

    def __init__(
        self,
        book: BidBook,
        settings: Settings,
        threads: ThreadPoolExecutor,
        monitor: Monitor,
        first: str | None,
        on_result: Callable[[AuctionResult], None] | None,
    ) -> None:
        self._book, self._settings, self._threads = book, settings, threads
        self._monitor, self._on_result = monitor, on_result
        self._plan, self._sampling = make_plan(book, settings, monitor.check), sampling_of(settings)
        cohorts, self._members = self._plan.cohorts, self._plan.members
        self._order = sorted(
            range(len(cohorts)), key=lambda i: all(m.as_read.name != first for m in cohorts[i])
        )
        self._results: dict[str, AuctionResult] = {}
        self._reused: dict[int, Subtotal] = {}
        self._failed: set[int] = set()
        self._subtotals: list[Subtotal] = []
        self._stored: dict[str, Subtotal] = {}
        self._first = first

    @cached_property
    def _keys(self) -> list[str]:
        """The cohorts' keys are made late, so that the first result does not wait for them."""
        return cohort_keys(self._plan.cohorts, self._settings, self._monitor)

    @property
    def has_estimates(self) -> bool:
        return bool(self._members)

    def take_over(self, earlier: Study) -> None:
        results = {each.auction.name: each for each in earlier.results}
        stored = dict(earlier._subtotals)
        for place, cohort in enumerate(self._plan.cohorts):
            if subtotal := stored.get(self._keys[place]):
                # The jackknife's labels count bids through the whole book.
                labels = self._sampling.labels(cohort[0].beliefs.pool)[: len(subtotal.labels)]
                self._reused[place] = replace(subtotal, labels=labels)
                for member in cohort:
                    self._keep(replace(results[member.as_read.name], auction=member.as_read))
        self._order = [place for place in self._order if place not in self._reused]

    def estimate(self, *, is_shown: bool) -> deque[PendingCohort]:
        """Makes every cohort's point estimates, and their results too if those will be shown."""
        for result in self._plan.left_out:
            self._keep(result)
        pending: deque[PendingCohort] = deque()

        def start(place: int) -> tuple[Cohort | NotEstimated, list[Estimated]]:
            try:
                cohort, members = self._cohort(place), range(len(self._plan.cohorts[place]))
            except NotEstimated as error:
                return error, []
            return cohort, [cohort.result(member) for member in members if is_shown]

        def finished() -> Iterator[list[Estimated]]:
            done, cells, total = 0, 0, self._count_to_do()
            self._monitor.report("Estimating", done, total)
            started = self._for_each_cohort(start)
            for place, (cohort, results) in zip(self._order, started, strict=True):
                size = len(self._plan.cohorts[place])
                if isinstance(cohort, NotEstimated):
                    # Only a slow method fails so. Its cohorts have one auction and no replicates.
                    self._keep(only_cleared(self._plan.cohorts[place][0].as_read, str(cohort)))
                    self._failed.add(place)
                else:
                    cells += cohort.cells
                    kept = cohort if cells <= _MOST_CELLS_KEPT else None
                    again = partial(self._cohort, place, kept)
                    pending.append(PendingCohort(again, size, cohort.batches()))
                yield results
                self._monitor.report("Estimating", done := done + size, total)

        self._collect(finished(), np.zeros(0, dtype=np.int64))
        return pending

    def replicate(self, pending: deque[PendingCohort]) -> None:
        total = self._count_to_do()

        def report(done: float) -> None:
            self._monitor.report(self._sampling.stage, int(done + 1e-6), total)

        labels = [self._sampling.labels(each[0].beliefs.pool) for each in self._plan.cohorts]
        finished = replicated(self._threads, self._settings.threads or 1, pending, report)
        self._collect(finished, np.unique(np.concatenate(labels)))
        report(total)

    def study(self) -> Study:
        results = tuple(self._results[auction.name] for auction in self._book.auctions)
        estimated = [result for result in results if result.comparison]
        of_format = {name: [r for r in estimated if r.auction.format == name] for name in FORMATS}
        by_format = {name: self._summary(own) for name, own in of_format.items() if own}
        summary = next(iter(by_format.values()), None)
        if len(by_format) > 1:
            summary = self._summary(estimated)
        parts = {name: self._subtotals_of(own) for name, own in of_format.items()}
        are_alike = all(each.comparison.is_from_like_pools for each in by_format.values())
        periods = compare_periods(parts, self._sampling, is_from_like_pools=are_alike)
        bidder_totals, group_totals = self._ledger.totals(self._sampling)
        return Study(
            book=self._book,
            settings=replace(self._settings, **_common_choices(results)),
            _asked=self._settings,
            results=results,
            summary=summary,
            by_format=by_format,
            periods=periods,
            bidder_totals=bidder_totals,
            group_totals=group_totals,
            warnings=tuple(self._warnings(results)),
            _subtotals=tuple(self._stored.items()),
        )

    def _warnings(self, results: Sequence[AuctionResult]) -> Iterator[str]:
        settings = self._settings
        yield from exclusion_warnings(self._book)
        if self._members:
            yield from filter(None, [tick_doubt(self._book)])
            yield from study_warnings(self._members, results, settings, settings.method)
            yield from settings_warnings(settings)

    def _count_to_do(self) -> int:
        return sum(len(self._plan.cohorts[place]) for place in self._order)

    def _cohort(self, place: int, kept: Cohort | None = None) -> Cohort:
        members = self._plan.cohorts[place]
        return kept or Cohort(members, self._settings, self._sampling, self._monitor)

    def _for_each_cohort(self, start: Callable[[int], _T]) -> Iterator[_T]:
        """Starts the cohorts on the threads, only a few ahead, so that results do not pile up.

        An auction that someone waits for is done alone, so that it need not share the GIL.
        """
        running: deque[Future[_T]] = deque()
        for turn, place in enumerate(self._order):
            if turn == 0 and self._first is not None:
                yield start(place)
                continue
            running.append(self._threads.submit(start, place))
            if len(running) > _TASKS_AHEAD * (self._settings.threads or 1):
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def _collect(self, finished: Iterable[list[Estimated]], labels: Ints) -> None:
        """Keeps the results, and adds totals in the plan's order so that `first` moves no digit."""
        self._ledger, self._subtotals, self._stored = Ledger(labels), [], {}
        waiting = {
            place: each if len(labels) else each.without_replicates()
            for place, each in self._reused.items()
        }
        room, turn, results = _MOST_BYTES_STORED, 0, zip(finished, self._order, strict=True)
        # The first round has no results, and adds the reused cohorts that lead the plan.
        for done, place in chain([([], None)], results):
            for result, _ in sorted(done, key=lambda each: each[0].auction.name != self._first):
                self._keep(result)
            if done and place is not None:
                names = [result.auction.name for result, _ in done]
                waiting[place] = subtotal_of(names, self._bidders(names), [o for _, o in done])
            while turn in waiting or turn in self._failed:
                if subtotal := waiting.pop(turn, None):
                    self._ledger.add(self._bidders(subtotal.auctions), subtotal)
                    if (room := room - subtotal.size) >= 0:
                        self._stored[self._keys[turn]] = subtotal
                    self._subtotals.append(replace(subtotal, incidence=np.zeros(0)))
                turn += 1

    def _bidders(self, names: Sequence[str]) -> list[BidderOutcomes]:
        return [own for name in names if (own := self._results[name].bidders)]

    def _keep(self, result: AuctionResult) -> None:
        self._results[result.auction.name] = result
        if self._on_result is not None:
            self._on_result(result)

    def _subtotals_of(self, results: Sequence[AuctionResult]) -> list[Subtotal]:
        names = {result.auction.name for result in results}
        return [each for each in self._subtotals if each.auctions[0] in names]

    def _summary(self, results: Sequence[AuctionResult]) -> Summary:
        verdicts = Counter(each.comparison.verdict for each in results if each.comparison)
        order = [result.auction.name for result in results]
        summary = summarise(self._subtotals_of(results), order, verdicts, self._sampling)
        names = set(order)
        beliefs = [each.beliefs for each in self._members if each.as_read.name in names]
        return replace(summary, pooling=pooling_text(beliefs, self._settings))


def _common_choices(results: Sequence[AuctionResult]) -> Mapping[str, Any]:
    """Finds the automatic choices on which all the estimated auctions that use them agree."""
    choices = {
        name: {getattr(result.values, name, None) for result in results} - {None}
        for name in ("method", "delta", "quantity_step", "value_cap")
    }
    return {name: values.pop() for name, values in choices.items() if len(values) == 1}
