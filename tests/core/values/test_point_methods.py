import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import isotonic_regression
from scipy.stats import norm

from core.auction import Quoting
from core.study import Settings, run_study
from tests.enumeration import cleared, expected_outcome, fields
from tests.helpers import book_of, random_bids, series_of
from tests.known_values import KnownValues

seeds, formats = st.integers(0, 10**6), st.sampled_from(["discriminatory", "uniform"])
POINT_METHODS = [
    ("marginal", "discriminatory"),
    ("marginal", "uniform"),
    ("kastl", "uniform"),
    ("kang-puller", "discriminatory"),
    ("kang-puller", "uniform"),
]


def estimate(book, **settings):
    return run_study(book, Settings(**{"bootstrap": 0, "ex_ante_draws": 0, **settings})).results[0]


@given(seeds, st.integers(3, 14), formats)
def test_expected_awards_and_payments_are_those_of_clearing_every_field(seed, supply, format):
    bids = random_bids(seed)
    result = estimate(book_of(bids, supply=supply, format=format))
    pool, floor = list(bids.values()), min(p for bid in bids.values() for p, _ in bid)
    award, payment = np.transpose([expected_outcome(b, pool, supply, format, floor) for b in pool])
    columns = result.bidders.columns
    # The chance of winning is interpolated along a step.
    margin = 0.005 * np.array([sum(q for _, q in bid) for bid in pool])
    assert np.all(np.abs(columns["expected_quantity"] - award) <= margin)
    above_floor = columns["expected_payment"] - floor * columns["expected_quantity"]
    spread = np.array([bid[0][0] - floor for bid in pool])
    assert np.all(np.abs(above_floor - payment + floor * award) <= margin * spread + 1e-8)


@given(seeds, st.integers(3, 14))
def test_each_step_has_its_chance_and_its_expected_price(seed, supply):
    bids = random_bids(seed)
    result, pool = estimate(book_of(bids, supply=supply)), list(bids.values())
    floor, own = min(p for bid in pool for p, _ in bid), pool[0]
    outcomes = [(*cleared([own, *rivals], supply, floor), c) for rivals, c in fields((pool, 3))]
    for step, (price, size) in enumerate(own):
        chance = sum(c * won[step] for _, won, c in outcomes) / size
        assert result.steps.win_chance[step] == pytest.approx(chance, abs=0.02)
        lower = own[step + 1][0] if step + 1 < len(own) else -math.inf
        within = np.array([(p, c) for p, _, c in outcomes if lower < p <= price]).reshape(-1, 2)
        mean = np.average(within[:, 0], weights=within[:, 1]) if len(within) else math.nan
        assert result.steps.expected_price[step] == pytest.approx(mean, abs=1e-6, nan_ok=True)


def test_drawn_residual_supplies_are_what_some_field_of_rivals_leaves():
    bids = random_bids(3)
    chances = estimate(book_of(bids, supply=9)).stop_out
    possible = {
        tuple(
            9 - sum(q for bid in rivals for p, q in bid if p >= price) for price in chances.prices
        )
        for rivals, _ in fields((list(bids.values()), 3))
    }
    drawn = {tuple(curve) for curve in np.round(chances.residual_supplies[0], 9)}
    assert len(drawn) > 1
    assert drawn <= possible


# A's one rival is A or B, each with chance 1/2. Of a supply of 10 they leave:
#   at 12: 8 or 6     at 11: 6 or 2     at 10: 3 or 2
# A asks for 2, 4 and 7 there, so H = 1, 1/2 and 0. With 32 draws the bandwidth is half the
# standard deviation of what is left: 1/2, 1 and 1/4.
BY_HAND = {"A": [(12, 2), (11, 2), (10, 3)], "B": [(12, 4), (11, 4)]}
DENSITY_1 = (norm.pdf(12) + norm.pdf(8)) / 2 / 0.5
DENSITY_2 = (norm.pdf(2) + norm.pdf(2)) / 2 / 1  # 0.053991
D_1, D_2 = 1 - 0.5 - 2 * DENSITY_1, 0.5 - 0 - 2 * DENSITY_2  # 0.5 and 0.392018


@pytest.mark.parametrize(
    ("format", "raw", "fitted"),
    [
        ("discriminatory", [12 + 0.5 * 1 / D_1, 11 + 0 / D_2], [13, 11, 10]),
        ("uniform", [12, 11 + DENSITY_2 * 2 * 1 / D_2], [12, 11.275451, 10]),
    ],
)
def test_kang_puller_against_numbers_worked_by_hand(format, raw, fitted):
    result = estimate(book_of(BY_HAND, supply=10, format=format), method="kang-puller", draws=32)
    assert result.points.raw_value[:3] == pytest.approx([*raw, math.nan], abs=1e-7, nan_ok=True)
    assert result.points.status[:3].tolist() == ["ok", "ok", "filled"]
    for end in (result.values.low, result.values.high):
        assert end[:12] == pytest.approx(np.repeat(fitted, 4), abs=1e-6)


def test_kang_puller_gives_a_winning_step_with_no_estimate_the_value_of_the_next():
    bids = {"A": [(12.5, 0.5), (12, 1.5), (11, 2), (10, 3)], "B": BY_HAND["B"]}
    points = estimate(book_of(bids, supply=10), method="kang-puller", draws=32).points
    assert np.isnan(points.raw_value[0])
    assert points.value[:2] == pytest.approx([13, 13])


def test_the_large_auction_value_is_the_bid_plus_the_inverse_hazard_of_supply():
    bids = random_bids(4, bidders=8)
    left = np.array([20, 14, 23, 17, 19, 11])
    book = series_of([(bids, {"supply": 24, "withdrawn_supply": 24 - each}) for each in left])
    result = estimate(book, method="large-auction", withdrawal="resampled", delta=1)
    bandwidth = 1.06 * left.std() * 6**-0.2

    def chance(price):
        steps = [step for bid in bids.values() for step in bid]
        demand = sum(q * (1 if p > price else 0.5 * (p == price)) for p, q in steps)
        return norm.cdf((left - demand) / bandwidth).mean()

    rise = np.array([chance(p + 1) - chance(p - 1) for p in result.steps.bid])
    expected = result.steps.bid + 2 * np.array(list(map(chance, result.steps.bid))) / rise
    assert np.isfinite(result.points.raw_value).sum() > 5
    assert result.points.raw_value == pytest.approx(
        np.where(rise < 1e-3, np.nan, expected), nan_ok=True
    )


def test_kastl_s_continuous_comparison_adds_the_same_shading_to_the_bid():
    bids = random_bids(5, prices=30)
    result = estimate(book_of(bids, supply=8, format="uniform"), method="kastl")
    pool, checked = list(bids.values()), 0
    floor = min(p for bid in pool for p, _ in bid)
    for step in np.flatnonzero(np.isfinite(result.points.raw_value)):
        own, price = pool[result.steps.owner[step]], result.steps.bid[step]
        lower = max([floor, *(p for p, _ in own if p < price)])
        law = [(cleared([own, *rivals], 8, floor)[0], c) for rivals, c in fields((pool, 3))]
        prices, chances = np.transpose([each for each in law if lower < each[0] < price])
        shading = result.points.raw_value[step] - np.average(prices, weights=chances)
        assert result.points.continuous_value[step] == pytest.approx(price + shading)
        checked += 1
    figures = result.comparison.figures
    assert checked > 2
    assert figures["continuous_surplus_high"].value > figures["bidder_surplus_high"].value


@pytest.mark.parametrize(("method", "format"), POINT_METHODS)
@given(seed=seeds, supply=st.integers(3, 30), reserve=st.sampled_from([None, 10.5]))
def test_every_band_is_finite_ordered_and_falls(method, format, seed, supply, reserve):
    book = book_of(random_bids(seed, bidders=6), supply=supply, format=format, reserve=reserve)
    values = estimate(book, method=method).values
    same_bidder = np.diff(values.owner) == 0
    assert np.all(np.isfinite(values.low) & (values.low <= values.high))
    assert np.all(values.high <= values.value_cap)
    assert np.all(np.diff(values.low)[same_bidder] <= 1e-12)
    assert np.all(np.diff(values.high)[same_bidder] <= 1e-12)
    assert format == "uniform" or np.all(values.low >= values.bid - 1e-9)


def test_points_that_rise_are_pooled_by_their_weights():
    pooled = 0
    for seed in range(30):
        bids = random_bids(seed, prices=30)
        result = estimate(book_of(bids, supply=8, format="uniform"), method="kastl", value_cap=1e9)
        pool = list(bids.values())
        floor = min(p for bid in pool for p, _ in bid)
        law = [(cleared([pool[0], *rivals], 8, floor)[0], c) for rivals, c in fields((pool, 3))]
        prices = [*(p for p, _ in pool[0]), floor]
        weights = np.array([sum(c for p, c in law if b < p < a) for a, b in pairwise(prices)])
        raw, value = (
            each[: len(weights)][weights > 0]
            for each in (result.points.raw_value, result.points.value)
        )
        if len(raw):
            expected = isotonic_regression(raw, weights=weights[weights > 0], increasing=False).x
            assert value == pytest.approx(np.maximum(expected, floor))
            pooled += np.any(np.diff(raw) > 0)
    assert pooled


@pytest.mark.parametrize(("method", "format"), POINT_METHODS)
def test_a_procurement_mirrors_a_sale(method, format):
    bids = random_bids(1, bidders=7, prices=12)
    mirrored = {name: [(100 - p, q) for p, q in bid] for name, bid in bids.items()}
    sale, procurement = (
        estimate(
            book_of(own, Quoting(side=side), supply=14, format=format), method=method, bootstrap=20
        )
        for own, side in ((bids, "sale"), (mirrored, "procurement"))
    )
    assert procurement.values.low == pytest.approx(100 - sale.values.high)
    assert procurement.points.value_p05 == pytest.approx(100 - sale.points.value_p95, nan_ok=True)
    for stem in ("truthful_gain_money", "bidder_surplus_money"):
        assert procurement.comparison.interval(stem) == pytest.approx(
            sale.comparison.interval(stem)
        )


@pytest.mark.slow
@pytest.mark.parametrize(("format", "most"), [("uniform", 0.25), ("discriminatory", 0.45)])
def test_marginal_recovers_known_values(format, most):
    known = KnownValues(format)
    study = run_study(known.book, Settings(method="marginal", pool="all", bootstrap=0))
    errors = np.concatenate([known.point_errors(result) for result in study.results])
    assert len(errors) > 2000
    assert np.median(np.abs(errors)) <= most
    ends = [result.comparison.estimates("truthful_price") for result in study.results]
    truth = map(known.truthful_price, study.results)
    assert sum(low <= true <= high for (low, high), true in zip(ends, truth, strict=True)) >= 90
