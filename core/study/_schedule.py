"""The order in which replicates go to the threads.

A pool of threads takes its tasks in order, so a task may wait for any that was submitted before it.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from core.estimation.cohort import Cohort, Estimated

_SECONDS_BETWEEN_REPORTS = 0.05


class PendingCohort(NamedTuple):
    """A cohort whose replicates are still to come. `cohort` gives it, or makes it again."""

    cohort: Callable[[], Cohort]
    members: int
    batches: Sequence[range]


def replicated(
    threads: ThreadPoolExecutor,
    count: int,
    pending: deque[PendingCohort],
    report: Callable[[float], None],
) -> Iterator[list[Estimated]]:
    """Yields each cohort's results in turn, and tells `report` how many auctions' work is done.

    A cohort's results are worked out a little after its last batch, so that no thread has to wait
    for that batch, and its replicates are let go at once.
    """
    finished_shares: list[float] = []
    results: deque[list[Future[Estimated]]] = deque()

    def replicate(ready: Future[Cohort], places: range, share: float) -> None:
        ready.result().replicate(places)
        finished_shares.append(share)

    def finish(ready: Future[Cohort], batches: Sequence[Future[None]], member: int) -> Estimated:
        for batch in batches:
            batch.result()
        return ready.result().result(member)

    def submit() -> Iterator[None]:
        unfinished: deque[tuple[int, Future[Cohort], list[Future[None]], int]] = deque()
        ahead = deque(threads.submit(pending[i].cohort) for i in range(min(count, len(pending))))
        submitted = 0

        def finish_until(age: int) -> None:
            while unfinished and unfinished[0][0] <= submitted - age:
                _, ready, batches, members = unfinished.popleft()
                results.append([threads.submit(finish, ready, batches, i) for i in range(members)])

        while pending:
            own, ready, batches = pending.popleft(), ahead.popleft(), []
            if len(pending) > len(ahead):
                ahead.append(threads.submit(pending[len(ahead)].cohort))
            for places in own.batches:
                share = own.members / len(own.batches)
                batches.append(threads.submit(replicate, ready, places, share))
                submitted += 1
                finish_until(count - 1)
            unfinished.append((submitted, ready, batches, own.members))
            finish_until(count - 1)
            yield
        finish_until(0)

    def collect() -> list[Estimated]:
        futures = results.popleft()
        while True:
            report(sum(finished_shares))
            if not wait(futures, _SECONDS_BETWEEN_REPORTS).not_done:
                return [future.result() for future in futures]

    report(0)
    for _ in submit():
        while len(results) > 2 * count:
            yield collect()
    while results:
        yield collect()
