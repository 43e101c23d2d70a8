"""Compiles the kernels, or loads them from numba's cache, before anyone waits for them."""

from contextlib import suppress

from core.auction import FORMATS, BidBook, BidLine, Format, Quoting, Terms, make_book
from core.progress import Monitor
from core.results.forecast import Forecast
from core.study.forecaster import Forecaster
from core.study.run import run_study
from core.study.settings import Settings


def warm_up(monitor: Monitor) -> None:
    """Tiny books call them with the types that real ones do. The answer's come first."""

    def stop(_: Forecast) -> None:
        raise _Pointed

    with suppress(_Pointed):
        Forecaster(_book(FORMATS[0], 10, 5), Settings(threads=1)).forecast(monitor, stop)
    for format in FORMATS:
        run_study(_book(format, 1, 3), Settings(bootstrap=16, threads=1), monitor=monitor)


class _Pointed(Exception):
    """The forecast has its point, and the rest of it can wait for real bids."""


def _book(format: Format, auctions: int, bidders: int) -> BidBook:
    lines = [
        BidLine(str(auction), str(place), 9 + (auction + place) % 3 - step, 2 + place % 3)
        for auction in range(auctions)
        for place in range(bidders)
        for step in range(2)
    ]
    return make_book(lines, Terms(format=format, supply=3 * bidders), Quoting())
