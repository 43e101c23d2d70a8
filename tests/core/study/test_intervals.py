"""Sampling error: what is redrawn, where the intervals lie, and at what level."""

import numpy as np
import pytest
from scipy.stats import norm, sem

from core.auction import Quoting
from core.display.benchmarks import answer
from core.results.estimate import limits_of
from core.rivals.pooling import form_beliefs
from core.study import Settings, result_tables, run_study
from core.text.numbers import percent
from core.uncertainty.sampling import Bootstrap, Jackknife, estimate_and_ends
from tests.enumeration import cleared, fields
from tests.helpers import random_bids, series_of


def book_in(format, count, names=str):
    bids = ({names(n): b for n, b in random_bids(s, 7, 12).items()} for s in range(count))
    return series_of([(each, {"supply": 15, "format": format}) for each in bids])


def intervals(table):
    """Each figure with the two ends of its 90% interval."""
    for row in table:
        for name in (key[:-4] for key in row if key.endswith("_p05")):
            if row[name] is not None:
                yield name, row[f"{name}_p05"], row[name], row[f"{name}_p95"]


@pytest.mark.parametrize("format", ["discriminatory", "uniform"])
def test_every_estimate_lies_in_its_interval_and_no_total_is_without_error(format):
    study = run_study(book_in(format, 24), Settings(pool="own", bootstrap=40, ex_ante_draws=50))
    tables = result_tables(study)
    for table in ("auctions", "bidders", "bidder_totals", "cells", "points"):
        for name, lower, value, upper in intervals(tables[table]):
            assert lower <= value <= upper, (table, name)
    totals = list(intervals(tables["summary"]))
    assert len(totals) > 20
    for name, lower, value, upper in totals:
        assert lower < value < upper, name


def test_a_biased_bootstrap_still_holds_the_truth():
    """Squared means of 8 draws, summed over 200 samples: bias adds up, and noise cancels."""
    random, held = np.random.default_rng(0), 0
    for _ in range(40):
        samples = random.normal(0.2, 1, (200, 8))
        weights = np.vstack([np.ones((1, 200, 8)), random.multinomial(8, [1 / 8] * 8, (50, 200))])
        rows = (np.mean(weights * samples, axis=2) ** 2).sum(axis=1)
        value, lower, upper = estimate_and_ends(Bootstrap(50), rows)
        assert np.percentile(rows[1:], 5) > value
        held += lower <= 200 * 0.2**2 <= upper
    assert held >= 34


def test_without_bias_the_ends_are_the_percentiles():
    rows = np.random.default_rng(0).exponential(size=201)
    rows = np.append(np.median(rows), rows)
    expected = np.percentile(rows[1:], [5, 95, 2.5, 97.5])
    assert estimate_and_ends(Bootstrap(201, 0.95), rows)[1:] == pytest.approx(expected)


@pytest.mark.parametrize("sampling", [Bootstrap(4000), Jackknife()])
def test_redrawing_the_auctions_of_a_total_gives_the_standard_error_of_a_mean(sampling):
    figures = np.random.default_rng(0).normal(3, 2, 50)
    rows = np.full(4001, figures.mean()) if sampling.stage == Bootstrap.stage else [figures.mean()]
    rows = sampling.with_auctions_redrawn(np.array(rows), (figures - figures.mean()) / 50)
    _, lower, upper = estimate_and_ends(sampling, rows)
    assert (upper - lower) / 2 == pytest.approx(norm.ppf(0.95) * sem(figures), rel=0.06)


@pytest.mark.parametrize(("count", "is_whole"), [(8, True), (7, False)])
def test_a_pool_of_enough_auctions_redraws_whole_ones(count, is_whole):
    pool = form_beliefs(book_in("uniform", count).auctions, Settings(pool="all"))["T0"].pool
    chances = pool.redraw([pool.generator(0, replicate) for replicate in range(5)])
    assert chances.std() > 0
    assert np.all(np.ptp(chances.reshape(5, count, 7), axis=2) == 0) == is_whole


@pytest.mark.parametrize(
    ("format", "value", "tolerance"), [("uniform", 20, 0.01), ("discriminatory", 22, 0.1)]
)
def test_the_error_of_a_bidders_surplus_counts_its_chances_and_payments(format, value, tolerance):
    """Nothing identifies A's value, so only its award and payment can move its surplus."""
    bids = {"A": [(20, 1)], "B": [(21, 2), (10, 3)], "C": [(21, 2), (11, 3)], "D": [(11, 4)]}
    book = series_of([(bids, {"supply": 4, "format": format, "reserve": 9})])
    settings = Settings(uncertainty="jackknife", value_cap=22, delta=1, cells=1, min_probability=1)
    result, pool = run_study(book, settings)["T0"], list(bids.values())
    assert (result.values.high_p05[0], result.values.high_p95[0]) == (value, value)

    def surplus(pool):
        total = 0.0
        for rivals, chance in fields((pool, 3)):
            stop_out = cleared([bids["A"], *rivals], 4, 9)[0]
            above = sum(q for bid in rivals for p, q in bid if p > 20)
            won = np.clip((4 - above) / (1 + rivals.count(bids["A"])), 0, 1)
            total += chance * won * (value - (stop_out if format == "uniform" else 20))
        return total

    columns = result.bidders.columns
    without = [surplus(pool[:out] + pool[out + 1 :]) for out in range(4)]
    assert columns["expected_surplus_high"][0] == pytest.approx(surplus(pool), rel=0.01)
    margin = columns["expected_surplus_high_p95"][0] - columns["expected_surplus_high"][0]
    assert margin == pytest.approx(norm.ppf(0.95) * np.sqrt(3 * np.var(without)), rel=tolerance)


@pytest.mark.parametrize("pool", ["own", "all"])
def test_renaming_bidders_changes_no_figure(pool):
    settings = Settings(pool=pool, bootstrap=20, ex_ante_draws=50)
    books = (book_in("discriminatory", 3, names) for names in (str, lambda n: f"Z{9 - int(n[1])}"))
    before, after = (run_study(book, settings).summary.comparison.figures for book in books)
    assert np.array(list(after.values())) == pytest.approx(
        np.array(list(before.values())), rel=1e-6, abs=1e-9, nan_ok=True
    )


def test_totals_in_money_and_in_basis_points_have_one_sign():
    """The short bills lose a little money, but many basis points. The long ones gain more."""
    short = {f"B{i}": [(99.5, 2), (99.1, 9)] for i in range(4)}
    long = {name: [(70 + 2 * p, 10 * q) for p, q in b] for name, b in random_bids(3, 9).items()}
    auctions = [(short, {"supply": 30, "days": 7}), (long, {"supply": 40, "days": 364})]
    study = run_study(series_of(auctions, Quoting(per=100)), Settings(bootstrap=20))
    figures = study.summary.comparison.figures
    names = [name for name in figures if "_bp_" in name and np.isfinite(figures[name].value)]
    differed = 0
    for name in names:
        money = figures[name.replace("_bp_", "_money_")]
        assert np.array_equal(np.sign(figures[name]), np.sign(money)), name
        own = [each.comparison.figures[name].value for each in study.results]
        assert min(own) - 1e-9 <= figures[name].value <= max(own) + 1e-9
        differed += np.sign(np.average(own, weights=[30, 40])) != np.sign(money.value)
    assert differed


@pytest.fixture(scope="module")
def at_two_levels():
    book = series_of(
        [
            (random_bids(seed, 7, 12), {"supply": 15, "format": format})
            for seed, format in enumerate(["discriminatory", "uniform"] * 3)
        ]
    )
    return [run_study(book, Settings(bootstrap=60, confidence=c)) for c in (0.9, 0.95)]


def test_another_level_adds_columns_and_changes_no_other_figure(at_two_levels):
    usual, surer = map(result_tables, at_two_levels)
    for table in ("summary", "auctions", "periods", "cells", "points", "bidders", "bidder_totals"):
        wider = 0
        for before, after in zip(usual[table], surer[table], strict=True):
            assert all(after[k] == v for k, v in before.items() if not isinstance(v, str | None))
            for name, lower, _, upper in intervals([after]):
                assert after[f"{name}_p025"] <= lower + 1e-9
                assert after[f"{name}_p975"] >= upper - 1e-9
                wider += after[f"{name}_p975"] > upper
        assert wider, table
        assert list(at_two_levels[1].table(table)) == list(surer[table][0])
        assert not any(name.endswith("_p975") for name in usual[table][0])


def test_ranges_and_sentences_follow_the_level(at_two_levels):
    study = at_two_levels[1]
    row, total = result_tables(study)["summary"][0], study.summary.comparison
    ends = row["truthful_gain_low_p025"], row["truthful_gain_high_p975"]
    assert total.interval("truthful_gain") == ends
    assert limits_of(total, "efficiency_loss_max")[1] == row["efficiency_loss_max_p975"]
    assert percent(row["efficiency_loss_max_p975"]) in answer(study).efficiency
