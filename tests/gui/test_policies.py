"""The Policies page, with made-up effects in place of the solver's."""

from dataclasses import replace

import pytest

from core.storage import open_project
from core.study import Settings
from core.study.forecaster import Forecaster
from tests.forecasts import made_up_forecast, with_made_up_levers, with_made_up_policies
from tests.gui.driving import column_of, show, start, wait_for
from tests.helpers import DATA, read


@pytest.fixture
def asked(qtbot, window, monkeypatch):
    """The policies of each run."""
    runs = []

    def with_policies(own, forecast, policies, monitor, on_change, with_curves):
        runs.extend([policies] * with_curves)
        return with_made_up_policies(forecast, policies)

    monkeypatch.setattr(
        Forecaster,
        "forecast",
        lambda own, *_: made_up_forecast(own._book, is_in_yield=True),
    )
    monkeypatch.setattr(Forecaster, "with_policies", with_policies)
    monkeypatch.setattr(
        Forecaster, "with_levers", lambda own, found, **_: with_made_up_levers(found, own._book)
    )
    reading = read(DATA / "markets/eight-discriminatory-1.csv")
    start(window, reading, Settings(bootstrap=0, ex_ante_draws=0))
    show(window, "policies")
    settle(qtbot, window)
    return runs


def settle(qtbot, window):
    work = window.document.forecasting
    for runner in (window.document.runner, work.runner, work.policy_runner):
        wait_for(qtbot, runner)


def ask(qtbot, window, **fields):
    form = window.workspace.policies.form
    for name, text in fields.items():
        form.fields[name].setText(text)
    form.add.click()
    settle(qtbot, window)


def test_a_policy_is_asked_undone_and_saved(qtbot, window, asked, tmp_path):
    view, document = window.workspace.policies, window.document
    assert all(plot.isVisible() for plot in view.plots)
    ask(qtbot, window, supply="25")
    assert view.headline.text().startswith("Selling 25% more would raise the cost of borrowing")
    ask(qtbot, window, bidders="2", limit="25 %")
    both = "supply_factor=1.25", "extra_bidders=2,award_limit=0.25"
    assert document.project.scenario.policies == both
    assert column_of(view.policies, "Policy")[0] == "Selling 25% more"

    runs = len(asked)
    document.history.undo()
    assert view.headline.text().startswith("Selling 25% more")
    assert {each.policy for each in document.study.forecast.policies} == {both[0]}
    document.history.redo()
    view.remove.click()
    assert (document.project.scenario.policies, len(asked)) == (both[1:], runs)

    assert window.filing.save_to(tmp_path / "kept.stopout")
    saved = open_project(tmp_path / "kept.stopout").scenario
    assert {each.policy for each in saved.study.forecast.policies} == {*saved.policies} == {both[1]}


def test_how_bids_grow_changes_only_the_policies(qtbot, window, asked, monkeypatch):
    ask(qtbot, window, supply="25")
    document, runs = window.document, len(asked)
    results, whole = document.study.results, document.forecast.whole
    monkeypatch.setattr(Forecaster, "forecast", None)
    document.change_settings(replace(document.settings, size_response=0.5))
    settle(qtbot, window)
    assert len(asked) == runs + 1
    assert (document.study.results, document.forecast.whole) == (results, whole)
    assert document.study.forecast.policies
    document.history.undo()
    settle(qtbot, window)
    assert (len(asked), document.study.settings.size_response) == (runs + 1, None)


def test_each_format_in_use_has_a_row_of_its_own(qtbot, window, asked, monkeypatch):
    def for_both(own, forecast, policies, **_):
        bills, bonds = (
            with_made_up_policies(replace(forecast, whole=replace(forecast.whole, **own)), policies)
            for own in ({"securities": ("Bills",)}, {"securities": ("Bonds",), "format": "uniform"})
        )
        return replace(bills, policies=bills.policies + bonds.policies)

    monkeypatch.setattr(Forecaster, "with_policies", for_both)
    view = window.workspace.policies
    ask(qtbot, window, supply="25")
    titles = ["Selling 25% more, for Bills", "Selling 25% more, for Bonds"]
    assert column_of(view.policies, "Policy") == titles
    assert view.headline.text().startswith(titles[0])
    view.policies.picked.emit(1)
    assert view.headline.text().startswith(titles[1])


def test_a_value_that_makes_no_sense_is_refused_and_stays_to_be_mended(qtbot, window, asked):
    view = window.workspace.policies
    for fields, reason in (
        ({}, "at least one"),
        ({"supply": "lots"}, "“Change the supply by” must be a number"),
        ({"supply": "", "limit": "5"}, "could not take the supply"),
        ({"limit": "", "reserve": "2"}, "no reference"),
    ):
        ask(qtbot, window, **fields)
        assert reason in view.problem.text.text()
    assert (window.document.project.scenario.policies, view.form.fields["reserve"].text()) == (
        (),
        "2",
    )
