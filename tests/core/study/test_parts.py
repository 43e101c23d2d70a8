from dataclasses import replace

import pytest

from core.cli.main import main
from core.storage import open_project, save_project
from core.study import Settings, result_tables, run_study, with_diagnostics
from core.study.parts import Part, affected
from tests.projects import whole_project


def changed(**changes):
    project = whole_project()
    return project.revised(settings=replace(project.scenario.settings, **changes)).scenario.study


@pytest.mark.parametrize(
    ("change", "parts"),
    [
        ({"threads": 1}, Part.NOTHING),
        ({"controls": "date"}, Part.DIAGNOSTICS),
        ({"material_bp": 2}, Part.VERDICTS),
        ({"few_steps": "habit"}, Part.FORECAST),
        ({"bootstrap": 50}, Part.ESTIMATES | Part.DIAGNOSTICS),
        ({"bootstrap": 0}, Part.ESTIMATES | Part.DIAGNOSTICS | Part.FORECAST),
    ],
)
def test_a_setting_affects_only_its_parts(change, parts):
    assert affected(Settings(), Settings(**change)) == parts


def test_a_carried_study_equals_one_made_with_the_new_settings():
    old = whole_project().scenario.study
    carried = changed(controls="date", varying="all", topup_share=0.3)
    assert (carried.results, carried.forecast) == (old.results, old.forecast)
    assert (carried.sensitivity, carried.diagnostics) == (old.sensitivity, ())
    fresh = run_study(old.book, carried._asked)
    assert fresh.settings == carried.settings
    bare = replace(carried, forecast=None, sensitivity=(), equilibria=())
    assert result_tables(with_diagnostics(bare)) == result_tables(with_diagnostics(fresh))


def test_a_setting_of_the_forecast_voids_only_that():
    carried = changed(knows_level="yes")
    assert carried.forecast is None
    assert carried.diagnostics is whole_project().scenario.study.diagnostics


def test_the_least_gain_that_matters_changes_the_conclusion_and_no_figure():
    old, new = whole_project().scenario.study.forecast, changed(material_bp=3).forecast
    assert (old.whole.conclusion, new.whole.conclusion) == ("not-worth-changing", "small-loss")
    assert (new.whole.gain_bp, new.curves) == (old.whole.gain_bp, old.curves)


def test_the_command_computes_only_what_a_setting_affects(tmp_path, monkeypatch):
    path = str(tmp_path / "a.stopout")
    save_project(whole_project(), path)
    with monkeypatch.context() as patch:
        patch.setattr("core.cli._running.run_study", None)
        assert main(["run", path, "--set", "topup_share=0.3", "--out", path]) == 0
    assert open_project(path).scenario.study.settings.topup_share == 0.3

    # Its forecast is made up, so one that is made again would differ.
    assert main(["run", path, "--set", "cells=2", "--no-diagnostics", "--out", path]) == 0
    study, old = open_project(path).scenario.study, whole_project().scenario.study
    assert study.settings.cells == 2
    assert result_tables(study)["forecast"] == result_tables(old)["forecast"]
