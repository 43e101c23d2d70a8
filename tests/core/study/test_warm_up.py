import subprocess
import sys

import pytest

from tests.helpers import ROOT

# In a process of its own, which has called no kernel yet.
SCRIPT = """
from contextlib import suppress
from core.numerics import jit
from core.auction import Edits
from core.progress import Monitor
from core.project import Project
from core.study import Settings, run_study, with_diagnostics
from core.study.forecaster import Forecaster
from core.study.warm_up import warm_up, warm_up_the_point
from tests.helpers import DATA, read

def kernels():
    return {(each.__name__, types) for each in jit._DISPATCHERS for types in each.signatures}

def stop(forecast):
    assert any(each.view for each in forecast.markets[0].interpretations)
    raise StopIteration

project = Project(readings=[read(DATA / "desk/bills.xlsx", format="discriminatory")])
auctions = project.book().auctions
kept = [each for each in auctions if each.tenor == auctions[0].tenor][:16]
book = project.book(Edits(excluded_auctions={each.name for each in auctions if each not in kept}))

warm_up_the_point(Monitor())
ready, forecaster = kernels(), Forecaster(book, Settings())
with suppress(StopIteration):
    forecaster.forecast(Monitor(), stop)
assert kernels() == ready, kernels() - ready

warm_up(Monitor())
ready = kernels()
forecaster.with_levers(forecaster.forecast(Monitor()), Monitor(), with_ranges=False)
with_diagnostics(run_study(book))
assert kernels() == ready, kernels() - ready
"""


@pytest.mark.slow
def test_a_real_book_needs_no_kernel_that_the_warm_up_leaves_out():
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
