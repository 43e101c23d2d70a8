"""Runs the speed benchmarks. Each part prints its figures, and their ratios from that one run.

python -m tests.benchmarks.speed [PART]...

Times are the processor's on one thread, unless a line says otherwise.
"""

import json
import re
import subprocess
import sys
import time
from dataclasses import replace
from functools import partialmethod
from itertools import product
from pathlib import Path
from unittest import mock

import numpy as np

from core.rivals.layout import Requests
from core.study import Settings, run_study, with_equilibria
from core.study.additions import games_of
from tests.benchmarks import command_speed, forecast_speed, transform_speed
from tests.benchmarks.baselines import papers_seconds, shared_draws
from tests.benchmarks.reference import reference_book
from tests.benchmarks.timing import BILLS, ONE_THREAD, bills_book, keep_to_two_cores, seconds
from tests.helpers import USUAL_FORMATS
from tests.known_values import KnownValues, solve_once

FINE_NODES = 2**15 - 1
USUAL = Settings(threads=1)
MODELS = {
    "groups=size": {"groups": "size"},
    "participation=random with groups": {"groups": "size", "participation": "random"},
    "affiliation=affiliated": {"affiliation": "affiliated"},
}


def pools():
    """Ten times the auctions."""
    small, large = reference_book(27), reference_book(270)
    for pool in ("auto", "own", "window", "all", "kernel"):
        # The small book is timed on both sides, since the machine's pace drifts.
        before, more, after = (seconds(book, 1, pool=pool) for book in (small, large, small))
        few = (before + after) / 2
        print(f"pool={pool}: 27 auctions {few:.1f} s, 270 {more:.1f} s, ratio {more / few:.1f}")


def models():
    """Richer accounts of rivals, against a plain run."""
    for name, book, settings in (
        ("Reference study", reference_book(), ONE_THREAD),
        ("Bill auctions", bills_book(), USUAL),
    ):
        plain = seconds(book, 2, settings)
        print(f"{name}: {plain:.1f} s")
        for model, changes in MODELS.items():
            own = seconds(book, 1, settings, **changes)
            print(f"  {model}: {own:.1f} s, ratio {own / plain:.1f}")


def shading(book, **changes):
    study = run_study(book, replace(ONE_THREAD, bootstrap=0, **changes))
    values = [result.values for result in study.results]
    return np.concatenate([[v.raw_low - v.bid, v.raw_high - v.bid] for v in values], axis=1)


def error(found, fine):
    """The absolute errors' sum over the shading's, on the bounds that both identify."""
    known = np.isfinite(found + fine)
    return np.abs(found - fine)[known].sum() / fine[known].sum()


def simulation_error(book, fine, draws):
    """The mean over seeds: with shared draws one seed's errors move together, so luck counts."""
    errors = []
    for seed in range(20):
        with shared_draws(draws, seed):
            errors.append(error(shading(book), fine))
    return np.mean(errors)


def finely_estimated(book):
    """Δ, and the shading on a lattice so fine that its own error does not count."""
    delta = run_study(book, replace(ONE_THREAD, bootstrap=0)).settings.delta
    with mock.patch.object(Requests, "layout", partialmethod(Requests.layout, FINE_NODES)):
        return delta, shading(book, delta=delta)


def reference():
    """Against baseline A."""
    book = reference_book()
    delta, fine = finely_estimated(book)
    turns = [
        (seconds(book, 1), papers_seconds(book, delta, ONE_THREAD.bootstrap)) for _ in range(5)
    ]
    ours, papers = np.median(turns, axis=0)
    print(f"Reference study: {ours:.2f} s, error {error(shading(book), fine):.3%}")
    print(f"A, scaled from a slice: {papers:,.0f} s, {papers / ours:,.0f} times as long")


def simulation():
    """Against baseline B. It takes a quarter of an hour."""
    book = reference_book()
    ours, fine, draws = seconds(book), finely_estimated(book)[1], 100_000
    while (missed := simulation_error(book, fine, draws)) > 0.01:
        draws = int(draws * max((missed / 0.01) ** 2, 1.05))
    with shared_draws(draws):
        shared = seconds(book, repeats=1)
    print(f"Reference study: {ours:.2f} s")
    print(
        f"B, {draws:,} draws, error {missed:.2%}: {shared:.1f} s, {shared / ours:.1f} times as long"
    )


def variants():
    book = reference_book()
    changes = {
        "One thread": {},
        "Two threads, by the clock": {"threads": 2},
        "marginal": {"method": "marginal"},
        "Ex-ante figures": {"ex_ante_draws": 500},
    }
    # Taking turns spreads the machine's moods over all of them.
    times = np.min([[seconds(book, 1, **own) for own in changes.values()] for _ in range(3)], 0)
    for name, own in zip(changes, times, strict=True):
        print(f"{name}: {own:.2f} s, ratio {own / times[0]:.2f} (1/{times[0] / own:.2f})")


def equilibrium():
    reference = seconds(reference_book(), 1)
    for observed in USUAL_FORMATS:
        study = run_study(KnownValues(observed).book, replace(ONE_THREAD, bootstrap=0, method=None))
        games = games_of(study, "A01")
        solve_once(games.at("low"), "uniform")
        for format, end in product(USUAL_FORMATS, ("low", "high")):
            start = time.perf_counter()
            solve_once(games.at(end), format)
            own = time.perf_counter() - start
            print(
                f"From {observed} bids, {format}, {end}: {own:.1f} s, ratio {own / reference:.1f}"
            )
        start = time.perf_counter()
        with_equilibria(replace(study, settings=replace(study.settings, threads=2)))
        print(f"All twelve solves, two threads: {time.perf_counter() - start:.1f} s")


def memory():
    """1,000 auctions of 300 bidders. It takes several minutes, and needs Linux."""
    for auctions, bidders in ((27, 69), (1000, 300)):
        command = [sys.executable, "-m", __spec__.name, "one", str(auctions), str(bidders)]
        own, peak = json.loads(subprocess.check_output(command))
        print(
            f"pool=window, {auctions:,} auctions of {bidders} bidders, two threads by the clock: "
            f"{own:.1f} s, peak {peak:,.0f} MB"
        )


def one_size(auctions, bidders):
    """In a process of its own, so that the peak is this run's."""
    own = seconds(reference_book(int(auctions), int(bidders)), 1, pool="window", threads=2)
    # Linux hands the parent's peak on in `ru_maxrss`.
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    print(json.dumps([own, int(peak) / 1024]))


def window():
    subprocess.run([sys.executable, "-m", "tests.benchmarks.window_speed", BILLS], check=True)


def importing():
    subprocess.run([sys.executable, "-m", "tests.benchmarks.import_speed"], check=True)


PARTS = (
    command_speed.runs,
    forecast_speed.forecast,
    forecast_speed.policy,
    command_speed.auctions,
    transform_speed.transforms,
    window,
    pools,
    models,
    reference,
    variants,
    equilibrium,
    importing,
    memory,
    simulation,
)

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    keep_to_two_cores()
    parts = {each.__name__: each for each in PARTS}
    if sys.argv[1:2] == ["one"]:
        one_size(*sys.argv[2:])
    elif unknown := set(sys.argv[1:]) - parts.keys():
        sys.exit(f"There is no part {min(unknown)}. The parts are: {', '.join(parts)}.")
    else:
        for name in sys.argv[1:] or parts:
            print(f"{name}:")
            parts[name]()
