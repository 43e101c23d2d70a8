"""Scenarios side by side."""

from dataclasses import replace

from core.display.scenarios import scenario_table
from core.display.table import as_text
from core.project import Scenario
from core.study import Settings, run_study
from tests.helpers import random_bids, series_of


def test_an_interval_that_was_not_measured_is_not_marked_as_resting_on_the_cap():
    formats = ["discriminatory", "discriminatory", "uniform", "uniform"]
    book = series_of(
        [(random_bids(seed), {"supply": 8, "format": each}) for seed, each in enumerate(formats)]
    )
    study = run_study(book, Settings(bootstrap=0, ex_ante_draws=0))
    periods = replace(study.periods, interval_rests_on_cap=("advantage_low", "advantage_high"))
    scenario = Scenario(name="Main", settings=study.settings, study=replace(study, periods=periods))
    rows = as_text(scenario_table([scenario]))
    assert [cell for label, cell in rows if "with sampling error" in label] == ["–", "–"]
