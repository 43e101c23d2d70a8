"""Times `stopout run` by the clock, from the start of Python to its end, with kernels compiled."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.reference import SUPPLY, reference_lines
from tests.benchmarks.timing import office_files, speed_up
from tests.helpers import ROOT

REPEATS = 2
# A small process starts the run, since Linux hands a parent's peak of memory on to its child.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def run(arguments, starter):
    """The seconds, and what it printed."""
    command, start = [sys.executable, "main.py", "run", *map(str, arguments)], time.perf_counter()
    printed = subprocess.check_output(
        [*starter, *command, "--format", "discriminatory"],
        cwd=ROOT,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        stderr=subprocess.DEVNULL,
    )
    return time.perf_counter() - start, printed


def quickest(variants, starter=()):
    """By name. They take turns, since the machine's pace drifts, and the first turn may compile."""
    turns = [{name: run(own, starter) for name, own in variants.items()} for _ in range(REPEATS)]
    return {name: min(each[name] for each in turns) for name in variants}


def runs():
    """With default settings, on two threads and on one."""
    for name, path, columns in office_files():
        own = [path, *(w for pair in columns.items() for w in ("--column", "=".join(pair)))]
        found = quickest(
            {"two": own, "one": [*own, "--set", "threads=1"], "details": [*own, "--details"]}
        )
        assert found["one"][1] == found["two"][1]
        one, two, details = (found[each][0] for each in ("one", "two", "details"))
        print(f"{name}: {speed_up(one, two)}. With --details {details:.1f} s")


def auctions():
    """Ten times the reference study's auctions, with default settings and `--details`; on Linux."""
    with tempfile.TemporaryDirectory() as folder:
        variants, starter = {}, [sys.executable, "-c", PEAK]
        for count in (27, 270):
            with (path := Path(folder, f"{count}.csv")).open("w", newline="") as file:
                rows = (line[:4] for line in reference_lines(count, 69))
                csv.writer(file).writerows([("auction", "bidder", "price", "quantity"), *rows])
            variants[count] = [path, "--supply", SUPPLY, "--details"]
        found = quickest(variants, starter).values()
    (few, little), (many, much) = ((seconds, float(peak)) for seconds, peak in found)
    print(
        f"27 auctions {few:.1f} s and {little:,.0f} MB; 270 auctions {many:.1f} s and "
        f"{much:,.0f} MB; ratios {many / few:.1f} and {much / little:.1f}"
    )
