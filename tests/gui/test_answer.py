"""The Answer page, with the forecast's arithmetic replaced by one that the test holds back."""

import threading
import zipfile
from dataclasses import replace

import pyqtgraph as pg
import pytest

from core.errors import InputError
from core.results.forecast import Ranged
from core.storage import open_project
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.forecasts import made_up_forecast, with_made_up_levers
from tests.gui.driving import PATIENCE, answering, choose, column_of, show, start, trigger, wait_for
from tests.projects import ODD_NAMES, reading_of


class Held:
    def __init__(self):
        self.may_finish, self.runs, self.has_range = threading.Event(), 0, False
        self.may_finish_levers = threading.Event()

    def __call__(self, book, monitor, on_point, on_range):
        self.runs += 1
        whole = made_up_forecast(book, groups=ODD_NAMES[:2], is_in_yield=True)
        point = replace(whole.whole, gain_bp=Ranged(-1.9), gain_money=Ranged(-5.6))
        on_point(replace(whole, whole=point, has_range=False))
        while not self.may_finish.wait(0.01):
            monitor.check()
            if self.has_range:
                self.has_range = False
                on_range(whole)
        return whole

    def levers(self, own, forecast, monitor, **_):
        while not self.may_finish_levers.wait(0.01):
            monitor.check()
        return with_made_up_levers(forecast, own._book)


@pytest.fixture
def held(qtbot, window, monkeypatch):
    held = Held()
    monkeypatch.setattr(Forecaster, "forecast", lambda own, *rest: held(own._book, *rest))
    monkeypatch.setattr(Forecaster, "with_levers", lambda own, *a, **k: held.levers(own, *a, **k))
    start(window, reading_of(), Settings(bootstrap=2, ex_ante_draws=0))
    qtbot.waitUntil(lambda: window.document.forecast is not None, timeout=PATIENCE)
    return held


def finish(qtbot, window, held):
    held.may_finish.set()
    held.may_finish_levers.set()
    for runner in (*window.document.forecasting.runners, window.document.runner):
        wait_for(qtbot, runner)


def test_the_point_comes_first_then_the_range_and_both_are_saved(qtbot, window, held, tmp_path):
    view = window.workspace.answer
    assert window.workspace.view is view
    assert view.headline.text().startswith("At a first estimate, with no range")
    finish(qtbot, window, held)
    assert view.headline.text() == "Keep pay-as-bid: a uniform price would cost about 1.9 bp."
    lines = [each for each in view.plot.plot.items if isinstance(each, pg.PlotCurveItem)]
    ends = [(y, x) for each in lines for x, y in zip(*each.getData(), strict=True) if y < 2]
    assert sorted(ends) == [(0, -2.8), (0, -1.1), (1, 1.1), (1, 2.8)]
    assert view.plot.names[:3] == ["A uniform price", "One more dealer", "One dealer fewer"]
    assert (view.leaves_out.isVisible(), view.report.isEnabled()) == (True, True)

    path = tmp_path / "kept.stopout"
    assert window.filing.save_to(path)
    assert open_project(path).scenario.study.forecast.whole.gain_bp == (-1.9, -2.8, -1.1)
    window.filing.open(path)
    assert (held.runs, window.document.forecast.has_range) == (1, True)
    assert not window.filing.is_modified


def test_the_range_does_not_wait_for_the_break_even(qtbot, window, held):
    view, document = window.workspace.answer, window.document
    held.has_range = True
    qtbot.waitUntil(lambda: "no range" not in view.headline.text(), timeout=PATIENCE)
    wait_for(qtbot, document.runner)
    trigger(window, "Cancel")
    assert view.banner.text.text() == "This was cancelled, so there is no break-even."
    assert document.project.scenario.study.forecast is None


def test_cancelling_keeps_the_point_out_of_the_project_and_offers_to_go_on(qtbot, window, held):
    view, document = window.workspace.answer, window.document
    wait_for(qtbot, document.runner)
    trigger(window, "Cancel")
    assert view.banner.text.text() == "This was cancelled, so there is no range."
    assert document.project.scenario.study.forecast is None
    view.banner.button.click()
    finish(qtbot, window, held)
    assert document.project.scenario.study.forecast.has_range
    assert not view.banner.isVisible()


def test_only_what_it_depends_on_makes_it_start_again(qtbot, window, held):
    document = window.document
    document.change_settings(replace(document.settings, cells=2))
    finish(qtbot, window, held)
    document.change_settings(replace(document.settings, pool="all"))
    finish(qtbot, window, held)
    assert (held.runs, document.study.forecast.has_range) == (1, True)

    held.may_finish.clear()
    edits = replace(document.project.scenario.edits, excluded_auctions={"T0"})
    document.edit("Leave Out", document.project.revised(edits=edits))
    assert document.forecast is None
    finish(qtbot, window, held)
    assert (held.runs, document.study.forecast.whole.auctions) == (2, ("T1", "T2", "T3"))
    document.history.undo()
    assert (held.runs, len(document.forecast.whole.auctions)) == (2, 4)


def memo_text(path):
    with zipfile.ZipFile(path) as memo:
        return memo.read("word/document.xml").decode()


def test_the_memo_waits_for_its_parts_and_starts_none_again(qtbot, window, held, tmp_path):
    work, exporting, path = window.document.forecasting, window.exporting, tmp_path / "memo.docx"
    held.may_finish.set()
    for runner in (work.runner, window.document.runner):
        wait_for(qtbot, runner)
    exporting.export_to(str(path), as_memo=True)
    qtbot.wait(50)
    assert (work.policy_runner.busy, exporting.runner.busy, path.exists()) == (True, True, False)
    finish(qtbot, window, held)
    wait_for(qtbot, exporting.runner)
    assert held.runs == 1
    assert "One more dealer would save you most" in memo_text(path)


def test_nothing_is_written_if_what_it_waits_for_is_cancelled(qtbot, window, held, tmp_path):
    window.exporting.export_to(str(path := tmp_path / "memo.docx"), as_memo=True)
    with answering("OK") as said:
        window.document.forecasting.runner.cancel()
        wait_for(qtbot, window.exporting.runner)
    assert (said[0].startswith("Nothing was written"), path.exists()) == (True, False)


def test_a_ruling_moves_the_answer_shows_the_old_one_and_can_be_undone(qtbot, window, held):
    finish(qtbot, window, held)
    card, document = window.workspace.answer.assumptions, window.document
    shown = [name for name, choice in card.choices.items() if choice.isVisible()]
    assert shown == ["knows_level", "material_bp"]
    choose(qtbot, document.forecasting.runner, card.choices["knows_level"], "Yes")
    finish(qtbot, window, held)
    assert (document.settings.knows_level, held.runs) == ("yes", 2)
    assert card.remark.text().startswith("Before this ruling, a uniform price would cost 1.9 bp")
    document.history.undo()
    assert (card.choices["knows_level"].currentText(), card.remark.text()) == ("Left open", "")
    assert (held.runs, document.forecast.has_range) == (2, True)


def test_what_matters_is_chosen_beside_the_answer_with_no_new_run(qtbot, window, held):
    finish(qtbot, window, held)
    view = window.workspace.answer
    choose(qtbot, window.document.runner, view.assumptions.choices["material_bp"], "2 bp")
    assert (view.headline.text().endswith("That is sure, but small."), held.runs) == (True, 1)
    assert window.document.project.scenario.study.forecast.whole.conclusion == "small-loss"


def test_a_failure_is_said_and_leaves_the_study(qtbot, window, monkeypatch):
    def failing(*_, **__):
        raise InputError("It broke.")

    monkeypatch.setattr(Forecaster, "forecast", failing)
    start(window, reading_of(), Settings(bootstrap=0))
    finish(qtbot, window, Held())
    assert window.workspace.answer.banner.text.text() == "It broke."
    assert window.document.is_complete


def test_a_small_book_says_what_a_forecast_needs(qtbot, window):
    start(window, reading_of(), Settings(bootstrap=0))
    finish(qtbot, window, Held())
    view = window.workspace.answer
    assert "needs at least" in view.grounds.text()
    assert not view.plot.isVisible()


def test_the_fit_the_groups_and_a_bidders_fitted_values_follow_the_codes(qtbot, window, held):
    finish(qtbot, window, held)
    workspace, document = window.workspace, window.document
    trigger(window, "Replace Bidder Names by Codes")
    codes = sorted(map(document.coder.name, ODD_NAMES[:2]))
    show(window, "incidence")
    assert column_of(workspace.incidence.groups, "Group") == codes
    assert column_of(workspace.incidence.formats, "Format") == ["Pay-as-bid", "Uniform", "Vickrey"]
    show(window, "answer")
    workspace.answer.why.click()
    next(each for each in workspace.checks.list.buttons if each.text() == "See the Fit").click()
    assert column_of(workspace.fit.readings, "Standing")[-1] == "Rejected"
    assert all(plot.isVisible() for plot in workspace.fit.plots)
    views, curses = workspace.fit.varied
    assert (views.picture.series[-1].x.tolist(), curses.isVisible()) == ([100], False)

    show(window, "bidders")
    workspace.bidders.overlays.switches["The forecast's fitted values"].trigger()
    real = document.bids["T0"].bidders[3]
    document.select("T0", document.book["T0"].bidders.index(document.coder.name(real)))
    curves = [i for i in workspace.bidders.plot.plot.items if isinstance(i, pg.PlotCurveItem)]
    assert [23, 22] in [curve.getData()[1].tolist() for curve in curves]
