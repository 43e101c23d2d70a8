"""Times `stopout run` by the clock, from the start of Python to its end, with kernels compiled."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.reference import SUPPLY, reference_lines
from tests.benchmarks.timing import RELEASE, office_files, released_source, speed_up
from tests.helpers import ROOT

REPEATS = 2
# A small process starts the run, since Linux hands a parent's peak of memory on to its child.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def run(source, arguments, starter=()):
    """The seconds, and what it printed."""
    command, start = [sys.executable, "main.py", "run", *map(str, arguments)], time.perf_counter()
    printed = subprocess.check_output(
        [*starter, *command, "--format", "discriminatory"],
        cwd=source,
        env={**os.environ, "PYTHONPATH": str(source)},
        stderr=subprocess.DEVNULL,
    )
    return time.perf_counter() - start, printed


def quickest(variants):
    """By name. They take turns, since the machine's pace drifts, and the first turn may compile."""
    turns = [{name: run(*own) for name, own in variants.items()} for _ in range(REPEATS)]
    return {name: min(each[name] for each in turns) for name in variants}


def runs():
    """With default settings, against the release and against one thread."""
    with released_source() as release:
        for name, path, columns in office_files():
            own = [path, *(w for pair in columns.items() for w in ("--column", "=".join(pair)))]
            variants = {
                "two": (ROOT, own),
                "one": (ROOT, [*own, "--set", "threads=1"]),
                "details": (ROOT, [*own, "--details"]),
                **({"release": (release, own)} if release else {}),
            }
            found = quickest(variants)
            assert found["one"][1] == found["two"][1]
            two, details = found["two"][0], found["details"][0]
            print(f"{name}: {speed_up(found['one'][0], two)}. With --details {details:.1f} s")
            if release:
                before = found["release"][0]
                print(f"  at commit {RELEASE} {before:.1f} s, ratio {two / before:.2f}")


def auctions():
    """Ten times the reference study's auctions, with default settings and `--details`; on Linux."""
    with tempfile.TemporaryDirectory() as folder:
        variants, starter = {}, [sys.executable, "-c", PEAK]
        for count in (27, 270):
            with (path := Path(folder, f"{count}.csv")).open("w", newline="") as file:
                rows = (line[:4] for line in reference_lines(count, 69))
                csv.writer(file).writerows([("auction", "bidder", "price", "quantity"), *rows])
            variants[count] = ROOT, [path, "--supply", SUPPLY, "--details"], starter
        (few, little), (many, much) = ((s, float(mb)) for s, mb in quickest(variants).values())
    print(
        f"27 auctions {few:.1f} s and {little:,.0f} MB; 270 auctions {many:.1f} s and "
        f"{much:,.0f} MB; ratios {many / few:.1f} and {much / little:.1f}"
    )
