import gc

import pytest
import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

from gui.shell.window import MainWindow
from gui.state.garbage import Collector


@pytest.fixture(scope="module", autouse=True)
def collector(qapp):
    """No worker may destroy Qt's objects: neither a window's, nor one of a later test of core."""
    yield (own := Collector())
    shiboken6.delete(own)
    gc.unfreeze()
    gc.collect()
    gc.enable()


@pytest.fixture
def new_window(qapp, qtbot, tmp_path, monkeypatch):
    monkeypatch.setenv("STOPOUT_HOME", str(tmp_path / "home"))
    windows = []

    def make():
        windows.append(MainWindow())
        windows[-1].show()
        return windows[-1]

    # A question that no test answers would wait for ever.
    asked, seen, watch = [], [], QTimer(interval=3000)

    def dismiss():
        seen.append(box := qapp.activeModalWidget())
        if isinstance(box, QMessageBox) and seen.count(box) > 1:
            asked.append(box.text())
            box.close()

    watch.timeout.connect(dismiss)
    watch.start()
    yield make
    watch.stop()
    for window in windows:
        window.filing.start(None)
        window.close()
        window.deleteLater()
    qtbot.wait(1)
    assert not asked


@pytest.fixture
def window(new_window):
    return new_window()
