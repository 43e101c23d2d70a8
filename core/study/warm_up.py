"""Compiles the kernels, or loads them from numba's cache, before anyone waits for them."""

from contextlib import suppress
from functools import cache

from core.auction import FORMATS, BidBook, BidLine, Format, Quoting, Terms, make_book
from core.machine.pulse import let_the_window_draw
from core.progress import Monitor
from core.results.forecast import Forecast
from core.study.additions import with_diagnostics
from core.study.forecaster import Forecaster
from core.study.run import run_study
from core.study.settings import Settings

_SETTINGS = Settings(bootstrap=16, threads=1)
# The common-value model needs at least this many auctions.
_AUCTIONS = 12


def warm_up(monitor: Monitor) -> None:
    """Runs tiny books, which call the kernels as real ones do, in the order of a user's needs."""
    _let_compiling_give_way()
    warm_up_the_point(monitor)
    Forecaster(_book(FORMATS[0], swing=0), _SETTINGS).forecast(monitor)
    studies = [run_study(_book(format), _SETTINGS, monitor=monitor) for format in FORMATS]
    with_diagnostics(studies[0], monitor=monitor)


def warm_up_the_point(monitor: Monitor) -> None:
    def stop(_: Forecast) -> None:
        raise _HasPoint

    with suppress(_HasPoint):
        Forecaster(_book(FORMATS[0]), _SETTINGS).forecast(monitor, stop)


@cache
def _let_compiling_give_way() -> None:
    """Makes the compiler wait for the window's redraws, as other work does at its checks."""
    import numba  # noqa: F401  # whole, before any part: see core/numerics/jit.py
    from numba.core import event

    class Checking(event.Listener):
        def on_start(self, _: object) -> None:
            let_the_window_draw()

        on_end = on_start

    for step in ("numba:run_pass", "numba:llvm_lock"):
        event.register(step, Checking())  # type: ignore[no-untyped-call]


class _HasPoint(Exception):
    """Stops a forecast at its point. The later kernels are quicker to reach from a steady level."""


def _book(format: Format, swing: int = 2) -> BidBook:
    """Makes a tiny book. A `swing` moves its price level, so some games have several states."""
    levels = [20 + swing * (auction**2 % 5) for auction in range(_AUCTIONS)]
    lines = [
        BidLine(str(auction), str(place), level + (auction + place) % 3 - step, 2 + place % 3)
        for auction, level in enumerate(levels)
        for place in range(5)
        for step in range(2)
    ]
    return make_book(lines, Terms(format=format, supply=15), Quoting())
