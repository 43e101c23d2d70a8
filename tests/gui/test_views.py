import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import Qt

from core.desk.scorecard import DESK_SETTINGS
from core.display.benchmarks import sensitivity_reading
from core.study import Settings, result_tables, run_study, with_diagnostics, with_sensitivity
from core.study.settings import SPECS
from core.text.numbers import amount, span
from tests.gui.driving import choose, column_of, show, start, trigger, type_in, wait_for
from tests.helpers import random_bids, read

FORMATS = ["uniform"] * 3 + ["discriminatory"] * 2
TEXT = "auction,bidder,price,quantity,supply,format,group\n" + "\n".join(
    f"T{seed},{name},{price},{quantity},15,{format},{'<b>bank' if name < 'B3' else 'fund'}"
    for seed, format in enumerate(FORMATS)
    for name, bid in random_bids(seed, bidders=7, prices=9).items()
    for price, quantity in bid
)


@pytest.fixture
def opened(qtbot, window):
    reading = read(TEXT)
    start(window, reading, Settings(bootstrap=10))
    wait_for(qtbot, window.document.runner)
    window.document.select("T0", 0)
    return window


def items_of(plot, kind):
    return [item for item in plot.items if isinstance(item, kind)]


def test_every_setting_has_an_editor_and_only_those_that_apply_are_shown(qtbot, opened):
    panel, document = opened.workspace.settings, opened.document
    editors = panel.main.editors | panel.more.editors
    assert not panel.isVisible()
    trigger(opened, "Go to Settings")
    assert editors["pool"].isVisible()
    assert set(editors) == set(SPECS) - set(DESK_SETTINGS)
    assert not editors["window"].isVisible()
    choose(qtbot, document.runner, editors["pool"], "Neighbouring")
    type_in(qtbot, editors["window"], "2")
    choose(qtbot, document.runner, editors["uncertainty"], "Jackknife")
    assert not editors["bootstrap"].isVisible()
    assert [each.comparison.replicates for each in document.study.results] == [14, 14, 7, 14, 14]
    assert all(map(document.is_settled, document.results.values()))
    choose(qtbot, document.runner, editors["pool"], "All auctions")
    assert "no effect" not in " ".join(document.study.warnings)


def test_a_refused_combination_is_explained_and_leaves_the_results_stale(qtbot, opened):
    workspace, runner = opened.workspace, opened.document.runner
    show(opened, "counterfactuals")
    choose(qtbot, runner, workspace.settings.main.editors["pool"], "The same auction")
    choose(qtbot, runner, workspace.settings.more.editors["affiliation"], "Affiliated")
    assert "move together across auctions" in workspace.banner.text.text()
    assert workspace.counterfactuals.veil.isVisible()
    choose(qtbot, runner, workspace.settings.main.editors["pool"], "All auctions")
    assert opened.document.is_complete
    assert not workspace.counterfactuals.veil.isVisible()


def test_the_bidder_browser_draws_points_chances_prices_and_residual_supplies(opened):
    show(opened, "bidders")
    view, result = opened.workspace.bidders, opened.document.result
    own, plot = result.steps.owner == 0, view.plot.plot
    (points,) = items_of(plot, pg.ScatterPlotItem)
    assert (
        points.getData()[1].tolist()
        == result.points.value[own & (result.points.status != "filled")].tolist()
    )
    chances = [f"{100 * chance:.1f}" for chance in result.steps.win_chance[own]]
    assert column_of(view.steps, "Chance of winning (%)") == chances
    before = len(items_of(plot, pg.TextItem))
    view.overlays.switches["Chances of winning"].trigger()
    assert len(items_of(plot, pg.TextItem)) == before + own.sum()
    before = len(items_of(plot, pg.PlotCurveItem))
    view.overlays.switches["Residual supply curves"].trigger()
    view.overlays.switches["Expected stop-out on each step"].trigger()
    assert len(items_of(plot, pg.PlotCurveItem)) == before + 12 + 1

    view.unfold.click()
    view.below.setCurrentWidget(view.shading)
    shading = result.bidders.columns["shading_low"][0]
    assert view.shading.read_at(0, 0) == f"T0: B0 {amount(shading)}"
    view.shading.clicked.emit(2.1)
    assert view.title.text() == "Bidder B0: auction T2"


def test_a_second_method_and_other_bidders_are_overlaid(qtbot, opened):
    show(opened, "bidders")
    view, document = opened.workspace.bidders, opened.document
    choose(qtbot, view.other_method.runner, view.overlays.methods, "Kang")

    def heights():
        return [
            item.getData()[1][::2].tolist() for item in items_of(view.plot.plot, pg.PlotCurveItem)
        ]

    for pool in ("own", "all"):
        document.change_settings(Settings(pool=pool, bootstrap=0))
        wait_for(qtbot, document.runner)
        wait_for(qtbot, view.other_method.runner)
        other = run_study(document.book, Settings(method="kang-puller", pool=pool, bootstrap=0))[
            "T0"
        ]
        assert other.values.high[other.values.owner == 0].tolist() in heights()
    first_bid = heights()[-1]
    document.select("T0", 1)
    assert first_bid not in heights()
    view.overlays.keep.click()
    second_bid = heights()[-1]
    document.select("T0", 0)
    assert second_bid in heights()
    view.overlays.clear.click()
    assert second_bid not in heights()


def test_gains_and_losses_by_bidder_group_format_and_auction(qtbot, opened):
    show(opened, "incidence")
    view, study, runner = opened.workspace.incidence, opened.document.study, opened.document.runner
    totals = study.bidder_totals
    ends = np.sort([totals.columns[f"surplus_change_at_{end}"] for end in ("low", "high")], axis=0)
    shown = zip(column_of(view.table, "Bidder"), column_of(view.table, "Would gain"), strict=True)
    assert dict(shown) == {
        name: span(amount(end, signed=True) for end in own)
        for name, own in zip(totals.names, ends.T, strict=True)
    }
    choose(qtbot, runner, view.kind, "By group")
    assert sorted(column_of(view.table, "Group")) == ["<b>bank", "fund"]
    show(opened, "counterfactuals")
    view = opened.workspace.counterfactuals.measures
    for scope, source in (("uniform-price", study.by_format["uniform"]), ("selected", study["T0"])):
        choose(qtbot, runner, view.scope, scope)
        money = source.comparison.estimates("truthful_gain_money")
        assert column_of(view.table, "Money")[0] == span(map(amount, money))
    assert view.table.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole).startswith("<p>What")


def test_sensitivity_runs_when_seen_can_be_cancelled_and_follows_the_settings(qtbot, opened):
    view, document = opened.workspace.sensitivity, opened.document
    show(opened, "sensitivity")
    view.progress.cancel.click()
    assert "cancelled" in view.banner.text.text()
    view.banner.button.click()
    document.change_settings(Settings(pool="all", bootstrap=5))
    assert view.table.model().rowCount() == 0
    wait_for(qtbot, document.runner)
    wait_for(qtbot, view.runner)
    expected = with_sensitivity(run_study(document.book, document.settings))
    assert view.headline.text() == sensitivity_reading(expected.sensitivity)
    assert column_of(view.table, "Setting") == [trial.label for trial in expected.sensitivity]
    assert result_tables(document.study)["sensitivity"] == result_tables(expected)["sensitivity"]


def test_each_diagnostic_shows_its_reading_remedy_picture_and_tables(qtbot, window):
    rows = [
        f"T{seed},{name},{price},{quantity},15,{seed % 3 * (place == 0) or ''}"
        for seed in range(16)
        for name, bid in random_bids(seed, bidders=7, prices=30).items()
        for place, (price, quantity) in enumerate(bid)
    ]
    header = "auction,bidder,price,quantity,supply,top-up bid"
    reading, document = read("\n".join([header, *rows]), format="discriminatory"), window.document
    start(window, reading, Settings(pool="all", bootstrap=0))
    view = window.workspace.diagnostics
    show(window, "diagnostics")
    wait_for(qtbot, document.runner)
    wait_for(qtbot, view.runner)
    expected = with_diagnostics(run_study(document.book, document.settings)).diagnostics
    assert view.tests.count() == len(expected)
    for place, each in enumerate(expected):
        view.tests.setCurrentRow(place)
        assert view.title.text().startswith(each.title)
        assert view.reading.text() == each.reading
        is_lacking = each.name in ("efficiency", "secondary_market")
        assert view.remedy.text() == ("" if is_lacking else each.remedy)
        assert view.plot.isVisible() != (is_lacking or each.name == "point_estimates")
        for tab, table in enumerate(each.tables.values()):
            view.table_names.setCurrentIndex(tab)
            assert view.table.model().rowCount() == len(table)

    show(window, "bidders")
    winner = int(document.results["T2"].clearing.awards.argmax())
    document.select("T2", winner)
    (mark,) = items_of(window.workspace.bidders.plot.plot, pg.ScatterPlotItem)
    clearing = document.result.clearing
    assert [each[0] for each in mark.getData()] == [
        clearing.awards[winner] + 2,
        clearing.average_price,
    ]

    show(window, "diagnostics")
    document.change_settings(Settings(bootstrap=0))
    assert (view.tests.count(), view.reading.text()) == (0, "")


def test_the_overview_plots_a_measure_over_time_for_auctions_or_a_bidder(qtbot, opened):
    view, tables = opened.workspace.overview, result_tables(opened.document.study)
    show(opened, "overview")
    wait_for(qtbot, view.runner)

    def heights():
        return items_of(view.plot.plot, pg.BarGraphItem)[0].opts["y1"].tolist()

    assert heights() == [row["cover"] for row in tables["overview_auctions"]]
    assert column_of(view.table, "Bidders") == ["7"] * 5
    choose(qtbot, view.runner, view.kind, "By bidder")
    choose(qtbot, view.runner, view.measure, "Steps")
    view.table.selectRow(2)
    assert view.title.text() == "Steps over time: B2"
    assert heights() == [row["steps"] for row in tables["overview_bids"] if row["bidder"] == "B2"]
