import json
import random
import threading
from dataclasses import replace

import pyqtgraph as pg
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from core.display.benchmarks import answer
from core.results.verdict import VERDICT_NAMES
from core.study import Settings, result_tables, run_study, with_forecast
from gui.state import document
from tests.gui.driving import (
    PATIENCE,
    choose,
    column_of,
    import_and_run,
    show,
    type_in,
    wait_for,
    wait_for_derived,
)
from tests.helpers import DATA, read

FILE = DATA / "messy/title-and-total.xlsx"


@pytest.fixture
def opened(qtbot, window):
    import_and_run(qtbot, window, FILE)
    show(window, "counterfactuals")
    return window


@pytest.fixture
def gate(monkeypatch):
    """Holds every run at its start until it is set."""
    event = threading.Event()

    def held(*arguments, **options):
        assert threading.current_thread() is not threading.main_thread()
        event.wait(60)
        return run_study(*arguments, **options)

    monkeypatch.setattr(document, "run_study", held)
    yield event
    event.set()


def test_from_a_file_to_the_verdict(opened):
    expected = run_study(read(FILE, format="discriminatory").book)
    view = opened.workspace.counterfactuals
    assert view.isVisible()
    assert view.headline.text() == answer(expected).headline
    assert view.figures.text() == answer(expected).figures
    verdicts = [VERDICT_NAMES[result.comparison.verdict] for result in expected.results]
    assert column_of(view.table, "Verdict") == verdicts
    assert not opened.progress.isVisible()


def test_the_sample_opens_labelled_as_simulated(qtbot, window):
    sample = window.welcome.buttons["Pay-as-bid, many bidders"]
    assert "Simulated" in sample.description()
    with qtbot.waitSignal(window.document.opened, timeout=PATIENCE):
        sample.click()
    assert "simulated" in window.windowTitle()
    assert (len(window.document.results), window.document.settings.pool) == (30, "all")


def test_a_sample_has_its_whole_answer_at_once_until_it_is_changed(window):
    window.importing.open_sample("top-ups")
    document, work, view = window.document, window.document.forecasting, window.workspace.answer
    shipped = document.forecast
    assert not any(each.busy for each in work.runners)
    assert "In truth" in view.grounds.text()
    assert view.checks.checks
    assert len(view.plot.names) == 1 + len(shipped.levers) > 3
    assert not view.compare.isVisible()
    assert not window.isWindowModified()

    def rule_on_an_assumption():
        document.change_settings(replace(document.settings, knows_level="no"))

    for change in (window.workspace.navigator.leave_out.trigger, rule_on_an_assumption):
        change()
        assert (document.forecast, work.runner.busy) == (None, True)
        document.history.undo()
        assert (document.forecast, work.runner.busy) == (shipped, False)
    document.recompute()
    assert (document.forecast, work.runner.busy) == (None, True)


def test_a_bidder_is_found_and_its_staircase_drawn_with_its_band(qtbot, opened):
    navigator, view = opened.workspace.navigator, opened.workspace.bidders
    qtbot.keyClicks(navigator.search, "007")
    auction = navigator.tree.topLevelItem(2)
    (shown,) = (
        auction.child(i) for i in range(auction.childCount()) if not auction.child(i).isHidden()
    )
    navigator.tree.setCurrentItem(shown)
    assert view.title.text() == "Bank 007: 13 Mar 2025"

    items = view.plot.plot.items
    x, y = [item for item in items if isinstance(item, pg.PlotCurveItem)][-1].getData()
    assert x.tolist() == [0, 1750, 1750, 3500, 3500, 4750]
    assert y.tolist() == [98.495, 98.495, 98.465, 98.465, 98.44, 98.44]
    values = opened.document.result.values
    drawn = {y for item in items if isinstance(item, pg.PlotCurveItem) for y in item.getData()[1]}
    own = values.owner == 0
    assert {*values.low[own], *values.high[own & (values.status != "capped")]} <= drawn
    assert view.plot.read_at(2000, 0).startswith("At 2,000: bid 98.465, value 98.")
    view.plot.clicked.emit(2000)
    assert view.table.rows[view.table.current][0] == 1750


def test_stale_results_look_stale_and_a_cancelled_run_gives_no_verdict(qtbot, opened, gate):
    view, workspace = opened.workspace.counterfactuals, opened.workspace
    type_in(qtbot, workspace.settings.main.editors["delta"], "2")
    assert view.veil.isVisible()
    assert "With sampling error" in view.figures.text()
    assert "not included" not in view.caveat.text()
    opened.progress.cancel.click()
    assert not opened.menus.actions["PDF Report"].isEnabled()
    assert view.veil.isVisible()
    assert view.headline.text() == "There is no verdict yet."
    assert "cancelled" in workspace.banner.text.text()

    gate.set()
    workspace.banner.button.click()
    wait_for(qtbot, opened.document.runner)
    assert not view.veil.isVisible()
    assert not workspace.banner.isVisible()
    assert opened.document.study.settings.delta == 2


def test_the_veiled_list_is_left_alone_until_the_run_stops(qtbot, opened, gate):
    table = opened.workspace.counterfactuals.table
    verdicts = column_of(table, "Verdict")
    type_in(qtbot, opened.workspace.settings.main.editors["delta"], "2")
    assert column_of(table, "Verdict") == verdicts
    opened.progress.cancel.click()
    wait_for_derived(opened)
    assert not set(column_of(table, "Verdict")) & set(verdicts)


def test_quick_changes_end_in_the_results_of_the_last(qtbot, opened):
    document, chance = opened.document, random.Random(0)
    for seed in range(1, 25):
        document.change_settings(Settings(seed=seed, bootstrap=chance.choice([0, 50])))
        qtbot.wait(chance.choice([0, 1, 30]))
    wait_for(qtbot, document.runner)
    wait_for(qtbot, document.forecasting.runner)
    expected = with_forecast(run_study(document.book, document.settings))
    assert result_tables(document.study) == result_tables(expected)
    assert list(document.results.values()) == list(document.study.results)


def test_a_bad_setting_is_explained_and_changes_nothing(qtbot, opened):
    form = opened.workspace.settings.main
    type_in(qtbot, form.editors["bootstrap"], "many")
    assert "must be a whole number" in form.problem.text.text()
    assert opened.document.is_complete


def test_yields_can_be_shown_either_way(qtbot, window, tmp_path):
    rows = [f"{name},{3 + n / 100},{5 + n % 3},20,91" for n, name in enumerate("ABCDABCD")]
    (path := tmp_path / "y.csv").write_text("\n".join(["bidder,yield,amount,supply,days", *rows]))
    import_and_run(qtbot, window, path)
    show(window, "counterfactuals")
    assert "basis points of yield" in window.workspace.counterfactuals.figures.text()
    show(window, "bidders")
    window.document.select(window.document.auction, 0)
    view = window.workspace.bidders
    assert column_of(view.table, "Bid (%)")[0] == "3.00"
    assert float(column_of(view.table, "Value (%)")[0].split()[-1]) <= 3
    choose(qtbot, window.document.runner, view.axis_choice, "prices")
    assert column_of(view.table, "Bid (in price)")[0] == f"{100 / (1 + 0.03 * 91 / 365):.4f}"


def test_the_table_sorts_and_copies_with_text_kept_as_text(qtbot, window, tmp_path):
    rows = [f"{a},{b},{9 + n},1,1" for n, a in enumerate(["<b>x</b>", "=1+1"]) for b in "AB"]
    (path := tmp_path / "t.csv").write_text(
        "\n".join(["auction,bidder,price,quantity,supply", *rows])
    )
    import_and_run(qtbot, window, path)
    show(window, "counterfactuals")
    table = window.workspace.counterfactuals.table
    titles = [column.title for column in table.model().columns]
    table.horizontalHeader().setSortIndicator(
        titles.index("Stop-out"), Qt.SortOrder.DescendingOrder
    )
    table.copy_all()
    copied = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
    assert [(row[0], row[copied[0].index("Stop-out")]) for row in copied[1:]] == [
        ("'=1+1", "10"),
        ("<b>x</b>", "9"),
    ]
    assert "&lt;b&gt;" in window.workspace.navigator.tree.topLevelItem(0).toolTip(0)


def test_results_are_exported(qtbot, opened, tmp_path):
    opened.exporting.export_to(str(path := tmp_path / "results.json"))
    qtbot.waitUntil(path.exists, timeout=PATIENCE)
    assert (
        json.loads(path.read_bytes())["auctions"]
        == result_tables(opened.document.study)["auctions"]
    )
