"""What the speed benchmarks share: the clock and the books."""

import os
import time
from dataclasses import replace

import pytest

from core.study import Settings, run_study
from tests.benchmarks.reference import SETTINGS, reference_book
from tests.helpers import DATA, SWISS_COLUMNS, read, real_file

ONE_THREAD = Settings(**SETTINGS, threads=1)
BILLS, BONDS = DATA / "desk/bills.xlsx", DATA / "desk/bonds.xlsx"


def seconds(book, repeats=3, settings=ONE_THREAD, **changes):
    """The least of a few runs, with the kernels loaded. Several threads go by the clock."""
    settings, times = replace(settings, **changes), []
    clock = time.process_time if settings.threads == 1 else time.perf_counter
    run_study(reference_book(6, 9), replace(settings, bootstrap=16))
    for _ in range(repeats):
        start = clock()
        run_study(book, settings)
        times.append(clock() - start)
    return min(times)


def bills_book():
    return read(BILLS, format="discriminatory").book


def office_files():
    """Each with the columns that it is told. All are pay-as-bid."""
    yield "Bills", BILLS, {}
    yield "Bonds", BONDS, {"supply": "Amount allotted (EUR m)"}
    try:
        yield "Swiss quotas", real_file("swiss-import-quota.csv"), SWISS_COLUMNS
    except pytest.skip.Exception as reason:
        print(reason)


def office_books():
    for name, path, columns in office_files():
        yield name, read(path, format="discriminatory", columns=columns).book


def keep_to_two_cores():
    """For this process and those that it starts, where the system allows it."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])


def speed_up(one, two):
    return f"{one:.1f} s on one thread, {two:.1f} s on two: {one / two:.2f} times as fast"
