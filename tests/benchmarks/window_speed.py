"""Times the window: its start, its answer to a change, its stalls and Cancel."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEventLoop, QTimer

from core.importing import Recipe, read_bids
from core.project import Project
from gui.session import open_window
from tests.helpers import SWISS_COLUMNS, real_file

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
    "Stopout": "from gui.launch import open_window; application, window = open_window([])",
}


def start_seconds(opening):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", PAINTED.format(opening=opening)], check=True, timeout=60)
    return time.perf_counter() - start


def run_until(condition):
    """Returns the time that it took, and the event loop's longest stall."""
    moments, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=2)

    def tick():
        moments.append(time.perf_counter())
        if condition():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return moments[-1] - moments[0], np.diff(moments).max()


def pause(seconds):
    end = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() > end)


def time_changes(window, name, shown):
    document, waits, cancels = window.document, [], []
    window.workspace.show_view(view := getattr(window.workspace, name))
    for cells in (3, 4, 5, 3, 4):
        pause(0.5)
        old, start = shown(view), time.perf_counter()
        document.change_settings(replace(document.settings, cells=cells, seed=len(waits) + 1))
        run_until(lambda old=old: shown(view) is not old)
        waits.append(time.perf_counter() - start)
        pause(0.4 * len(waits))
        start = time.perf_counter()
        window.workspace.cancel()
        document.runner.wait()
        cancels.append(time.perf_counter() - start)
    document.recompute()
    whole, stall = run_until(lambda: document.is_complete and not document.runner.busy)
    print(
        f"{name}: estimates drawn after at most {max(waits):.2f} s; threads stopped at most "
        f"{max(cancels):.2f} s after Cancel; longest stall {stall * 1000:.0f} ms in a run of "
        f"{whole:.1f} s"
    )


def main():
    times = np.median([[start_seconds(each) for each in OPENINGS.values()] for _ in range(7)], 0)
    print(f"Start: {times[1]:.2f} s, bare {times[0]:.2f} s, ratio {times[1] / times[0]:.2f}")
    try:
        swiss = real_file("swiss-import-quota.csv")
    except pytest.skip.Exception as reason:
        sys.exit(str(reason))
    _, window = open_window([])
    reading = read_bids(swiss, Recipe(columns=SWISS_COLUMNS, format="discriminatory"))
    window.filing.start(Project(readings=[reading]))
    window.document.select("29775")
    run_until(lambda: window.document.study)
    time_changes(window, "counterfactuals", lambda view: view._drawn)
    time_changes(window, "bidders", lambda view: view._shown[0])
    window.filing.start(None)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["STOPOUT_HOME"] = home
        main()
