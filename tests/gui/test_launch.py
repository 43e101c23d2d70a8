"""The program's start, each in a process of its own."""

import os
import subprocess
import sys

from core.storage import save_project
from tests.helpers import ROOT
from tests.projects import ODD_FOLDER, whole_project

FINDER = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from gui import _application
from gui import session

class Early(_application.Application):
    def __init__(self):
        super().__init__()
        self.sendEvent(self, QFileOpenEvent(sys.argv[1]))

def go_on():
    if window.filing.title == "first":
        application.sendEvent(application, QFileOpenEvent(sys.argv[2]))
    if window.filing.title == "second":
        QTimer.singleShot(0, window.close)

session.Application = Early
application, window = session.open_window([])
assert "numba" not in sys.modules
window.document.opened.connect(lambda: QTimer.singleShot(200, go_on))
window.filing.changed.connect(lambda: print(window.filing.title))
sys.exit(application.exec())
"""
QUITTING = """
import sys, shiboken6, main, gui.session as launching
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGraphicsWidget

def open_window(files, real=launching.open_window):
    application, window = real(files)
    def look_around():
        for view in window.workspace.pages:
            window.workspace.show_view(view)
            window.grab()
        window.close()
    window.document.opened.connect(lambda: QTimer.singleShot(200, look_around))
    return application, window

launching.open_window = open_window
status = main.main(sys.argv[1:])
# Whether plots that are left for Python's exit crash it depends on their addresses.
assert not [each for each in shiboken6.getAllValidWrappers() if isinstance(each, QGraphicsWidget)]
sys.exit(status)
"""


def python(home, *arguments):
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "STOPOUT_HOME": str(home)}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600
    )


def test_finder_opens_projects_before_and_after_there_is_a_window(tmp_path):
    (tmp_path / ODD_FOLDER).mkdir()
    paths = [tmp_path / ODD_FOLDER / f"{name}.stopout" for name in ("first", "second")]
    for path in paths:
        save_project(whole_project(), path)
    done = python(tmp_path, "-c", FINDER, *paths)
    assert done.returncode == 0, done.stderr
    assert list(dict.fromkeys(done.stdout.split())) == ["first", "second"]


def test_quitting_after_every_view_was_drawn_ends_cleanly(tmp_path):
    save_project(whole_project(), path := tmp_path / "whole.stopout")
    done = python(tmp_path, "-c", QUITTING, path)
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr


def test_the_self_test_fails_on_a_wrong_answer_and_leaves_the_users_folder_alone(tmp_path):
    code = (
        "import sys, main, core.values._bounds as b; b._TIED['split'] = b._TIED['lost'];"
        "sys.exit(main.main(['self-test']))"
    )
    done = python(tmp_path, "-c", code)
    assert done.returncode == 1
    assert "The bounds of the known auction are wrong" in done.stderr
    assert not list(tmp_path.iterdir())
