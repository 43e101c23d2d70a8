import ctypes
import os
import sys
import threading
from unittest.mock import Mock, call

import pytest

from core.errors import Cancelled
from core.machine import threads
from core.machine.threads import STACK_BYTES, give_way, shortest_switch, thread_pool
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


@pytest.mark.parametrize("system", ["darwin", "linux"])
def test_on_a_mac_an_activity_lasts_as_long_as_the_work_even_if_that_fails(monkeypatch, system):
    monkeypatch.setitem(sys.modules, "appnope", appnope := Mock())
    monkeypatch.setattr(threads, "sys", Mock(platform=system))
    begin, end, is_mac = appnope.beginActivityWithOptions, appnope.endActivity, system == "darwin"

    def work():
        assert (begin.call_count, end.call_count) == (is_mac, 0)
        raise Cancelled

    with pytest.raises(Cancelled), threads.staying_awake():
        work()
    assert end.call_args_list == [call(begin.return_value)] * is_mac
