import pickle
from dataclasses import replace

import numpy as np
import pytest

from core.auction import BidLine, Terms, make_book
from core.display.benchmarks import answer
from core.errors import Cancelled, InputError
from core.progress import Monitor
from core.study import Settings, result_tables, run_study
from core.study.settings import parse_settings
from tests.helpers import book_of, random_bids

TERMS = Terms(format="discriminatory", supply=15)


def lines_of(count):
    return [
        BidLine(f"T{seed}", name, *step)
        for seed in range(count)
        for name, bid in random_bids(seed, bidders=7).items()
        for step in bid
    ]


BOOK = make_book(lines_of(4), TERMS)


@pytest.mark.parametrize("pool", ["own", "all", "kernel"])
@pytest.mark.parametrize("engine", ["exact", "simulation"])
def test_the_seed_alone_fixes_the_numbers(pool, engine):
    settings = Settings(pool=pool, engine=engine, bootstrap=30, draws=20_000, seed=5, threads=1)
    expected = result_tables(run_study(BOOK, settings))
    shuffled = make_book(lines_of(4)[::-1], TERMS)
    assert result_tables(run_study(shuffled, replace(settings, threads=5), first="T2")) == expected
    assert result_tables(run_study(BOOK, replace(settings, seed=6))) != expected


def test_with_its_own_pool_an_auction_ignores_the_others():
    alone = run_study(make_book(lines_of(1), TERMS), Settings(bootstrap=30))
    together = run_study(BOOK, Settings(bootstrap=30))
    assert result_tables(alone)["auctions"][0] == result_tables(together)["auctions"][0]


def test_pooling_a_scaled_copy_changes_no_value():
    lines = lines_of(1)
    copy = [line._replace(auction="copy", quantity=3 * line.quantity) for line in lines]
    book = make_book(lines + copy, {"T0": TERMS, "copy": replace(TERMS, supply=45)})
    own, pooled = (
        run_study(book, Settings(pool=pool, bootstrap=0))["T0"] for pool in ("own", "all")
    )
    assert pooled.values.pool_size == 2 * own.values.pool_size
    assert pooled.values.high == pytest.approx(own.values.high)


def test_the_summary_adds_up_the_auctions():
    tables = result_tables(run_study(BOOK, Settings(bootstrap=0)))
    gain, revenue = (
        sum(row[c] for row in tables["auctions"]) for c in ("truthful_gain_money_low", "revenue")
    )
    assert tables["summary"][0]["truthful_gain_money_low"] == pytest.approx(gain)
    assert tables["summary"][0]["truthful_gain_low"] == pytest.approx(gain / revenue)


@pytest.mark.parametrize(
    ("steps", "terms", "note"),
    [
        ([("A", 10, 5), ("A", 9, 20)], TERMS, "Only one bidder"),
        ([("A", None, 20), ("B", 9, 5), ("C", 9, 5)], TERMS, "take the whole supply"),
        ([("A", 10, 5), ("B", 9, 5)], replace(TERMS, reserve=11), "No competitive bid"),
        ([("A", 10, 5), ("B", 9, 5)], replace(TERMS, supply=None), "supply is not known"),
        ([("A", 10, 5), ("B", 9, 5)], replace(TERMS, withdrawn_supply=15), "Withdrawals take"),
    ],
)
def test_an_auction_that_cannot_be_estimated_gets_a_note_and_stops_nothing(steps, terms, note):
    lines = lines_of(1) + [BidLine("odd", *step) for step in steps]
    study = run_study(
        make_book(lines, {"T0": TERMS, "odd": terms}), Settings(pool="all", bootstrap=5)
    )
    odd, usual = result_tables(study)["auctions"]
    assert note in odd["note"]
    assert (odd["verdict"], odd["truthful_price_low"]) == (None, None)
    assert usual["verdict"] is not None


def test_a_figure_that_rests_on_the_cap_says_so():
    book = book_of({"A": [(10, 5), (1, 5)], "B": [(10, 5), (1, 5)]}, supply=10)
    study = run_study(book, Settings(bootstrap=0, value_cap=50))
    assert study["1"].comparison.estimates("truthful_price") == (10, 50)
    assert "truthful_price_high" in study["1"].comparison.rests_on_cap
    assert "truthful_price_low" not in study["1"].comparison.rests_on_cap
    assert "The high end of the estimate rests on the value cap." in answer(study).caveat


def test_percentiles_exist_only_with_a_bootstrap():
    without, with_ = (run_study(BOOK, Settings(bootstrap=n))["T0"].values for n in (0, 20))
    assert np.isnan(without.low_p05).all()
    assert np.all(with_.low_p05 <= with_.high_p95)
    assert np.array_equal(without.low, with_.low)


def test_the_chosen_auction_comes_first_and_estimates_before_intervals():
    seen = []
    run_study(BOOK, Settings(bootstrap=3), first="T2", on_result=seen.append)
    assert [(each.auction.name, each.comparison.replicates) for each in seen[::4]] == [
        ("T2", 0),
        ("T2", 3),
    ]


def test_a_run_can_be_cancelled():
    monitor = Monitor(lambda stage, *_: stage == "Bootstrapping" and monitor.cancel())
    with pytest.raises(Cancelled):
        run_study(BOOK, monitor=monitor)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("bootstrap=-1", "bootstrap must be a whole number from 0"),
        ("delta=1.5", "delta must be a whole number"),
        ("value_cap=nan", "value_cap must be a number"),
        ("pool=some", "pool must be auto or own or window or all or kernel"),
        ("bootsrap=1", "Did you mean bootstrap"),
        ("quantity_step=0", "quantity_step must be a number above zero"),
        ("seed", "KEY=VALUE"),
    ],
)
def test_a_bad_setting_is_named(assignment, message):
    with pytest.raises(InputError, match=message):
        parse_settings([assignment])


def test_cells_follow_from_the_steps_and_take_no_memory_of_their_own():
    book = book_of({"A": [(12, 2), (10, 4), (5, 1)], "B": [(11, 6)]}, supply=7, reserve=9)
    values = run_study(book, Settings(cells=2, bootstrap=0))["1"].values
    assert values.start is not values.start
    for own in (values, pickle.loads(pickle.dumps(values)), replace(values, delta=3)):
        assert own.owner.tolist() == [0, 0, 0, 0, 1, 1]
        assert own.bid.tolist() == [12, 12, 10, 10, 11, 11]
        assert (own.start.tolist(), own.end.tolist()) == ([0, 1, 2, 4, 0, 3], [1, 2, 4, 6, 3, 6])
