import numpy as np
import pytest
from scipy import stats

from core.diagnostics import _dependence, _signals
from core.diagnostics._elasticity import elasticity
from core.progress import Monitor
from core.results.tables.overview import describe
from core.study import Settings, result_tables, run_study, with_diagnostics
from tests.assumptions import TESTS, panel, signals
from tests.helpers import (
    SWISS_COLUMNS,
    auction_of,
    book_of,
    random_bids,
    read,
    real_file,
    series_of,
)
from tests.known_values import KnownValues


@pytest.mark.slow
@pytest.mark.parametrize("name", TESTS)
def test_it_rejects_at_about_its_nominal_rate_and_detects_a_violation(name):
    p_value, planted = TESTS[name]
    under_the_assumption = np.array([p_value(seed, 0) for seed in range(80)])
    assert np.sum(under_the_assumption <= 0.05) <= stats.binom.ppf(0.995, 80, 0.05)
    assert stats.kstest(under_the_assumption, "uniform").pvalue > 0.005
    assert sum(p_value(seed, planted) <= 0.05 for seed in range(10)) >= 9


def test_each_pair_has_fisher_s_z_over_the_auctions_that_both_attended():
    own = panel(0)
    for row in _dependence.independence(own, 0, Monitor()).tables["independence"]:
        pair = [own.bidders.index(row[key]) for key in ("bidder", "other_bidder")]
        scores = own.scores[pair][:, own.is_present[pair].all(axis=0)]
        z = np.arctanh(stats.pearsonr(*scores).statistic) * np.sqrt(scores.shape[1] - 3)
        assert (row["auctions"], row["z"]) == (scores.shape[1], pytest.approx(z))


def test_planted_slopes_and_carry_over_are_recovered():
    found = [signals(seed, steeper=2, carried=-8) for seed in range(20)]
    assert np.mean([each.slope for each in found], axis=0) == pytest.approx([-5, -7], abs=0.2)
    carried = [_signals.winnings(each).tables["winnings"][0]["slope"] for each in found]
    assert np.mean(carried) == pytest.approx(-0.08, abs=0.015)
    for series in _signals.density(found[0]).picture.series:
        assert np.trapezoid(series.y, series.x) == pytest.approx(1, abs=0.03)


@pytest.mark.slow
def test_known_values_give_their_slope_and_signals_and_pass_the_tests():
    known = KnownValues("uniform")
    study = with_diagnostics(run_study(known.book, Settings(pool="all", bootstrap=0)))
    tables = result_tables(study)
    first, slope, _ = np.concatenate([known.curves(each) for each in study.results], axis=1)
    assert [row["slope"] for row in tables["slopes"]] == pytest.approx(
        [-7.2 * slope.mean()] * 2, rel=0.15
    )
    names = [
        (each.auction.name, bidder) for each in study.results for bidder in each.auction.bidders
    ]
    truth = dict(zip(names, first, strict=True))
    pairs = [
        (row["first_unit_value"], truth[row["auction"], row["bidder"]]) for row in tables["signals"]
    ]
    assert stats.pearsonr(*np.transpose(pairs)).statistic > 0.95
    assert "fails" not in [each.outcome for each in study.diagnostics]


def test_the_elasticity_of_a_straight_residual_supply():
    # Each unit that A takes displaces a bid that is 0.1 higher.
    rivals = {f"R{n}": [(round(45 + n / 10, 1), 1)] for n in range(100)}
    (row,) = elasticity([auction_of({"A": [(99, 20)], **rivals}, supply=70)]).tables["elasticity"]
    assert (row["bidder"], row["price_move"]) == ("A", pytest.approx(2))
    assert row["elasticity"] == pytest.approx((1 / 0.1) * 50 / 20)


def test_the_overview_by_hand():
    first = {"A": [(12, 2), (10, 4)], "B": [(11, 2)], "C": [(8, 2)], "N": [(None, 1)]}
    book = series_of([(first, {"supply": 7}), ({"A": [(9, 1)]}, {})])
    tables = describe(book.auctions)
    assert {
        k: v
        for k, v in tables["overview_auctions"][0].items()
        if k not in ("auction", "date", "tenor", "tail_bp")
    } == pytest.approx(
        {
            **{"bidders": 3, "participation": 3 / 4, "winners": 2, "steps": 4 / 3, "cover": 10 / 6},
            **{"tail": 1, "dispersion": np.std([12, 11, 10, 10, 8]), "interquartile_range": 1},
            **{"concentration": 4 / 9 + 1 / 9, "top_three_share": 1},
        }
    )
    assert np.isnan(tables["overview_auctions"][1]["cover"])
    a = tables["overview_bidders"][0]
    assert [
        a[key] for key in ("auctions", "steps", "award_share", "success", "premium")
    ] == pytest.approx([2, 1.5, 2 / 3, 2 / 3, 2 / 3])


@pytest.mark.parametrize("bidders", [1, 4])
def test_a_test_that_lacks_its_data_says_what_it_needs(bidders):
    book = book_of(random_bids(0, bidders=bidders), supply=6)
    found = {
        each.name: each
        for each in with_diagnostics(run_study(book, Settings(bootstrap=0))).diagnostics
    }
    for name in ("common_value", "two_models", "topup", "independence", "affiliation", "winnings"):
        assert (found[name].outcome, found[name].reading[:9]) == ("lacks-data", "It needs ")


@pytest.mark.slow
def test_everything_that_the_swiss_data_can_support_runs():
    columns = {role: [header] for role, header in SWISS_COLUMNS.items()}
    book = read(real_file("swiss-import-quota.csv"), format="discriminatory", columns=columns).book
    study = with_diagnostics(run_study(book, Settings(pool="own", bootstrap=0)))
    lacking = [each.name for each in study.diagnostics if not each.picture]
    assert lacking == ["topup", "efficiency", "secondary_market"]
    assert len(result_tables(study)["two_models"]) == 39
