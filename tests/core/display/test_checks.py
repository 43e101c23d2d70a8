"""One list of checks, whose remedies work and never lead in a circle."""

import re
from dataclasses import replace

import pytest

from core.auction import Quoting
from core.display.checks import checks_headline, on_the_answer, study_checks
from core.results.diagnostic import Diagnostic
from core.study import Settings, run_study, with_forecast
from tests.forecasts import made_up_forecast
from tests.helpers import random_bids, series_of

QUICK = Settings(bootstrap=0, ex_ante_draws=0)


def book(drift=0):
    auctions = [
        (
            {
                name: [(price + drift * seed, lots) for price, lots in bid]
                for name, bid in random_bids(seed, bidders=6, prices=9).items()
            },
            {"supply": 12},
        )
        for seed in range(6)
    ]
    return series_of(auctions, Quoting())


def changes_in(study):
    remedies = (each.remedy for each in study_checks(study) if each.remedy)
    return [dict(each.changes) for each in remedies if each.changes.keys() - {"bootstrap"}]


@pytest.mark.parametrize(
    "settings",
    [
        {"pool": "own"},
        {"pool": "all", "centre": "none"},
        {"pool": "all", "centre": "stop-out", "method": "kang-puller", "max_steps": 1},
    ],
)
def test_following_the_advice_comes_to_an_end_and_never_undoes_itself(settings):
    study, changed = run_study(book(drift=40), replace(QUICK, **settings)), set()
    assert changes_in(study)
    while advice := changes_in(study):
        assert not any(re.search(r"\w=\w", each.text) for each in study_checks(study))
        assert not changed & advice[0].keys()
        changed |= advice[0].keys()
        study = run_study(study.book, replace(study._asked, **advice[0]))
    assert study.summary.comparison.is_from_like_pools


def test_the_worst_comes_first_and_a_missing_forecast_is_serious():
    study = with_forecast(run_study(book(drift=40), replace(QUICK, pool="all", centre="none")))
    found = study_checks(study)
    assert [each.standing for each in found] == sorted(
        (each.standing for each in found), key=["Serious", "Caution", "Passed"].index
    )
    assert (found[0].remedy.page, found[0].text[:21]) == ("add-auctions", "There is no forecast.")
    assert any(each.is_serious and each.remedy.changes == {"pool": "auto"} for each in found)
    assert checks_headline(found) == "The answer has 2 serious doubts against it."


def test_a_failed_test_offers_its_setting_until_that_is_applied():
    failed = Diagnostic(name="slopes", title="Slopes", outcome="fails", reading="", remedy="")
    study = replace(run_study(book(), QUICK), diagnostics=(failed,))
    assert {"groups": "size"} in changes_in(study)
    study = replace(run_study(book(), replace(QUICK, groups="size")), diagnostics=(failed,))
    assert {"groups": "size"} not in changes_in(study)
    assert study_checks(study)[-1].text.endswith("The settings allow for that.")


@pytest.mark.parametrize(
    ("test", "is_assumed"),
    [("affiliation", False), ("independence", False), ("slopes", False), ("winnings", True)],
)
def test_a_failed_test_is_a_caution_on_the_answer_only_if_the_forecast_assumes_it(test, is_assumed):
    failed = Diagnostic(name=test, title="", outcome="fails", reading="", remedy="")
    study = run_study(book(), QUICK)
    study = replace(study, forecast=made_up_forecast(study.book))
    before, after = (study_checks(replace(study, diagnostics=own)) for own in ((), (failed,)))
    assert len(after) == len(before) + 1
    assert len(on_the_answer(after)) == len(on_the_answer(before)) + is_assumed
