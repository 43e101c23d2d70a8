from dataclasses import replace

import pytest

from core.importing import Source
from core.study import result_tables
from tests.core.project.test_refreshing import QUICK, book, project_of, rows_of
from tests.forecasts import made_up_forecast
from tests.gui.driving import answering, column_of, press, start_import, trigger, wait_for

SETTINGS = replace(QUICK, pool="own")


@pytest.fixture
def bids(window, tmp_path):
    (path := tmp_path / "bids.csv").write_bytes(book(rows_of(range(2))).data)
    project = project_of(Source.from_path(path), SETTINGS)
    study = project.scenario.study
    study = replace(study, forecast=made_up_forecast(study.book))
    window.filing.start(project.revised(study=study))
    return path


def refreshing(qtbot, window):
    window.importing.refresh()
    wait_for(qtbot, window.importing.refresher.runner)
    return window.importing.refresher


def test_it_shows_the_changes_first_and_can_be_undone(qtbot, window, bids):
    document, rows = window.document, rows_of(range(3))
    before = document.study
    rows[0] = (*rows[0][:5], 7, *rows[0][6:])
    bids.write_bytes(book(rows).data)
    dialog = refreshing(qtbot, window)
    assert dialog.files.text() == f"From {bids}"
    assert dialog.headline.text() == "2 auctions are new and 1 is changed."
    assert column_of(dialog.auctions, "Auction") == ["bill2", "bond2", "bill0"]
    assert column_of(dialog.changes, "Is now") == [f"7 at {rows[0][4]}"]
    assert "The estimates of 3 auctions are kept." in dialog.work.text()
    assert document.study is before

    dialog.apply.click()
    wait_for(qtbot, document.runner)
    assert document.auction == "bond2"
    assert document.study["bond0"].values is before["bond0"].values
    fresh = project_of(book(rows), SETTINGS).scenario.study
    assert result_tables(replace(document.study, forecast=None)) == result_tables(fresh)
    trigger(window, "Undo")
    assert (document.study, document.auction) == (before, "bond1")


def test_a_large_loss_is_asked_about_first(qtbot, window, bids):
    bids.write_bytes(book([row for row in rows_of(range(2)) if row[3] in ("B0", "B1")]).data)
    dialog = refreshing(qtbot, window)
    with answering("Cancel") as asked:
        dialog.apply.click()
    assert "2 of the 4 bidders would be lost" in asked[0]
    assert (dialog.isVisible(), window.document.history.count()) == (True, 0)
    with answering("Refresh Anyway"):
        dialog.apply.click()
    assert window.document.history.undoText() == "Refresh"


def test_the_same_bids_start_no_work(qtbot, window, bids):
    before = window.document.study
    assert not refreshing(qtbot, window).apply.isEnabled()
    bids.write_bytes(book(rows_of(range(2))[::-1]).data)
    refreshing(qtbot, window).apply.click()
    assert window.document.history.undoText() == "Refresh"
    assert window.document.study is before
    assert not window.document.forecasting.runner.busy


def test_a_file_that_is_gone_leaves_the_choice_of_another(qtbot, window, bids, monkeypatch):
    other = bids.rename(bids.with_name("other.csv"))
    other.write_bytes(book(rows_of([1, 2])).data)
    dialog = refreshing(qtbot, window)
    assert "is no longer at" in dialog.notice.text.text()
    assert not dialog.apply.isEnabled()
    monkeypatch.setattr("gui.projects.refresh_dialog.ask_for_files", lambda _: [str(other)])
    dialog.choose.click()
    wait_for(qtbot, dialog.runner)
    assert column_of(dialog.auctions, "Status") == ["New", "New", "Missing", "Missing"]
    dialog.reject()
    assert window.document.history.count() == 0


def test_a_question_is_answered_in_the_wizard(qtbot, window, bids):
    rows = rows_of(range(3))
    bids.write_bytes(book([*rows, (*rows[-1][:4], None, *rows[-1][5:])]).data)
    dialog = refreshing(qtbot, window)
    assert "An empty price" in dialog.notice.text.text()
    dialog.review.click()
    wizard = dialog.wizard
    wizard.draft.choose("blank_price", "skip")
    wait_for(qtbot, wizard.draft.runner)
    while wizard.isVisible():
        press(qtbot, wizard, wizard.next)
    wait_for(qtbot, dialog.runner)
    dialog.apply.click()
    assert window.document.project.readings[0].recipe.blank_price == "skip"
    assert len(window.document.results) == 6


def test_adding_a_later_copy_leads_to_a_refresh(qtbot, window, bids):
    (later := bids.with_name("later.csv")).write_bytes(book(rows_of(range(3))).data)
    wizard = start_import(qtbot, window, later, adding=True)
    assert "already has 4 auctions of later.csv" in window.importing.offer.text.text()
    window.importing.offer.button.click()
    assert not wizard.isVisible()
    wait_for(qtbot, window.importing.refresher.runner)
    assert window.importing.refresher.headline.text() == "2 auctions are new."
