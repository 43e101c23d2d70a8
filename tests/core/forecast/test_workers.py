import threading
from functools import partial

import pytest

from core.errors import Cancelled
from core.forecast.workers import Workers
from core.progress import Monitor

PATIENCE = 30


def test_parts_share_the_threads_and_come_back_in_order():
    workers, both, said = Workers(2), threading.Barrier(2, timeout=PATIENCE), []

    def part(name):
        # Each task ends only while the other part's is running too.
        workers.run([both.wait])
        return name

    def report(_, done, total):
        said.append((threading.get_ident(), done / total))

    with workers.heeding(Monitor(report)):
        assert list(workers.together("Stage", [partial(part, name) for name in "ab"])) == ["a", "b"]
    threads, shares = zip(*said, strict=True)
    assert set(threads) == {threading.get_ident()}
    assert list(shares) == sorted(shares)
    assert shares[-1] == 1


def test_what_is_begun_early_is_done_once_and_holds_nothing_else_up():
    workers, began, may_end, done = Workers(2), threading.Event(), threading.Event(), []

    def first():
        began.set()
        assert may_end.wait(PATIENCE)
        done.append("first")
        return 1

    def second():
        done.append("second")
        may_end.set()
        return 2

    with workers.heeding(Monitor()):
        workers.begin_early(tasks := {"a": first, "b": second})
        assert workers.run([partial(began.wait, PATIENCE)]) == [True]
        assert workers.once(tasks) == [1, 2]
    assert done == ["second", "first"]


def test_no_part_outlives_a_cancellation():
    workers, monitor, ended = Workers(2), Monitor(), []
    both = threading.Barrier(2, monitor.cancel, PATIENCE)

    def endless():
        both.wait()
        try:
            while True:
                workers.run([workers.monitor.check])
        finally:
            ended.append(True)

    with pytest.raises(Cancelled), workers.heeding(monitor):
        list(workers.together("Stage", [endless, endless, pytest.fail]))
    assert ended == [True, True]
    with workers.heeding(Monitor()):
        assert workers.run([lambda: 7]) == [7]
