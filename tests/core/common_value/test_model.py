import re
from itertools import product

import numpy as np
import pytest
from scipy.special import gammaln

from core.common_value import fit as fitting
from core.common_value.moments import Moments, drawn_log_totals
from core.common_value.prices import ex_ante_gains, value_and_uniform
from core.common_value.sample import make_sample
from core.diagnostics._common_value import UNINFORMATIVE, common_value, fit_securities
from core.diagnostics._two_models import PrivateGain, two_models
from core.progress import Monitor
from core.study.settings import Settings
from tests.common_values import simulate
from tests.enumeration import cleared
from tests.helpers import random_bids, series_of
from tests.known_values import TICK, KnownValues


def fitted(book, covariates=None, **settings):
    own = Settings(controls=covariates, ex_ante_draws=20, **settings)
    return common_value(fit_securities(book.auctions, own, Monitor()))


def column(found, table, name):
    return np.array([row[name] for row in found.tables[table]])


def test_values_are_those_of_the_paper_s_equations():
    every = [random_bids(seed, bidders=4 + seed % 3, prices=30) for seed in range(20)]
    sample = make_sample(series_of([(bids, {"supply": 7}) for bids in every]).auctions, None)
    alpha, beta, gamma = 3.0, 2.0, 5.0
    log_mean = gammaln(alpha + 1 / gamma) - gammaln(alpha) - np.log(beta) / gamma
    found = Moments(sample, "beta").values(np.array([log_mean, np.log(alpha), np.log(gamma)]))
    sizes = np.array(list(map(len, every)))
    bandwidth = 2.345 * sizes.std(ddof=1) * 20**-0.2
    for row, price in zip(found, sample.prices * sample.base[0], strict=True):
        demands = [
            np.array([sum(q for p, q in b if p > price) for b in own.values()]) for own in every
        ]
        for value, own, n in zip(row, demands, sizes, strict=True):
            kernel = np.maximum(1 - ((sizes - n) / bandwidth) ** 2, 0)
            ranks = [
                np.average([np.mean((d < q) + 0.5 * (d == q)) for d in demands], weights=kernel)
                for q in own
            ]
            signals = beta * (np.array(ranks) ** (-1 / alpha) - 1)
            ratio = np.exp(gammaln(n + alpha + 1 / gamma) - gammaln(n + alpha))
            assert value == pytest.approx(ratio * (beta + signals.sum()) ** (-1 / gamma))


@pytest.mark.slow
def test_the_moments_hold_at_the_truth_within_their_standard_errors():
    scores = []
    for seed in range(25):
        sample = make_sample(simulate(seed, auctions=60, bidders=4, levels=60).book.auctions, None)
        moments, truth = Moments(sample, "beta"), np.log([95 / sample.base[0], 30, 150])
        scores.append((moments.means(truth) / np.sqrt(np.diag(moments.covariance(truth))))[3])
    assert abs(np.mean(scores)) < 0.6
    assert 0.6 < np.std(scores) < 1.3


@pytest.mark.slow
def test_400_auctions_give_the_mean_value_within_2_basis_points_and_a_range_for_the_rest():
    simulated = simulate(0)
    found = fitted(simulated.book)
    (fit,) = found.tables["common_value_fits"]
    assert fit["mean_common_value"] == pytest.approx(simulated.values.mean(), rel=2e-4)
    errors = column(found, "common_values", "common_value") - simulated.values
    assert np.sqrt(np.mean(errors**2)) < simulated.values.std() / 4
    assert (fit["gamma_is_open_below"], fit["gamma_is_open_above"]) == (True, True)
    assert np.all(
        simulated.values * 150 / 151 <= column(found, "common_values", "uniform_price_high")
    )
    assert found.outcome == UNINFORMATIVE
    assert np.isnan(
        [fit["gamma"], fit["gain"], *column(found, "common_values", "uniform_price")]
    ).all()


@pytest.mark.slow
@pytest.mark.parametrize(("varying", "count"), [("beta", 4), ("alpha-beta", 5), ("all", 6)])
def test_a_covariate_s_effect_is_recovered_with_its_standard_error(varying, count):
    simulated = simulate(1, auctions=100, levels=50, slope=0.005)
    found = fitted(simulated.book, varying=varying)
    rows = found.tables["common_value_parameters"]
    x = [auction.terms.covariates["x"] for auction in simulated.book.auctions]
    assert (len(rows), rows[1]["parameter"], rows[1]["covariate"]) == (count, "log mean value", "x")
    assert rows[1]["estimate"] == pytest.approx(
        0.005 * np.std(x), abs=3 * rows[1]["standard_error"]
    )
    assert 0 < rows[1]["standard_error"] < 0.1 * rows[1]["estimate"]
    assert column(found, "common_values", "common_value").mean() == pytest.approx(
        simulated.values.mean(), rel=2e-4
    )


@pytest.mark.slow
def test_bids_that_reject_the_model_give_no_figures():
    found = fitted(simulate(1, auctions=200, levels=50, slope=0.005).book, covariates="supply")
    assert found.outcome == "fails"
    assert "common_values" not in found.tables
    assert found.tables["common_value_fits"][0]["mean_common_value"] is None


def test_a_fit_that_does_not_converge_is_no_result(monkeypatch):
    monkeypatch.setattr("core.common_value._search._MOST_EVALUATIONS", 1)
    found = fitted(simulate(0, auctions=40, levels=40).book)
    assert (found.outcome, found.tables, found.picture) == ("not-converged", {}, None)


def test_ex_ante_is_the_mean_over_every_set_of_bidders():
    book = simulate(0, auctions=30, bidders=3, alpha=5, levels=30).book
    sample = make_sample(book.auctions, None)
    fit = fitting.fit_profile(Moments(sample, "beta"), 0.9, Monitor())
    auction, (_, alpha, gamma) = (
        book.auctions[0],
        (each[0] for each in fit.moments.laws(fit.best.parameters)),
    )
    ranks = fit.moments.ranks[np.abs(sample.prices - sample.stop_out[0]).argmin(), :3]
    steps = np.column_stack([auction.scale.price(auction.level), auction.quantity(auction.lots)])
    value, gains = fit.moments.values(fit.best.parameters)[0, 0] * sample.base[0], []
    for drawn in map(list, product(range(3), repeat=3)):
        bids = np.concatenate([steps[auction.owner == each] for each in drawn]).tolist()
        paid = np.average([p for p, _ in bids], weights=cleared([bids], auction.supply, 0)[1])
        totals = (np.sum(own ** (-1 / alpha)) - 2 for own in (ranks, ranks[drawn]))
        gains.append(value * np.divide(*totals) ** (1 / gamma) * gamma / (1 + gamma) / paid - 1)
    assert ex_ante_gains(fit, 5000, 0)[0, 0] == pytest.approx(
        np.mean(gains), abs=4 * np.std(gains) / 5000**0.5
    )


def test_the_models_agree_differ_or_contradict():
    loses, either, gains = (-2, -1), (-1, 1), (1, 2)
    pairs = [(loses, loses), (either, either), (either, gains), (loses, either), (gains, loses)]
    private = {str(i): PrivateGain(first, either) for i, (first, _) in enumerate(pairs)}
    names = ("gain_low", "gain_high", "ex_ante_spread_low", "ex_ante_spread_high")
    common = [
        {"auction": str(i), **dict(zip(names, own * 2, strict=True))}
        for i, (_, own) in enumerate(pairs)
    ]
    found = two_models(common, private, has_error=True)
    assert column(found, "two_models", "agreement").tolist() == [
        "agree",
        "agree",
        "differ",
        "differ",
        "contradict",
    ]
    assert column(found, "two_models", "ex_ante_agreement").tolist() == [
        "differ",
        "agree",
        "differ",
        "agree",
        "differ",
    ]
    assert found.outcome == "fails"


@pytest.mark.slow
def test_a_narrow_set_for_gamma_gives_point_figures(monkeypatch):
    def narrow(moments, _, monitor):
        return fitting.fit_profile(moments, 0.001, monitor)

    monkeypatch.setattr("core.diagnostics._common_value.fit_profile", narrow)
    simulated = simulate(2, auctions=200, alpha=2, gamma=600, levels=150)
    found = fitted(simulated.book)
    row = found.tables["common_values"][0]
    alpha, gamma = row["alpha"], row["gamma"]
    assert found.reading.startswith("γ is pinned down")
    assert row["uniform_price"] == pytest.approx(row["common_value"] * gamma / (1 + gamma))
    mean = np.exp(gammaln(alpha + 1 / gamma) - gammaln(alpha) - row["log_beta"] / gamma)
    assert mean == pytest.approx(95, rel=5e-4)
    assert np.all(column(found, "common_value_parameters", "standard_error") > 0)


def test_private_values_are_uninformative_and_no_figure_is_a_limit_of_the_search():
    book = KnownValues("discriminatory").book
    fits = fit_securities(book.auctions, Settings(ex_ante_draws=20), Monitor())
    found, own = common_value(fits), fits["All"].fit
    assert found.outcome == UNINFORMATIVE
    assert found.reading.startswith("At 90% confidence")
    assert re.findall(r"\d+", found.reading) == ["90"]
    (fit,) = found.tables["common_value_fits"]
    assert np.isnan([fit[name] for name in ("gamma", "gamma_low", "gamma_high", "gain_low")]).all()
    for name in ("uniform_price_low", "gain_low", "ex_ante_gain_low", "ex_ante_spread_low"):
        assert np.isnan(column(found, "common_values", name)).all()
    assert np.isnan(column(found, "common_value_parameters", "estimate")[1:]).all()
    # What is still given would be the same if the search had stopped elsewhere.
    top, near_top, bottom, near_bottom = (
        value_and_uniform(own.moments, own.profile[place].parameters) for place in (-1, -2, 0, 1)
    )
    assert top[1] == pytest.approx(near_top[1], abs=TICK / 100)
    assert bottom[0] == pytest.approx(near_bottom[0], abs=TICK / 100)

    private = {each.name: PrivateGain((0.1, 0.2), (0.1, 0.2)) for each in book.auctions}
    both = two_models(found.tables["common_values"], private, has_error=True)
    assert "contradict" in column(both, "two_models", "agreement")
    assert both.outcome == UNINFORMATIVE == "uninformative"
    assert min(each.y.min() for each in both.picture.series) > -1


@pytest.mark.slow
def test_a_set_with_a_lower_end_gives_a_range_at_the_level_asked_for():
    simulated = simulate(2, auctions=200, alpha=2, gamma=600, levels=150)
    found = fitted(simulated.book, confidence=0.5)
    (fit,) = found.tables["common_value_fits"]
    assert (found.outcome, fit["confidence"]) == ("passes", 0.5)
    assert "At 50% confidence" in found.reading
    paid = column(found, "common_values", "average_price").mean()
    assert fit["gamma_low"] < 600
    assert fit["gain_low"] < simulated.values.mean() * 600 / 601 / paid - 1 < fit["gain_high"]


@pytest.mark.parametrize("scale", [1, 200])
def test_a_drawn_set_totals_each_bids_signal_as_often_as_it_is_drawn(scale):
    random = np.random.default_rng(0)
    exponents, copies = scale * random.random((2, 5)), random.multinomial(5, [0.2] * 5, 30).T
    expected = np.log1p(np.expm1(exponents) @ copies)
    assert drawn_log_totals(exponents, copies.astype(float)) == pytest.approx(expected)
