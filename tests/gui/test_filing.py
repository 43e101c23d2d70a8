import json
import shutil
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from core.storage import open_project, save_project
from gui.projects.recent import recent_projects
from gui.projects.recovery import Recovery, abandoned
from gui.state import document
from tests.gui.driving import answering, import_and_run, trigger, wait_for
from tests.helpers import DATA, ROOT
from tests.projects import ODD_FOLDER, plain, whole_project

CRASH = """
import os, sys
from PySide6.QtWidgets import QApplication
from gui.shell.window import MainWindow
application = QApplication([])
window = MainWindow()
window.filing.open(sys.argv[1])
window.filing.autosaver.succeeded.connect(lambda: os._exit(9))
window.workspace.scenarios.rename("Unsaved")
application.exec()
"""


@pytest.fixture
def saved(tmp_path):
    save_project(whole_project(), path := tmp_path / f"{ODD_FOLDER}.stopout")
    return path


def test_an_import_is_saved_and_reopens_without_its_file_or_a_run(
    qtbot, new_window, tmp_path, monkeypatch
):
    first, bids = new_window(), shutil.copy(DATA / "messy/clean.csv", tmp_path)
    import_and_run(qtbot, first, bids)
    assert first.isWindowModified()
    assert first.filing.save_to(path := tmp_path / "a.stopout")
    study = first.document.study
    trigger(first, "New Project")
    assert first.welcome.isVisible()
    assert recent_projects() == [path]

    (tmp_path / "clean.csv").unlink()
    monkeypatch.setattr(document, "run_study", None)
    second = new_window()
    second.welcome.recent.itemActivated.emit(second.welcome.recent.item(0))
    assert plain(second.document.study) == plain(study)
    assert not second.isWindowModified()


def test_closing_asks_about_changes(window, saved):
    window.filing.open(saved)
    window.workspace.scenarios.rename("Changed")
    with answering("Cancel"):
        assert not window.close()
    with answering("Save"):
        assert window.close()
    assert open_project(saved).scenario.name == "Changed"
    assert abandoned() == []


def test_a_failed_save_keeps_the_window_and_its_work(window, saved):
    window.filing.open(saved)
    window.workspace.scenarios.rename("Changed")
    saved.chmod(0o444)
    with answering("Save", "OK") as asked:
        assert not window.close()
    assert "read-only" in asked[1]
    assert window.isWindowModified()


def test_a_damaged_file_leaves_the_open_project(window, saved, tmp_path):
    window.filing.open(saved)
    (path := tmp_path / "cut.stopout").write_bytes(saved.read_bytes()[:900])
    with answering("OK") as asked:
        window.open_files([str(path)])
    assert "cut.stopout is damaged" in asked[0]
    assert window.filing.path == saved


def test_two_windows_cannot_overwrite_each_other_unnoticed(new_window, saved):
    first, second = new_window(), new_window()
    first.filing.open(saved)
    with answering("OK") as asked:
        second.filing.open(saved)
    assert "also open in another window" in asked[0]
    first.workspace.scenarios.rename("First")
    second.workspace.scenarios.rename("Second")
    assert first.filing.save()
    with answering("Cancel"):
        assert not second.filing.save()
    assert open_project(saved).scenario.name == "First"
    with answering("Replace"):
        assert second.filing.save()
    assert open_project(saved).scenario.name == "Second"


def test_work_is_offered_after_a_crash(window, saved):
    assert subprocess.run([sys.executable, "-c", CRASH, saved], cwd=ROOT, timeout=120).returncode
    with answering("Later"):
        assert not window.filing.offer_recovery()
    with answering("Recover"):
        window.filing.open(saved)
    assert window.document.project.scenario.name == "Unsaved"
    assert window.document.is_complete
    assert window.isWindowModified()
    assert open_project(saved).scenario.name == "Base"
    assert window.filing.save()
    trigger(window, "New Project")
    assert abandoned() == []


def test_another_windows_autosave_is_not_offered(qtbot, new_window, saved):
    first = new_window()
    first.filing.start(replace(whole_project(), title="Live"))
    first.filing.autosave()
    wait_for(qtbot, first.filing.autosaver)
    assert first.filing._recovery.copy.exists()
    assert not new_window().filing.offer_recovery()


def test_undoing_does_not_wait_for_an_autosave_and_leaves_no_copy(
    qtbot, window, saved, monkeypatch
):
    filing, may_end, write = window.filing, threading.Event(), Recovery.write
    monkeypatch.setattr(Recovery, "write", lambda *own: may_end.wait(60) and write(*own))
    filing.open(saved)
    window.workspace.scenarios.rename("Changed")
    filing.autosave()
    window.document.history.undo()
    assert filing.autosaver.busy
    may_end.set()
    wait_for(qtbot, filing.autosaver)
    assert not filing._recovery.copy.exists()


def test_results_of_other_settings_look_stale_until_they_are_computed_again(qtbot, window, saved):
    project, document = whole_project(), window.document
    other = replace(project.scenario.settings, cells=2, bootstrap=0)
    save_project(project.revised(settings=other, study=project.scenario.study), saved)
    window.filing.open(saved)
    assert (document.study.settings.cells, document.study_is_stale) == (4, True)
    assert document.stale == set(document.results)
    window.exporting.export_to(str(tables := saved.with_suffix(".json")))
    wait_for(qtbot, window.exporting.runner)
    assert json.loads(tables.read_text(encoding="utf-8"))["settings"]["cells"] == 2
    assert (document.study.settings.cells, document.study_is_stale) == (2, False)
    assert window.isWindowModified()
