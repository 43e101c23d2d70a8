"""What is computed on request: equilibria, best responses and revealed bounds."""

from dataclasses import replace

import pyqtgraph as pg
import pytest

from core.display.equilibria import equilibrium_answer
from core.storage import export_project
from core.study import Settings, best_responses
from tests.gui.driving import PATIENCE, choose, column_of, show, start, trigger, wait_for
from tests.helpers import read
from tests.projects import bid_rows


@pytest.fixture
def opened(qtbot, window):
    header, *rows = bid_rows(("Ash", "Birch", "Cedar", "Elm", "Fir"), auctions=2)
    rows = [(*header, "True value", "True slope"), *((*row, 17, 0.5) for row in rows)]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    start(window, read(text), Settings(bootstrap=0))
    wait_for(qtbot, window.document.runner)
    window.document.select("T0")
    return window


def test_equilibria_are_shown_kept_reported_and_dropped_with_their_settings(
    qtbot, opened, tmp_path
):
    view, document = opened.workspace.equilibria, opened.document
    show(opened, "equilibria")
    assert not view.plot.isVisible()
    show(opened, "answer")
    trigger(opened, "Compute Equilibria")
    assert view.isVisible()
    wait_for(qtbot, view.runner)
    [found] = document.project.scenario.study.equilibria
    assert view.headline.text() == equilibrium_answer(found, document.result.auction)
    assert column_of(view.table, "Format, and values")[0] == "Revenue"
    dots = [e for e in view.plot.plot.items if isinstance(e, pg.ScatterPlotItem)]
    drawn = {
        view.plot.names[round(y)]: x for each in dots for x, y in zip(*each.getData(), strict=True)
    }
    assert len(drawn) == len(view.plot.names)
    assert drawn["Uniform, high"] == pytest.approx(100 * found.outcome("uniform", "high").gain)
    show(opened, "solver")
    assert "Spread across starts" in column_of(opened.workspace.solver.table, "Format, and values")
    assert opened.workspace.solver.plot.isVisible()
    show(opened, "equilibria")
    export_project(document.project, tmp_path / "report.html")
    assert "Spread across starts" in (tmp_path / "report.html").read_text(encoding="utf-8")

    document.select("T1")
    assert (view.table.isVisible(), view.compute.isVisible()) == (False, True)
    document.select("T0")
    assert view.table.isVisible()
    document.change_settings(replace(document.settings, cells=2))
    assert not view.table.isVisible()


def test_a_cancelled_solve_gives_no_figures(qtbot, opened):
    view = opened.workspace.equilibria
    trigger(opened, "Compute Equilibria")
    trigger(opened, "Cancel")
    view.runner.wait()
    qtbot.wait(10)
    assert "cancelled" in view.banner.text.text()
    assert not opened.document.study.equilibria


def test_best_responses_true_values_and_regret_follow_the_bidder_under_its_code(qtbot, opened):
    view, document = opened.workspace.bidders, opened.document
    show(opened, "bidders")
    trigger(opened, "Replace Bidder Names by Codes")
    document.select("T0", document.result.auction.bidders.index(document.coder.name("Cedar")))
    view.overlays.respond.click()
    qtbot.waitUntil(lambda: "on the table" in view.findings.text(), timeout=PATIENCE)
    curves = [
        i.getData()[1].tolist() for i in view.plot.plot.items if isinstance(i, pg.PlotCurveItem)
    ]
    _, high = best_responses(document.current_study, "T0", "Cedar")
    assert high.prices.repeat(2).tolist() in curves
    assert [17, 17 - 0.5 * view.steps.rows[-1][1]] in curves
    choose(qtbot, view.other_method.runner, view.overlays.methods, "Revealed")
    qtbot.waitUntil(lambda: "Regret" in view.findings.text(), timeout=PATIENCE)
