"""Times the forecast: against an outside trial of its method, a policy, and the reference study.

python -m tests.benchmarks.forecast_speed [MARKETS]

MARKETS, or STOPOUT_MARKETS, is a folder with `markets/trial.py` and its books in `data/markets`.
Times are the processor's on one thread, unless a line says otherwise.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from core.progress import Monitor
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.benchmarks.timing import office_books, unit_of_time
from tests.helpers import read
from tests.markets import Design, Group, simulated_book

MARKETS, POLICY = "STOPOUT_MARKETS", "supply_factor=1.25"
BOOKS = "eight-discriminatory", "dealers-discriminatory", "four-uniform"
# The first book is tried twice, so that no time includes compiling.
TRIAL = """
import sys, time, trial
for path in sys.argv[1:2] + sys.argv[1:]:
    start = time.process_time()
    trial.forecast(path, "uniform" in path.rsplit("-", 2)[1])
    print(time.process_time() - start)
"""


def timed(book, threads=1):
    """The forecaster, its forecast, and the seconds to the point and to the end."""
    clock = time.process_time if threads == 1 else time.perf_counter
    forecaster, marks, start = Forecaster(book, Settings(threads=threads)), [], clock()
    found = forecaster.forecast(Monitor(), lambda _: marks.append(clock() - start))
    return forecaster, found, marks[0], clock() - start


def against_trial(folder):
    if not (folder and (Path(folder) / "markets/trial.py").exists()):
        print(f"The trial is kept outside the project; set {MARKETS} to compare with it.")
        return
    paths = [Path(folder).resolve() / f"data/markets/{name}-1.csv" for name in BOOKS]
    with tempfile.TemporaryDirectory() as cache:
        printed = subprocess.check_output(
            [sys.executable, "-B", "-c", TRIAL, *paths],
            cwd=Path(folder) / "markets",
            env={**os.environ, "NUMBA_CACHE_DIR": cache},
        )
    for name, path, trial in zip(BOOKS, paths, map(float, printed.split()[1:]), strict=True):
        _, _, point, whole = timed(read(path).book)
        print(
            f"{name}: the trial {trial:.1f} s; the point {point:.2f} s, ratio {point / trial:.2f}; "
            f"the whole forecast {whole:.1f} s, ratio {whole / trial:.2f}"
        )


def one_policy(forecaster, found, whole):
    marks, start = [], time.process_time()
    forecaster.with_policies(
        found,
        [POLICY],
        Monitor(),
        with_curves=False,
        on_change=lambda _: marks.append(time.process_time() - start),
    )
    ends = marks[0], marks[len(marks) // 2 - 1], marks[-1]
    parts = zip(("today's format's point", "all points", "all ranges"), ends, strict=True)
    print(f"  {POLICY}:", "; ".join(f"{n} {s:.1f} s, ratio {s / whole:.2f}" for n, s in parts))


def against_reference():
    unit = unit_of_time()
    for name, book in office_books():
        for threads, said in ((2, "two threads by the clock"), (1, "one thread")):
            forecaster, found, point, whole = timed(book, threads)
            print(
                f"{name}, {said}: the point {point:.1f} s, ratio {point / unit:.1f}; "
                f"the whole forecast {whole:.1f} s, ratio {whole / unit:.1f}"
            )
        if name == "Bill auctions":
            one_policy(forecaster, found, whole)


def by_auctions():
    """The first is also what loads the kernels."""
    for place, count in enumerate((40, 40, 400)):
        design = Design((Group(8, 16, 40, 6, 24),), 56, auctions=count)
        forecaster, found, point, whole = timed(simulated_book(design, "discriminatory", 1))
        if place:
            print(f"{count} auctions: the point {point:.2f} s, the whole forecast {whole:.1f} s")
        if place == 1:
            one_policy(forecaster, found, whole)


def main(folder=None):
    by_auctions()
    against_reference()
    against_trial(folder or os.environ.get(MARKETS))


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    main(*sys.argv[1:])
