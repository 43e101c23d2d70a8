from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm, ttest_ind

from core.display.benchmarks import answer, sensitivity_reading
from core.study import Settings, result_tables, run_study, with_sensitivity
from core.study.settings import parse_settings
from tests.enumeration import fields
from tests.helpers import random_bids, series_of

GROUPS = {f"B{number}": "bank" if number < 3 else "fund" for number in range(7)}


def book_in(*formats):
    auctions = [
        (random_bids(seed, bidders=7), {"supply": 15, "format": format})
        for seed, format in enumerate(formats)
    ]
    return series_of(auctions, groups=GROUPS)


PAY_AS_BID = book_in(*["discriminatory"] * 4)
MIXED = book_in(*["discriminatory"] * 4, *["uniform"] * 3)


def test_the_jackknife_leaves_out_one_pooled_bid_at_a_time():
    bids = {"A": [(12, 3)], "B": [(12, 2), (10, 3)], "C": [(13, 2), (11, 3)], "D": [(11, 4)]}
    settings = Settings(
        uncertainty="jackknife", delta=1, cells=1, ties="lost", value_cap=99, easing=0
    )
    result = run_study(series_of([(bids, {"supply": 7})]), settings)["T0"]

    def high(pool):
        here, above = (
            sum(
                chance * np.clip(7 - sum(q for bid in rivals for p, q in bid if p >= price), 0, 3)
                for rivals, chance in fields((pool, 3))
            )
            for price in (12, 13)
        )
        return 12 + above / (above - here)

    pool = list(bids.values())
    without = [high(pool[:out] + pool[out + 1 :]) for out in range(4)]
    assert result.comparison.replicates == 4
    assert result.values.high[0] == pytest.approx(high(pool))
    margin = norm.ppf(0.95) * np.sqrt(3 * np.var(without))
    assert result.values.high_p95[0] == pytest.approx(high(pool) + margin)


def margin_of(comparison):
    figure = comparison.figures["truthful_gain_money_high"]
    return figure.p95 - figure.value


def test_jackknife_errors_add_in_squares_across_pools_and_in_full_within_one():
    settings = Settings(uncertainty="jackknife")
    apart = run_study(PAY_AS_BID, settings)
    own = [margin_of(result.comparison) for result in apart.results]
    assert margin_of(apart.summary.comparison) == pytest.approx(np.linalg.norm(own))
    twins = series_of([(random_bids(0, bidders=7), {"supply": 15})] * 2)
    shared = run_study(twins, replace(settings, pool="all"))
    assert margin_of(shared["T0"].comparison) > 0
    assert margin_of(shared.summary.comparison) == pytest.approx(
        2 * margin_of(shared["T0"].comparison)
    )


@pytest.mark.parametrize("uncertainty", ["bootstrap", "jackknife"])
def test_bidders_add_up_to_their_totals_and_their_groups(uncertainty):
    tables = result_tables(run_study(MIXED, Settings(uncertainty=uncertainty)))
    for kind in ("bidder", "group"):
        for total in tables[f"{kind}_totals"]:
            own = [row for row in tables["bidders"] if row[kind] == total[kind]]
            assert total["bids"] == len(own)
            assert total["surplus_change_at_low_p05"] < total["surplus_change_at_low_p95"]
            for column in ("payment", "surplus_change_at_low", "truthful_quantity_at_high"):
                assert total[column] == pytest.approx(sum(row[column] for row in own))


def test_periods_are_compared_by_welch_s_interval_on_their_distance_from_the_benchmark():
    study = run_study(MIXED, Settings(bootstrap=0))
    gains = np.array([result.comparison.estimates("truthful_gain") for result in study.results])
    low, high = (study.periods.figures[f"advantage_{end}"] for end in ("low", "high"))
    for figure, end in ((low, 0), (high, 1)):
        uniform, pay_as_bid = gains[4:, end], gains[:4, 1 - end]
        assert figure.value == pytest.approx(uniform.mean() - pay_as_bid.mean())
        welch = ttest_ind(uniform, pay_as_bid, equal_var=False).confidence_interval(0.9)
        assert figure[1:] == pytest.approx(tuple(welch))
    wider = run_study(MIXED, Settings(bootstrap=30)).periods.figures["advantage_low"]
    assert wider.p05 < low.p05
    assert "4 pay-as-bid and 3 uniform-price" in answer(study).figures
    rows = result_tables(study)["summary"]
    assert [(r["format"], r["auctions"], r["not_ranked"]) for r in rows] == [
        ("both", 7, 3),
        ("discriminatory", 4, 0),
        ("uniform", 3, 3),
    ]


def test_the_period_that_falls_less_short_of_the_benchmark_is_the_better():
    bids = {name: [(15, 2), (12, 2), (11, 2), (10, 2)] for name in "ABCD"}
    formats = ["discriminatory", "discriminatory", "uniform", "uniform"]
    book = series_of([(bids, {"supply": 14, "format": format}) for format in formats])
    settings = Settings(method="kang-puller", bootstrap=0)
    assert run_study(book, settings).periods.verdict == "discriminatory-higher"
    one_each = replace(book, auctions=book.auctions[1:3])
    assert run_study(one_each, settings).periods.verdict == "inconclusive"


def test_a_cap_on_pay_as_bid_values_limits_the_low_end_of_its_advantage():
    capped = ({name: [(10, 5), (1, 5)] for name in "AB"}, {"supply": 10})
    uniform = [
        (random_bids(seed, bidders=7), {"supply": 15, "format": "uniform"}) for seed in (0, 1)
    ]
    study = run_study(series_of([capped, capped, *uniform]), Settings(bootstrap=0, value_cap=50))
    assert study.periods.rests_on_cap == ("advantage_low",)
    assert "The low end of the estimate rests on the value cap." in answer(study).caveat
    flags = study["T0"].bidders.rests_on_cap
    assert (flags["surplus_change_at_low"][0], flags["surplus_change_at_high"][0]) == (False, True)


def test_a_method_that_suits_one_format_leaves_the_other_to_its_default():
    study = run_study(MIXED, Settings(method="kastl", bootstrap=0))
    assert [result.values.method for result in study.results] == ["bounds"] * 4 + ["kastl"] * 3
    assert "does not suit the pay-as-bid auctions" in " ".join(study.warnings)


def test_each_trial_is_the_study_under_the_settings_that_it_names():
    base, seen = ["bootstrap=20", "groups=column"], []
    study = with_sensitivity(run_study(PAY_AS_BID, parse_settings(base)), on_change=seen.append)
    rows = result_tables(study)["sensitivity"]
    changed = {row["settings"].partition("=")[0] for row in rows[1:]}
    assert changed == {"method", "delta", "ties", "pool", "cap_reach"}
    for row in rows:
        again = run_study(PAY_AS_BID, parse_settings([*base, *(row["settings"] or "").split()]))
        total = again.summary.comparison
        assert (row["low"], row["high"]) == total.estimates("truthful_gain")
        assert (row["interval_low"], row["interval_high"]) == total.interval("truthful_gain")
        assert (row["verdict"], row["holds"]) == (
            total.verdict,
            total.verdict == rows[0]["verdict"],
        )
    for trials in seen:
        for early, final in zip(trials, study.sensitivity, strict=True):
            assert early.verdict in (None, final.verdict)


def test_a_trial_that_is_refused_says_why_and_counts_for_nothing():
    settings = Settings(pool="all", affiliation="affiliated", bootstrap=0)
    trials = with_sensitivity(run_study(PAY_AS_BID, settings)).sensitivity
    (refused,) = (trial for trial in trials if trial.note)
    assert (refused.changes, refused.verdict) == ({"pool": "own"}, None)
    assert f"of the {len(trials) - 2} other settings" in sensitivity_reading(trials)
