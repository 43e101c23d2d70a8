"""What bounds a band where the bids do not: the cap, kinks, and a bid's first units."""

from itertools import pairwise

import numpy as np
import pytest

from core.auction import Quoting
from core.display.benchmarks import answer
from core.errors import InputError
from core.study import Settings, run_study, with_sensitivity
from tests.helpers import DATA, book_of, random_bids, series_of
from tests.true_gains import read_market, truth_of

METHODS = [
    ("bounds", "discriminatory"),
    ("marginal", "discriminatory"),
    ("marginal", "uniform"),
    ("kastl", "uniform"),
    ("kang-puller", "discriminatory"),
]


def study_of(book, **settings):
    return run_study(book, Settings(**{"bootstrap": 0, "ex_ante_draws": 0} | settings))


def values_of(book, **settings):
    return study_of(book, **settings).results[0].values


def test_the_cap_is_the_best_bid_plus_the_range_of_bids():
    bids = random_bids(1, bidders=7)
    prices = [price for bid in bids.values() for price, _ in bid]
    for reach in (0, 1, 2.5):
        cap = values_of(book_of(bids, supply=9), cap_reach=reach).value_cap
        assert cap == max(prices) + reach * np.ptp(prices)


@pytest.mark.parametrize("throwaway", [[(-400, 1)], [(-400, 50), (-410, 3), (-420, 3)]])
@pytest.mark.parametrize("side", ["sale", "procurement"])
def test_a_throwaway_bid_does_not_move_the_cap(side, throwaway):
    def cap(bids):
        sign = Quoting(side=side).sign
        own = {name: [(500 + sign * p, q) for p, q in bid] for name, bid in bids.items()}
        return values_of(book_of(own, Quoting(side=side), supply=9)).value_cap

    bids = random_bids(1, bidders=7)
    assert cap(bids | {"X": throwaway}) == cap(bids)
    assert cap(bids | {"B0": bids["B0"] + throwaway}) == cap(bids)


@pytest.mark.parametrize(("method", "format"), METHODS)
def test_a_looser_cap_never_narrows_a_band(method, format):
    book = series_of(
        [
            (random_bids(seed, bidders=6), {"supply": 3 + seed, "format": format})
            for seed in range(12)
        ]
    )
    studies = [study_of(book, method=method, pool="own", cap_reach=reach) for reach in (0, 1, 4)]
    for tighter, looser in pairwise(studies):
        for name in book:
            inner, outer = tighter[name].values, looser[name].values
            assert np.all((outer.low <= inner.low) & (inner.high <= outer.high))


@pytest.mark.parametrize(
    ("side", "cap", "word"), [("sale", 9, "below"), ("procurement", 16, "above")]
)
def test_a_cap_that_every_winning_bid_passes_is_refused(side, cap, word):
    book = book_of(random_bids(1, bidders=7), Quoting(side=side), supply=9)
    with pytest.raises(InputError, match=f"cap of {cap} is {word} every winning bid in auction 1"):
        study_of(book, value_cap=cap)


def test_with_two_securities_a_lower_cap_lowers_the_range_and_a_higher_one_raises_it():
    bids, auctions = {"A": [(15, 3)], "B": [(15, 3), (11, 2)], "C": [(15, 2), (10, 3)]}, []
    for up, days in ((80, 91), (60, 364)):
        moved = {name: [(p + up, q) for p, q in bid] for name, bid in bids.items()}
        auctions.append((moved, {"supply": 3, "days": days}))
    trials = with_sensitivity(study_of(series_of(auctions), min_probability=1)).sensitivity
    lower, higher = (each.estimates[1] for each in trials if "cap_reach" in each.changes)
    assert lower < trials[0].estimates[1] < higher


def test_bunched_bids_give_inequalities_that_hold_the_true_prices():
    book, values = read_market(DATA / "markets/flat-uniform-1.csv")
    study = study_of(book, pool="all")
    low, high = np.transpose(
        [each.comparison.estimates("truthful_price") for each in study.results]
    )
    true = truth_of(study, values).price
    assert np.sum((low <= true) & (true <= high)) >= 36


@pytest.fixture(scope="module")
def twenty():
    return read_market(DATA / "markets/twenty-uniform-1.csv")


def test_the_most_that_any_format_could_add_is_a_bound_unless_first_units_are_assumed(twenty):
    (book, values), name = twenty, "any_format_gain_money_max"
    bounded, assumed = (study_of(book, markup=markup) for markup in (None, 0))
    true = truth_of(bounded, values).most_gain.sum()
    assert assumed.summary.comparison.figures[name].value < true
    assert bounded.summary.comparison.figures[name].value >= true
    assert "first units" not in answer(bounded).caveat
    assert "on one more assumption" in answer(assumed).headline
    assert "first units are worth no more than its first estimate." in answer(assumed).caveat


def test_kastls_check_adds_a_mark_up_to_the_first_estimate():
    book = book_of(random_bids(4, bidders=7, prices=12), supply=12, format="uniform")
    plain, marked = (study_of(book, method="kastl", markup=m, value_cap=99) for m in (None, 2.5))
    values, points = plain.results[0].values, plain.results[0].points
    is_known = np.isfinite(np.repeat(points.value, 4))
    is_first = np.repeat(plain.results[0].steps.number == 1, 4) & is_known
    assert is_first.any()
    assert marked.results[0].values.high[is_first] == pytest.approx(values.high[is_first] + 2.5)
    limits = [
        t.any_format_gain_max for t in with_sensitivity(plain).sensitivity if "markup" in t.changes
    ]
    assert len(limits) == 2
    assert limits[0] < limits[1]


def test_absurd_settings_are_held_to_what_can_be_computed():
    book = book_of(random_bids(4, bidders=7, prices=12), supply=12, format="uniform")
    tiny, small = (values_of(book, quantity_step=each) for each in (1e-300, 1e-3))
    assert tiny.quantity_step == pytest.approx(12e-6)
    assert tiny.low == pytest.approx(small.low, abs=0.05)
    with np.errstate(over="raise"):
        total = study_of(book, value_cap=1e308).summary.comparison
    assert np.isfinite(total.figures["any_format_gain_max"].value)
