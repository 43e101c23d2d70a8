"""Times the whole forecast, with the hybrid's row and the break-even, and one more policy."""

import time

from core.progress import Monitor
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.benchmarks.timing import bills_book, office_books, speed_up
from tests.markets import Design, Group, simulated_book

POLICY, REPEATS = "extra_bidders=1", 2


def small_book():
    """40 simulated auctions of eight bidders who know the price level."""
    return simulated_book(Design((Group(8, 16, 40, 6, 24),), 56, auctions=40), "discriminatory", 1)


def timed(book, threads):
    """By the clock: the seconds to the end and to the point; the forecaster and its forecast."""
    forecaster, marks, start = Forecaster(book, Settings(threads=threads)), [], time.perf_counter()
    found = forecaster.forecast(Monitor(), lambda _: marks.append(time.perf_counter() - start))
    return time.perf_counter() - start, marks[0], forecaster, found


def forecast():
    timed(small_book(), 1)
    for name, book in [("40 simulated auctions", small_book()), *office_books()]:
        turns = [[timed(book, threads) for threads in (1, 2)] for _ in range(REPEATS)]
        (one, *_, first), (two, point, _, second) = (
            min(own, key=lambda each: each[0]) for own in zip(*turns, strict=True)
        )
        assert first.whole.gain_bp == second.whole.gain_bp
        print(f"{name}: {speed_up(one, two)}. On two, the point after {point:.1f} s")


def policy():
    """As shares of a whole forecast, on one thread."""
    timed(small_book(), 1)
    for name, book in ("40 simulated auctions", small_book()), ("Bills", bills_book()):
        whole, _, forecaster, found = timed(book, 1)
        marks = [time.perf_counter()]
        forecaster.with_policies(
            found,
            [POLICY],
            Monitor(),
            with_curves=False,
            on_change=lambda _, marks=marks: marks.append(time.perf_counter()),
        )
        # First the points under three formats, and then their ranges. Today's format leads.
        start, first, _, points, first_range, _, end = (each / whole for each in marks)
        print(
            f"{name}, {POLICY}: under today's format its point {first - start:.2f}, "
            f"with its range {first - start + first_range - points:.2f}; "
            f"under all three {points - start:.2f} and {end - start:.2f}"
        )
