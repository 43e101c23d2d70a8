"""Times the window: its start, a first start's answers, its stalls, a drag and Cancel."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.desk.order import latest_auction
from core.importing import Recipe, read_bids
from core.numerics.jit import compiled_count
from core.project import Project
from gui.session import open_window
from gui.shell._workspace import Workspace
from resources import FIRST_SAMPLE
from tests.benchmarks.timing import BILLS, BONDS
from tests.helpers import SWISS_COLUMNS, real_file

VIEWS = [name for name, own in vars(Workspace).items() if isinstance(own, type(Workspace.answer))]

# Each says when it has been painted, and leaves at once.
PAINTED = """
import os, sys
from PySide6.QtCore import QEvent, QObject
class Watch(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            os._exit(3 * ("numba" in sys.modules))
        return False
{opening}
application.installEventFilter(watch := Watch())
application.exec()
"""
OPENINGS = {
    "bare pyqtgraph": "import pyqtgraph as pg; application = pg.mkQApp(); window = pg.QtWidgets."
    "QMainWindow(); window.setCentralWidget(pg.PlotWidget()); window.show()",
    "Stopout": "from gui.session import open_window; application, window = open_window([])",
}


def start_seconds(opening):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", PAINTED.format(opening=opening)], check=True, timeout=60)
    return time.perf_counter() - start


def run_until(condition, deed=lambda: None):
    """Returns the time that it took, and the event loop's longest stall."""
    moments, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=2)
    is_done = []

    def begin():
        deed()
        is_done.append(True)

    def tick():
        moments.append(time.perf_counter())
        if is_done and condition():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, begin)
    loop.exec()
    timer.stop()
    return moments[-1] - moments[0], np.diff(moments).max()


def stall_of(deed, seconds=0.4):
    end = time.perf_counter() + seconds
    return run_until(lambda: time.perf_counter() > end, deed)[1]


def is_working(document):
    return any(each.busy for each in (document.runner, *document.forecasting.runners))


def time_the_answer(window, deed):
    """From the deed to the point, and to the end of all work with the levers; the longest stall."""
    document = window.document
    point, early = run_until(lambda: document.forecast, deed)
    rest, late = run_until(lambda: not is_working(document))
    assert document.is_complete
    assert not document.forecasting.lacks_levers
    return point, point + rest, max(early, late)


def first_sample():
    """In a process whose cache of kernels is empty."""
    _, window = open_window([])
    stall_of(lambda: None)
    opening = partial(window.importing.open_sample, FIRST_SAMPLE)
    answer, values, stall = time_the_answer(window, opening)
    rest, late = run_until(lambda: not window.warming.runner.busy)
    print(
        f"First start: a sample's whole answer after {answer:.1f} s, its values after "
        f"{values:.0f} s, every kernel after {values + rest:.0f} s; "
        f"longest stall {max(stall, late) * 1000:.0f} ms",
        flush=True,
    )
    os._exit(0)


def first_book(seconds):
    """The same, for a user who spends so long in the wizard."""
    _, window = open_window([])
    stall_of(lambda: None)

    def begin():
        window.open_files([str(BILLS)])
        window.importing.wizard.draft.choose("format", "discriminatory")

    early = stall_of(begin, seconds)
    wizard = window.importing.wizard
    run_until(lambda: not wizard.draft.runner.busy)
    compiled = compiled_count()
    point, late = run_until(lambda: window.document.forecast, wizard.accept)
    print(
        f"First start, {seconds} s in the wizard: the point of {BILLS.name} after {point:.1f} s, "
        f"with {compiled_count() - compiled} kernels compiled meanwhile; "
        f"longest stall {max(early, late) * 1000:.0f} ms",
        flush=True,
    )
    os._exit(0)


def time_a_drag(window, when):
    """Each move of the cut-off, until all that follows from it is painted."""
    view = window.workspace.auction_day
    run_until(lambda: view.ladder, partial(window.workspace.show_view, view))
    stall_of(lambda: None)
    box, canvas = view.plot.plot.getViewBox(), view.plot.canvas
    grip = box.mapViewToScene(QPointF(view.amount, np.mean(box.viewRange()[1])))
    surface, start = canvas.viewport(), canvas.mapFromScene(grip)
    QTest.mouseMove(surface, start)
    stall_of(lambda: None, 0.05)
    QTest.mousePress(surface, Qt.MouseButton.LeftButton, pos=start)
    times, amounts = [], set()
    for pixels in (*range(8, 160, 3), *range(160, 0, -3)):
        stall_of(lambda: None, 0.015)
        before = time.perf_counter(), time.thread_time()
        QTest.mouseMove(surface, start - QPoint(pixels, 0))
        # The layout, the plot's scene and the painting each take a turn of the loop.
        for _ in range(3):
            QApplication.processEvents()
        times.append(np.subtract((time.perf_counter(), time.thread_time()), before) * 1000)
        amounts.add(view.amount)
    QTest.mouseRelease(surface, Qt.MouseButton.LeftButton, pos=start)
    assert len(amounts) > 20
    (median, own), (most, _) = np.percentile(times, [50, 95], axis=0)
    print(
        f"  a drag's move {when}: {median:.1f} ms ({own:.1f} of the processor's), "
        f"and 95% within {most:.1f} ms"
    )


def time_deeds(window):
    """The longest stall after each thing that a user does."""
    document, workspace, stalls = window.document, window.workspace, {}
    names = list(document.results)
    for name in VIEWS:
        # A view is made when it is first asked for, which counts too.
        stalls[f"show {name}"] = stall_of(lambda n=name: workspace.show_view(getattr(workspace, n)))
        other = names[(names.index(document.auction) + 7) % len(names)]
        stalls[f"select in {name}"] = stall_of(partial(document.select, other), 0.2)
        workspace.view.cancel()
    workspace.show_view(workspace.counterfactuals)
    deeds = {
        "code the names": window.menus.actions["Replace Bidder Names by Codes"].trigger,
        "leave out an auction": workspace.navigator.leave_out.trigger,
        "change a setting": lambda: document.change_settings(replace(document.settings, cells=3)),
    }
    for name, deed in deeds.items():
        stalls[name] = stall_of(deed, 2)
        start = time.perf_counter()
        workspace.cancel()
        document.runner.wait()
        print(f"  threads stopped {time.perf_counter() - start:.2f} s after Cancel ({name})")
        stalls[f"undo: {name}"] = stall_of(document.history.undo)
    worst = sorted(stalls, key=stalls.get, reverse=True)[:5]
    print("  longest stalls:", ", ".join(f"{name} {stalls[name] * 1000:.0f} ms" for name in worst))


def books(paths):
    """Pay-as-bid books, the simulated bonds, and the Swiss file if it is there."""
    for path in paths:
        yield read_bids(path, Recipe(format="discriminatory"))
    yield read_bids(BONDS, Recipe(format="discriminatory", frequency=1))
    try:
        swiss = real_file("swiss-import-quota.csv")
    except pytest.skip.Exception as reason:
        print(reason)
    else:
        yield read_bids(swiss, Recipe(columns=SWISS_COLUMNS, format="discriminatory"))


def time_books(paths):
    _, window = open_window([])
    stall_of(lambda: None, 1)
    run_until(lambda: not window.warming.runner.busy)
    for reading in books(paths):
        opening = partial(window.filing.start, Project(readings=[reading]))
        point, whole, stall = time_the_answer(window, opening)
        print(
            f"{reading.sources[0].name}: the point after {point:.1f} s, everything after "
            f"{whole:.1f} s, longest stall {stall * 1000:.0f} ms"
        )
        time_deeds(window)
        window.workspace.cancel()
        window.document.select(latest_auction(reading.book.auctions).name)
        time_a_drag(window, "at rest")
        window.document.recompute()
        time_a_drag(window, "during a forecast")
        window.workspace.show_view(window.workspace.answer)
    window.filing.start(None)
    window.close()


def main(paths=()):
    with tempfile.TemporaryDirectory() as home:
        os.environ["STOPOUT_HOME"] = home
        times = np.median(
            [[start_seconds(each) for each in OPENINGS.values()] for _ in range(5)], 0
        )
        print(
            f"Start: {times[1]:.2f} s, bare {times[0]:.2f} s, ratio {times[1] / times[0]:.2f}",
            flush=True,
        )
        for place, call in enumerate(("first_sample()", "first_book(3)", "first_book(20)")):
            code = f"from tests.benchmarks.window_speed import *; {call}"
            # A home of its own, or the next would offer to recover its work.
            cold = os.environ | dict.fromkeys(
                ("NUMBA_CACHE_DIR", "STOPOUT_HOME"), f"{home}/{place}"
            )
            subprocess.run([sys.executable, "-c", code], check=True, env=cold)
        time_books(paths)


if __name__ == "__main__":
    main(sys.argv[1:])
