import ctypes
import os
import sys
import threading
from unittest.mock import Mock, PropertyMock

import pytest

from core.errors import Cancelled
from core.machine import threads
from core.machine.threads import STACK_BYTES, give_way, shortest_switch, thread_pool
from core.progress import Monitor
from tests.threads import stack_bytes


def priority():
    if sys.platform == "win32":
        return ctypes.WinDLL("kernel32").GetThreadPriority(ctypes.c_void_p(-2))
    if sys.platform == "darwin":
        system, kind, steps = ctypes.CDLL(None), ctypes.c_uint(), ctypes.c_int()
        thread = ctypes.c_void_p(threading.get_ident())
        system.pthread_get_qos_class_np(thread, ctypes.byref(kind), ctypes.byref(steps))
        return steps.value
    return -os.nice(0)


def in_pool(work):
    with thread_pool(1) as pool:
        return pool.submit(work).result()


@pytest.mark.parametrize("before", [2**19, 2 * STACK_BYTES])
def test_a_pool_has_room_to_compile_and_takes_none_away(before):
    usual = threading.stack_size(before)
    try:
        # Linux may hand out a larger stack that an earlier thread has left.
        assert in_pool(stack_bytes) >= max(before, STACK_BYTES)
    finally:
        threading.stack_size(usual)


def test_a_pool_gives_way_only_if_its_maker_does():
    def worker():
        give_way()
        return priority(), in_pool(priority)

    usual = priority()
    own, its_pools = in_pool(worker)
    assert own == its_pools < usual
    assert priority() == in_pool(priority) == usual


@pytest.mark.parametrize(
    ("system", "function", "level"),
    [("win32", "SetThreadPriority", -1), ("darwin", "pthread_set_qos_class_self_np", -10)],
)
def test_where_priority_is_not_inherited_each_thread_is_told(monkeypatch, system, function, level):
    library, told = Mock(), []
    getattr(library, function).side_effect = lambda *a: told.append((threading.get_ident(), a[1]))
    monkeypatch.setattr(threads, "sys", Mock(platform=system))
    monkeypatch.setattr(threads, "ctypes", Mock(WinDLL=lambda _: library, CDLL=lambda _: library))

    def worker():
        give_way()
        return threading.get_ident(), in_pool(threading.get_ident)

    assert [(thread, level) for thread in in_pool(worker)] == told


def test_windows_waits_a_whole_millisecond(monkeypatch):
    monkeypatch.setattr(threads, "sys", Mock(platform="win32"))
    # As CPython rounds it.
    assert int(1e6 * shortest_switch()) // 1000 == 1


@pytest.mark.parametrize(("silence", "is_late"), [(0.01, False), (0.1, True), (1, False)])
def test_workers_wait_for_a_busy_window_but_not_for_ever(monkeypatch, silence, is_late):
    pulse = threads.Pulse()
    monkeypatch.setattr(threads, "time", Mock(perf_counter=lambda: 5))
    assert not in_pool(lambda: pulse.is_late)
    pulse.beat()
    monkeypatch.setattr(threads, "time", Mock(perf_counter=lambda: 5 + silence))
    assert (in_pool(lambda: pulse.is_late), pulse.is_late) == (is_late, False)
    pulse.skip()
    monkeypatch.setattr(threads, "time", Mock(perf_counter=lambda: 5.001 + silence))
    assert in_pool(lambda: pulse.is_late)


def test_a_waiting_worker_goes_on_after_a_beat_and_can_be_cancelled(monkeypatch):
    pulse, monitor = Mock(), Monitor()
    type(pulse).is_late = looks = PropertyMock(side_effect=[True, True, False, True])
    monkeypatch.setattr("core.machine.threads.WINDOW_PULSE", pulse)
    monitor.check()
    assert looks.call_count == 3
    monitor.cancel()
    with pytest.raises(Cancelled):
        monitor.check()
