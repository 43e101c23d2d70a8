"""Compiles the kernels, or loads them from numba's cache, before anyone waits for them."""

from contextlib import suppress

from core.auction import FORMATS, BidBook, BidLine, Format, Quoting, Terms, make_book
from core.progress import Monitor
from core.results.forecast import Forecast
from core.study._additions import with_diagnostics
from core.study.forecaster import Forecaster
from core.study.run import run_study
from core.study.settings import Settings

_SETTINGS = Settings(bootstrap=16, threads=1)
# The common-value model needs as many.
_AUCTIONS = 12


def warm_up(monitor: Monitor) -> None:
    """Tiny books call them with the types that real ones do, in the order of a user's needs."""
    warm_up_the_point(monitor)
    Forecaster(book := _book(FORMATS[0], _AUCTIONS), _SETTINGS).forecast(monitor)
    study = run_study(book, _SETTINGS, monitor=monitor)
    for format in FORMATS[1:]:
        run_study(_book(format, 1), _SETTINGS, monitor=monitor)
    with_diagnostics(study, monitor=monitor)


def warm_up_the_point(monitor: Monitor) -> None:
    """The level of these bids moves unforetold, so that some games have several states."""

    def stop(_: Forecast) -> None:
        raise _Pointed

    with suppress(_Pointed):
        Forecaster(_book(FORMATS[0], _AUCTIONS, swing=1), _SETTINGS).forecast(monitor, stop)


class _Pointed(Exception):
    """The forecast has its point. The rest is quicker to reach from a steady level."""


def _book(format: Format, auctions: int, swing: int = 0) -> BidBook:
    levels = [20 + swing * (auction**2 % 5) for auction in range(auctions)]
    lines = [
        BidLine(str(auction), str(place), level + (auction + place) % 3 - step, 2 + place % 3)
        for auction, level in enumerate(levels)
        for place in range(5)
        for step in range(2)
    ]
    return make_book(lines, Terms(format=format, supply=15), Quoting())
