"""When one of these fails after a change of figures, run `python -m tests.keep_samples`."""

import re
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core.auction import Edits
from core.importing import Recipe, read_bids
from core.policies.levers import unfinished_levers
from core.progress import Monitor
from core.simulation import DESIGNS
from core.storage import samples
from core.storage.samples import read_forecast, sample_project
from core.study.forecaster import Forecaster
from resources import sample_forecast_path, sample_path
from tests.helpers import ROOT
from tests.keep_samples import whole_forecast

QUICKEST = "top-ups"
# On another processor, rounding can tip one of the solver's discrete choices.
TICKS = 0.05
AMOUNTS = "price_change", "gain_bp", "gain_in_all", "gain_a_year", "interest_saved_a_year"


@cache
def shipped(name):
    project = sample_project(name)
    return project, read_forecast(project, sample_forecast_path(name))


def tolerance_of(name):
    """In price."""
    auction = shipped(name)[0].book().auctions[0]
    return TICKS * float(auction.scale.tick_size(auction.level.mean()))


def near(expected, tolerance):
    return pytest.approx(np.array(expected), rel=0, abs=tolerance, nan_ok=True)


def wording(market):
    """Without its figures, whose last digit may differ."""
    return [re.sub(r"[\d.,]+", "", each or "") for each in (market.note, *market.caveats)]


def assert_same_answer(kept, fresh, tolerance, ends=slice(None)):
    assert (kept.auctions, kept.other_format) == (fresh.auctions, fresh.other_format)
    for amount in AMOUNTS:
        own, expected = getattr(kept, amount), getattr(fresh, amount)
        per_price = np.nan_to_num(abs(own.value / kept.price_change.value))
        assert np.array(own[ends]) == near(expected[ends], tolerance * per_price), amount


@pytest.mark.parametrize("name", DESIGNS)
def test_a_shipped_forecast_is_whole_and_has_todays_point(name):
    project, kept = shipped(name)
    assert kept.has_range
    assert len(kept.levers) >= 3
    assert not unfinished_levers(kept, project.book())

    def compare(fresh):
        for pair in zip((kept.whole, *kept.markets), (fresh.whole, *fresh.markets), strict=True):
            assert_same_answer(*pair, tolerance_of(name), ends=slice(1))
        raise StopIteration

    with pytest.raises(StopIteration):
        Forecaster(project.book(), project.scenario.settings).forecast(Monitor(), compare)


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=() if n == QUICKEST else pytest.mark.slow) for n in DESIGNS]
)
def test_a_shipped_forecast_is_the_one_that_would_be_computed(name):
    (project, kept), tolerance = shipped(name), tolerance_of(name)
    fresh = whole_forecast(project)
    assert [each.policy for each in kept.levers] == [each.policy for each in fresh.levers]
    answers = ((*f.wholes, *f.markets, *(each.answer for each in f.levers)) for f in (kept, fresh))
    for own, expected in zip(*answers, strict=True):
        assert_same_answer(own, expected, tolerance)
        assert (own.conclusion, own.fit) == (expected.conclusion, expected.fit)
        assert wording(own) == wording(expected)
        for part, label in (("formats", "format"), ("interpretations", "label")):
            found, wanted = (
                {getattr(each, label): each.price_change for each in getattr(market, part)}
                for market in (own, expected)
            )
            assert found == pytest.approx(wanted, abs=tolerance, nan_ok=True)
    assert kept.whole.break_even_bidders == pytest.approx(
        fresh.whole.break_even_bidders, abs=0.1, nan_ok=True
    )
    assert kept.values.keys() == fresh.values.keys()
    gaps = [kept.values[auction].middle - own.middle for auction, own in fresh.values.items()]
    assert np.nanmean(np.abs(np.concatenate(gaps))) < tolerance


def test_it_is_not_used_for_other_bids_settings_or_versions(monkeypatch):
    (project, kept), path = shipped(QUICKEST), sample_forecast_path(QUICKEST)
    assert kept is not None
    others = (
        shipped("two-groups")[0].revised(settings=project.scenario.settings),
        replace(project, readings=(read_bids(sample_path(QUICKEST), Recipe(currency="USD")),)),
        project.revised(edits=Edits(excluded_auctions={project.book().auctions[0].name})),
        project.revised(settings=replace(project.scenario.settings, seed=1)),
    )
    assert [read_forecast(each, path) for each in others] == [None] * 4
    monkeypatch.setattr(samples, "__version__", "99.0")
    assert read_forecast(project, path) is None


def test_a_lost_or_damaged_file_is_done_without(tmp_path):
    project, path = shipped(QUICKEST)[0], tmp_path / "cut.forecast"
    assert read_forecast(project, path) is None
    path.write_bytes(sample_forecast_path(QUICKEST).read_bytes()[:900])
    assert read_forecast(project, path) is None


def test_a_wheel_takes_every_file_of_the_samples():
    setup = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    patterns = setup["package-data"]["resources"]
    packed = {path for pattern in patterns for path in (ROOT / "resources").glob(pattern)}
    assert packed >= {path(n) for n in DESIGNS for path in (sample_path, sample_forecast_path)}
