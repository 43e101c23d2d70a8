"""What every worker thread needs: room on its stack, a low priority, and no App Nap."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

# Compiling a kernel can take more than the 512 KB that macOS gives a thread unless asked.
STACK_BYTES = 16 * 2**20
_LINUX_NICENESS = 10
_WINDOWS_THIS_THREAD, _WINDOWS_BELOW_NORMAL = -2, -1
# Below the window, but not the utility class, which is steered to the slow cores.
_MAC_DEFAULT_CLASS, _MAC_STEPS_DOWN = 0x15, -10
_THREAD = threading.local()
# appnope sets the argument types of one shared function before each call.
_ONE_DECLARATION = threading.Lock()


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


@contextmanager
def staying_awake() -> Iterator[None]:
    """Tells macOS that the user awaits this work, which it would slow down behind other windows.

    This is for a worker's thread. On the window's, Qt would free the activity with the next event.
    """
    if sys.platform == "darwin":
        import appnope

        with _ONE_DECLARATION:
            activity = appnope.beginActivityWithOptions(
                appnope.NSActivityUserInitiatedAllowingIdleSystemSleep, "Calculating"
            )
        try:
            yield
        finally:
            with _ONE_DECLARATION:
                appnope.endActivity(activity)
    else:
        yield


def shortest_switch() -> float:
    """The least useful interval for `sys.setswitchinterval`, in seconds.

    Windows waits in whole milliseconds, rounded down, and threads that wait for none spin.
    """
    return 0.001 if sys.platform == "win32" else 0.0002
