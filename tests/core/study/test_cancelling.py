"""Work that would take hours stops at its next check. Nothing here looks at a clock."""

import signal
import subprocess
import sys
import traceback

import numpy as np
import pytest

from core.errors import Cancelled, InputError
from core.progress import Monitor
from core.settings.options import specs_of
from core.study import Settings, run_study
from tests.helpers import DATA, ROOT, book_of, random_bids

# As if inside a kernel, it heeds no check.
STUCK = """
import sys, threading
import core.cli._running, main
def stuck(*_, **__):
    print("working", flush=True)
    threading.Event().wait()
core.cli._running.run_study = stuck
sys.exit(main.main())
"""


class CancellingIn(Monitor):
    """It is cancelled once a function has checked twice."""

    def __init__(self, function):
        super().__init__()
        self._function, self.checks = function, 0

    def check(self):
        frames = (frame for frame, _ in traceback.walk_stack(None))
        if any(frame.f_code.co_name == self._function for frame in frames):
            self.checks += 1
        if self.checks == 2:
            self.cancel()
        super().check()


def long_bids(steps):
    random = np.random.default_rng(0)
    prices = (random.choice(10 * steps, steps, replace=False).tolist() for _ in range(2))
    return {name: [(price, 2) for price in own] for name, own in zip("AB", prices, strict=True)}


@pytest.mark.parametrize(
    ("function", "bids", "choices"),
    [
        ("simulate", random_bids(0), {"engine": "simulation", "draws": 10**8}),
        ("convolve", long_bids(300), {}),
        ("_of_batch", long_bids(20), {"method": "revealed", "cells": 100}),
        ("value_limits", random_bids(0), {"method": "revealed"}),
    ],
)
def test_a_long_estimate_stops_at_the_check_that_follows(function, bids, choices):
    monitor, supply = CancellingIn(function), sum(size for _, size in bids[min(bids)])
    with pytest.raises(Cancelled):
        run_study(
            book_of(bids, supply=supply + 1),
            Settings(pool="own", threads=1, **choices),
            monitor=monitor,
        )
    assert monitor.checks == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_ends_a_command_that_heeds_no_check():
    command = [sys.executable, "-c", STUCK, "run", DATA / "edge/small.csv"]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline() == "working\n"
        process.send_signal(signal.SIGINT)
        assert process.communicate()[1].endswith("Cancelled.\n")
    assert process.returncode == 130


def test_every_count_has_limits_that_help_and_refusals_state():
    counts = {name: spec for name, spec in specs_of(Settings).items() if spec.kind is int}
    assert counts["draws"].limits == "a whole number from 1 to 100000000"
    for name, spec in counts.items():
        assert f"{spec.least} to {spec.most}." in " ".join(Settings.__doc__.split())
        assert getattr(Settings(**{name: spec.most}), name) == spec.most
        with pytest.raises(InputError, match=spec.limits):
            Settings(**{name: spec.most + 1})
