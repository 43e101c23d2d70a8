"""Cancelling, changing, opening and quitting during runs, in random order."""

import random
import threading
from dataclasses import replace

import pytest

from core.auction import Edits
from core.project import Project, Scenario
from core.settings.options import specs_of
from core.storage import save_project
from core.study import Settings, result_tables, run_study
from gui.parts.form import SpecForm
from tests.gui.driving import wait_for
from tests.projects import reading_of, whole_project

CHOICES = {
    "pool": ("own", "all", "window"),
    "method": (None, "marginal", "kastl"),
    "bootstrap": (0, 5, 40),
    "seed": (0, 1, 2),
}


def assert_nothing_stale_passes_for_current(window):
    document = window.document
    if not document.is_open:
        return
    if document.study and not document.study_is_stale:
        assert replace(document.study._asked, threads=None) == document.settings
        assert document.study.book.excluded == document.project.book().excluded
    assert not (document.is_complete and (document.stale or document.study_is_stale))
    may_export = document.is_complete or document.runner.busy
    assert window.menus.actions["PDF Report"].isEnabled() == may_export


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_interruptions_ends_in_the_right_results(
    qtbot, new_window, tmp_path, monkeypatch, seed
):
    monkeypatch.setattr("gui.projects.filing.ask", lambda *_: "Don't Save")
    save_project(whole_project(), saved := tmp_path / "other.stopout")
    fresh = Project(
        readings=[reading_of("ABCDEF", 6)], scenarios=[Scenario(settings=Settings(bootstrap=40))]
    )
    draw, window = random.Random(seed), new_window()
    window.filing.start(fresh)

    def change():
        name = draw.choice(list(CHOICES))
        settings = replace(window.document.settings, **{name: draw.choice(CHOICES[name])})
        window.document.change_settings(settings)

    def leave_out():
        edits = Edits(excluded_auctions=draw.sample(["T0", "T1", "T2"], draw.randrange(3)))
        window.document.edit("Leave Out", window.document.project.revised(edits=edits))

    def quit_and_start():
        nonlocal window
        assert window.close()
        assert not any(job.isRunning() for job in window.document.runner._alive)
        window = new_window()
        window.filing.start(fresh)

    def command(name):
        return lambda: window.menus.actions[name].trigger()

    deeds = [
        *(change, change, change, leave_out, quit_and_start),
        *map(command, ("Cancel", "Undo", "Redo", "Run Again", "Next Auction")),
        command("Replace Bidder Names by Codes"),
        lambda: window.filing.open(saved),
        lambda: window.filing.autosave(),
        *[lambda: window.workspace.show_view(draw.choice(window.workspace.pages))] * 3,
    ]
    for _ in range(50):
        draw.choice(deeds)()
        assert_nothing_stale_passes_for_current(window)
        qtbot.wait(draw.choice((0, 1, 10, 60)))
        assert_nothing_stale_passes_for_current(window)

    document = window.document
    window.workspace.show_view(window.workspace.counterfactuals)
    if not (document.is_complete or document.runner.busy):
        document.recompute()
    wait_for(qtbot, document.runner)
    expected = result_tables(run_study(document.project.book(), document.settings))
    found = result_tables(document.project.scenario.study)
    assert [found[n] for n in ("auctions", "cells")] == [expected[n] for n in ("auctions", "cells")]


def test_closing_does_not_wait_for_work_that_heeds_no_check(window, monkeypatch):
    ended, statuses = threading.Event(), []
    monkeypatch.setattr("os._exit", lambda status: (statuses.append(status), ended.set()))
    monkeypatch.setattr("gui.shell.window._SECONDS_TO_STOP", 0)
    window.document.side_runner().start(lambda *_: ended.wait())
    window.owns_process = True
    assert window.close()
    window.owns_process = False
    assert statuses == [0]


def test_a_tooltip_states_the_limits(qtbot):
    qtbot.addWidget(form := SpecForm(specs_of(Settings), ["cells"]))
    assert "A whole number from 1 to 100." in form.editors["cells"].toolTip()
