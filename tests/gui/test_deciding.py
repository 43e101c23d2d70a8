"""Auction day and the next auction in the window."""

import openpyxl
import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt

from core.importing import Source
from tests.core.desk.test_ladder import LAST, QUICK, SALES, undecided
from tests.gui.driving import PATIENCE, choose, column_of, show, start, trigger, type_in, wait_for
from tests.helpers import read
from tests.programmes import workbook_of


@pytest.fixture(autouse=True)
def no_estimates(monkeypatch):
    """Both pages must work while nothing else has come."""
    monkeypatch.setattr("gui.state.document.Document._run", lambda *_: None)


def ready(qtbot, view):
    qtbot.waitUntil(lambda: view.record is not None, timeout=PATIENCE)
    return view


def test_after_a_refresh_an_amount_is_tried_chosen_and_undone(qtbot, window, tmp_path):
    (path := tmp_path / "bonds.xlsx").write_bytes(workbook_of(SALES[:-2]).data)
    start(window, read(Source.from_path(path), frequency=1), QUICK)
    assert window.workspace.view is window.workspace.answer
    path.write_bytes(undecided().data)
    window.importing.refresh()
    wait_for(qtbot, window.importing.refresher.runner)
    window.importing.refresher.apply.click()
    view, document = ready(qtbot, window.workspace.view), window.document
    assert (view, document.auction) == (window.workspace.auction_day, LAST)
    assert (view.amount, view.standing.text()) == (SALES[-1].announced[1], "Not yet decided.")
    assert {"bottom", "top"} < set(column_of(view.rungs, "Range"))

    place = view.rungs.current
    qtbot.keyClick(view.rungs, Qt.Key.Key_Up)
    assert view.amount == view.ladder.rungs.amount[place - 1]
    view.plot.cut_off.setPos(612.3)
    view.plot.cut_off.sigDragged.emit(view.plot.cut_off)
    assert view.headline.text().startswith("Selling EUR 610m stops at")
    assert "less than was announced" in view.standing.text()
    type_in(qtbot, field := view.form.editors["amount"], "-3")
    assert "above zero" in view.problem.text.text()
    type_in(qtbot, field, "855")
    assert sum(row[2] for row in view.allotments.rows) == pytest.approx(855)
    assert document.project.scenario.edits.amounts == {}

    view.choose.click()
    assert ready(qtbot, view).standing.text().startswith("You chose EUR 855m.")
    assert document.book[LAST].supply == 855
    view.write_to(str(tmp_path / "sheet.pdf"))
    view.write_to(str(tmp_path / "allotments.xlsx"))
    assert "EUR 855m" in PdfReader(tmp_path / "sheet.pdf").pages[0].extract_text()
    assert openpyxl.load_workbook(tmp_path / "allotments.xlsx").sheetnames[0] == "By bidder"
    trigger(window, "Undo")
    assert (document.book[LAST].supply, ready(qtbot, view).amount) == (None, 855)
    trigger(window, "Redo")
    ready(qtbot, view).withdraw.click()
    assert document.project.scenario.edits.amounts == {}


def test_the_plan_follows_the_tenor_and_the_size(qtbot, window, tmp_path):
    start(window, read(workbook_of(SALES), frequency=1), QUICK)
    show(window, "plan")
    view = ready(qtbot, window.workspace.plan)
    assert view.title.text() == "The next 10Y auction"
    usual = float(column_of(view.table, "Likely")[0])
    type_in(qtbot, field := view.form.editors["amount"], "1500")
    assert float(column_of(view.table, "Likely")[0]) < usual
    assert "no such size" in view.remarks.text()
    view.write_to(str(tmp_path / "plan.pdf"))
    assert "EUR 1,500m" in PdfReader(tmp_path / "plan.pdf").pages[0].extract_text()
    type_in(qtbot, field, "1500000")
    assert "too far" in view.headline.text()
    assert (view.table.isVisible(), view.write.isEnabled()) == (False, False)
    choose(qtbot, view.runner, view.tenor, "2Y")
    assert view.title.text() == "The next 2Y auction"
    assert view.past.isVisible()
