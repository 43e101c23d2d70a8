"""What a command says on standard error."""

import sys
import time

from core.cli._terminal import printable
from core.progress import Monitor

_SECONDS_BETWEEN_REPORTS = 2.0
_SECONDS_WITHIN_STAGE = 10.0


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


class _ProgressLines:
    """Prints progress, but not for work that is over in a moment, and never the same line twice."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self._last, self._said = time.monotonic(), ("", "")

    def report(self, stage: str, done: int, total: int) -> None:
        text = f"{stage}: {done / total:.0%}" if total else stage
        wait = _SECONDS_WITHIN_STAGE if stage == self._said[0] else _SECONDS_BETWEEN_REPORTS
        if (stage, text) != self._said and time.monotonic() - self._last >= wait:
            self._last, self._said = time.monotonic(), (stage, text)
            tell(text)


_LINES = _ProgressLines()
COMMAND = Monitor(_LINES.report)
"""The monitor of all the command's work, so that cancelling it stops everything."""


def progress_monitor() -> Monitor:
    """Returns the command's monitor, and restarts its clock for work that begins now."""
    _LINES.restart()
    return COMMAND
