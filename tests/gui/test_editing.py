from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from core.study import WhatIf
from tests.gui.driving import column_of, show, trigger, type_in, wait_for
from tests.projects import ODD_NAMES, whole_project


@pytest.fixture
def document(window):
    window.filing.start(whole_project(), is_sample=True)
    return window.document


def test_undo_brings_back_settings_and_results_at_once(qtbot, window, document):
    before = document.study
    document.change_settings(replace(document.settings, pool="own"))
    wait_for(qtbot, document.runner)
    after = document.study
    assert window.isWindowModified()
    trigger(window, "Undo")
    assert (document.study, document.settings.pool) == (before, "all")
    assert not window.isWindowModified()
    assert not document.runner.busy
    trigger(window, "Redo")
    assert document.study is after


def test_groups_and_exclusions_are_one_step(qtbot, window, document):
    trigger(window, "Groups and Exclusions")
    dialog = window.workspace.navigator.edits
    dialog.auctions.selectRow(1)
    qtbot.keyClick(dialog.auctions, Qt.Key.Key_Space)
    dialog.lines.tick([0], is_ticked=False)
    dialog.bidders.tick([0], is_ticked=False)
    dialog.bidders.selectAll()
    dialog.group.setText("dealers")
    dialog.set_group.click()
    dialog.accept()
    wait_for(qtbot, document.runner)
    assert list(document.results) == ["T0", "T2", "T3"]
    assert document.study.group_totals.names == ("dealers",)
    assert len(document.study.bidder_totals.names) == 4
    assert document.book.excluded == (1, 1, 1)
    trigger(window, "Undo")
    assert document.study is whole_project().scenario.study


def test_leaving_out_everything_is_refused_in_the_dialog(window, document):
    trigger(window, "Groups and Exclusions")
    dialog = window.workspace.navigator.edits
    dialog.auctions.tick(range(4), is_ticked=False)
    dialog.accept()
    assert "every bid" in dialog.problem.text.text()
    assert len(document.results) == 4
    dialog.reject()


def test_scenarios_stand_side_by_side_and_missing_ones_are_computed(qtbot, window):
    project = whole_project().switched("Grouped").revised(study=None).switched("Base")
    window.filing.start(project)
    view = window.workspace.scenarios
    show(window, "scenarios")
    wait_for(qtbot, view.runner)
    rows = {row[0]: row[1:] for row in view.table.rows}
    assert rows["Method"] == ["Automatic", "Marginal"]
    assert "Not computed" not in rows["Benchmark verdict"]
    view.add("Third")
    trigger(window, "Delete Scenario")
    trigger(window, "Undo")
    assert [each.name for each in window.document.project.scenarios] == ["Base", "Grouped", "Third"]


def test_a_what_if_says_what_is_held_fixed(qtbot, window, document):
    view = window.workspace.what_if
    show(window, "what_if")
    document.select("T1")
    type_in(qtbot, view.forms["supply"].editors["supply"], "5")
    assert document.project.scenario.what_ifs["T1"] == WhatIf(supply=5)
    assert column_of(view.table, "Sold") == ["11", "5", "5", "5"]
    assert column_of(view.table, "Cleared with")[1:3] == [
        "Bids held fixed",
        "Values held fixed, low",
    ]
    assert not document.runner.busy


def test_the_switch_codes_the_window_too(window, document):
    show(window, "bidders")
    code = document.project.bidder_codes()[document.result.auction.bidders[document.bidder]]
    trigger(window, "Replace Bidder Names by Codes")
    assert code in window.workspace.bidders.title.text()
    assert not set(ODD_NAMES) & set(document.study.bidder_totals.names)
