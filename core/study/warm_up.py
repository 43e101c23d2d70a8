"""Compiles the kernels, or loads them from numba's cache, before anyone waits for them."""

from core.auction import FORMATS, BidLine, Quoting, Terms, make_book
from core.progress import Monitor
from core.study.run import run_study
from core.study.settings import Settings


def warm_up(monitor: Monitor) -> None:
    """A tiny study of each format calls them with the types that a real one does."""
    lines = [
        BidLine("1", name, 9 + place - step, 2 + place)
        for place, name in enumerate("ABC")
        for step in range(2)
    ]
    for format in FORMATS:
        book = make_book(lines, Terms(format=format, supply=9), Quoting())
        run_study(book, Settings(bootstrap=16, threads=1), monitor=monitor)
