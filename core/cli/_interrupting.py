"""Ctrl-C ends a command at once, also inside a kernel or while one is compiled."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

from core.cli._telling import COMMAND, tell
from core.machine.threads import reserve_stacks

INTERRUPTED = 130
_SECONDS_BETWEEN_LOOKS = 0.05
# Long enough for a file that is being written to be finished, or its draft deleted.
_SECONDS_TO_STOP = 0.5


def interruptibly(command: Callable[[], int]) -> int:
    """For a command that has the process to itself. Only the main thread hears Ctrl-C."""
    status: Future[int] = Future()

    def work() -> None:
        try:
            status.set_result(command())
        except BaseException as error:
            status.set_exception(error)

    reserve_stacks()
    try:
        threading.Thread(target=work, name="stopout", daemon=True).start()
        # On Windows, Ctrl-C does not break a wait that has no end.
        while wait([status], _SECONDS_BETWEEN_LOOKS).not_done:
            pass
    except KeyboardInterrupt:
        try:
            COMMAND.cancel()
            wait([status], _SECONDS_TO_STOP)
            tell("Cancelled.")
        finally:
            # Python's own exit would wait for every worker.
            os._exit(INTERRUPTED)
    return status.result()
