"""What every worker thread needs: room on its stack, and to give way to the window."""

import ctypes
import math
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

# Compiling a kernel can take more than the 512 KB that macOS gives a thread unless asked.
STACK_BYTES = 16 * 2**20
_LINUX_NICENESS = 10
_WINDOWS_THIS_THREAD, _WINDOWS_BELOW_NORMAL = -2, -1
# Below the window, but not the utility class, which is steered to the slow cores.
_MAC_DEFAULT_CLASS, _MAC_STEPS_DOWN = 0x15, -10
_THREAD = threading.local()
BEAT_MILLISECONDS = 15
# In seconds since a beat. A window that is silent for longer may be waiting for a worker.
_LATE, _GIVEN_UP = 0.025, 0.3
_SECONDS_OF_NAP, _NEVER = 0.004, threading.Event()


class Pulse:
    """The window's thread beats while it is free. When it is late, workers leave it Python's lock.

    Qt lets go of that lock in most calls, and a redraw makes thousands. Priority does not help,
    since the lock knows none.
    """

    def __init__(self) -> None:
        self._last, self._thread = -math.inf, 0

    def beat(self) -> None:
        self._last, self._thread = time.perf_counter(), threading.get_ident()

    def skip(self) -> None:
        """Counts the window as late from now until its next beat."""
        self._last, self._thread = time.perf_counter() - _LATE, threading.get_ident()

    @property
    def is_late(self) -> bool:
        """Whether a worker should wait for the window. The window's own thread never should."""
        silence = time.perf_counter() - self._last
        return _LATE < silence < _GIVEN_UP and threading.get_ident() != self._thread


WINDOW_PULSE = Pulse()


def let_the_window_draw(cancelled: threading.Event = _NEVER) -> None:
    """Waits while the window is late. A worker calls this, or `Monitor.check`, now and then."""
    while WINDOW_PULSE.is_late and not cancelled.wait(_SECONDS_OF_NAP):
        pass


def reserve_stacks() -> None:
    """Gives a large stack to each thread that Python starts from now on, but not to a QThread."""
    if (before := threading.stack_size(STACK_BYTES)) > STACK_BYTES:
        threading.stack_size(before)


def core_count() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_pool(count: int | None) -> ThreadPoolExecutor:
    """A pool of `count` threads, or of one a core. They give way if the calling thread does."""
    reserve_stacks()
    # Only Linux hands a priority on by itself.
    must_be_told = getattr(_THREAD, "gives_way", False) and sys.platform != "linux"
    return ThreadPoolExecutor(count or core_count(), "stopout", give_way if must_be_told else None)


def give_way() -> None:
    """Lowers the priority of this thread, and of the pools that it starts, for good."""
    _THREAD.gives_way = True
    if sys.platform == "linux":
        os.nice(_LINUX_NICENESS)
    elif sys.platform == "win32":
        this_thread = ctypes.c_void_p(_WINDOWS_THIS_THREAD)
        ctypes.WinDLL("kernel32").SetThreadPriority(this_thread, _WINDOWS_BELOW_NORMAL)
    elif sys.platform == "darwin":
        ctypes.CDLL(None).pthread_set_qos_class_self_np(_MAC_DEFAULT_CLASS, _MAC_STEPS_DOWN)


def shortest_switch() -> float:
    """The least useful interval for `sys.setswitchinterval`, in seconds.

    Windows waits in whole milliseconds, rounded down, and threads that wait for none spin.
    """
    return 0.001 if sys.platform == "win32" else 0.0002
