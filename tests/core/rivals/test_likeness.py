"""Pools lose their price levels, are tested for likeness, and are chosen by that test."""

import numpy as np
import pytest

from core.auction import make_book
from core.display.benchmarks import answer
from core.rivals.pooling import form_beliefs
from core.study import Settings, run_study
from tests.helpers import DATA, random_bids, read, series_of
from tests.true_gains import read_market, truth_of


def study_of(book, **settings):
    return run_study(book, Settings(**{"bootstrap": 0, "ex_ante_draws": 0} | settings))


def beliefs_of(auctions, groups=None, **settings):
    book = series_of(auctions, groups=groups)
    found = form_beliefs(book.auctions, Settings(**settings))
    return [found[name] for name in book]


def drawn(seeds, bidders=10, size=1, shift=lambda seed: 0, **terms):
    """Auctions whose bids are independent draws from one law."""
    return [
        (
            {
                name: [(price + shift(seed), size * quantity) for price, quantity in bid]
                for name, bid in random_bids(seed, bidders, prices=12).items()
            },
            {"supply": 25} | terms,
        )
        for seed in seeds
    ]


@pytest.fixture(scope="module")
def joined():
    """Twenty auctions of eight bidders, and twenty of twenty."""
    lines, terms = [], {}
    for name, is_early in (("eight", True), ("twenty", False)):
        reading = read(DATA / f"markets/{name}-discriminatory-1.csv")
        lines += [each for each in reading.lines if (each.auction <= "A20") == is_early]
        terms |= {a.name: a.terms for a in reading.book.auctions if (a.name <= "A20") == is_early}
    return make_book(lines, terms, reading.quoting)


def test_auctions_from_one_law_seldom_fail_the_test():
    books = (drawn(range(first, first + 12)) for first in range(0, 720, 12))
    assert sum(not beliefs_of(each, pool="all")[0].is_alike for each in books) <= 2


@pytest.mark.parametrize("pool", ["auto", "all"])
def test_drifting_levels_are_taken_out(pool):
    book, values = read_market(DATA / "markets/drift-discriminatory-1.csv")
    study = study_of(book, pool=pool)
    low, high = study.summary.comparison.estimates("truthful_gain_money")
    assert low <= truth_of(study, values).gain.sum() <= high
    assert study["A01"].values.effective_auctions == 40
    assert "each auction's own level" in study.summary.pooling


def test_levels_that_are_left_in_make_a_pool_unlike():
    auctions = drawn(range(12), shift=lambda seed: 3 * seed)
    assert beliefs_of(auctions, pool="all")[0].is_alike
    assert not beliefs_of(auctions, pool="all", centre="none")[0].is_alike


def test_a_pool_that_is_not_alike_gives_no_verdict(joined):
    study = study_of(joined, pool="all")
    assert study.summary.comparison.estimates("truthful_gain")[0] > 0
    assert study.summary.verdicts == {"inconclusive": 40}
    assert study.summary.comparison.verdict == "inconclusive"
    assert not study.table("auctions")["pool_is_alike"].any()
    assert "not alike" in answer(study).headline
    assert "not alike" in " ".join(study.warnings)
    assert "not alike" in " ".join(study["A01"].notes)


def test_the_default_pools_what_is_alike_and_says_so(joined):
    study = study_of(joined)
    assert study.table("auctions")["pool"].tolist() == ["A01"] * 20 + ["A21"] * 20
    assert "2 pools of 20 auctions that test as alike, parted by supply" in study.summary.pooling
    assert study.table("summary")["pooling"][0] == study.summary.pooling


def test_a_change_that_nothing_explains_parts_the_book_in_time():
    found = beliefs_of(drawn(range(10)) + drawn(range(10, 20), size=2))
    assert [each.pool.names[0] for each in found] == ["T0"] * 10 + ["T10"] * 10
    assert found[0].parted_by == ("time",)


def test_one_odd_auction_is_left_alone():
    found = beliefs_of(drawn(range(15)) + drawn([15], size=4) + drawn(range(16, 30)))
    assert [len(each.sources) for each in found] == [29] * 15 + [1] + [29] * 14


def test_too_few_auctions_to_test_are_not_pooled():
    assert {len(each.sources) for each in beliefs_of(drawn(range(4)))} == {1}


def test_the_kernel_counts_the_supply_unless_covariates_are_named():
    auctions = drawn(range(6)) + drawn(range(6, 12), supply=60)
    assert len(beliefs_of(auctions, pool="kernel")[0].sources) < 12
    assert len(beliefs_of(auctions, pool="kernel", covariates="")[0].sources) == 12


def test_named_groups_are_used_where_the_pool_has_enough_of_each():
    groups = {f"B{number}": "bank" if number < 2 else "fund" for number in range(10)}
    pooled, alone = (beliefs_of(drawn(range(n)), groups)[0] for n in (8, 1))
    assert (set(pooled.groups), set(alone.groups)) == ({"bank", "fund"}, {""})


def test_the_seed_moves_no_estimate():
    book = series_of(drawn(range(12), shift=lambda seed: seed % 5 * 3))
    one, other = (study_of(book, seed=seed)["T3"].values for seed in (0, 1))
    assert np.array_equal(one.high, other.high)


def test_withdrawals_that_bidders_are_taken_to_know_are_warned_of():
    book = series_of([(b, t | {"withdrawn_supply": i}) for i, (b, t) in enumerate(drawn(range(6)))])
    for withdrawal, is_warned in (("none", True), ("resampled", False)):
        said = " ".join(study_of(book, withdrawal=withdrawal).warnings)
        assert ("taken to have known" in said) == is_warned
