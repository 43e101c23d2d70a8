"""Markets, price levels and classes of bidder, against what the simulation put in."""

from dataclasses import replace

import numpy as np
import pytest

from core.auction import make_book
from core.forecast.markets import form_markets
from core.forecast.situations import by_foreseen_cover, form_situations
from core.forecast.strata import potential_bidders
from core.rivals.market_bids import bids_of
from tests.markets import Design, Group, simulated, simulated_book

STEADY = Design((Group(8, 5, 20, 4, 10),), 17)


def situations_of(book):
    [market] = form_markets(book)
    return form_situations(market, None)


@pytest.mark.parametrize("format", ["discriminatory", "uniform"])
def test_steady_prices_keep_all_their_variation(format):
    [situation] = situations_of(simulated_book(STEADY, format, 1))
    assert np.ptp(situation.bids.origin) == 0
    assert situation.potential == {0: 8}


@pytest.mark.parametrize(("has_reference", "most"), [(True, 1e-9), (False, 0.8)])
def test_a_wandering_level_is_taken_out(has_reference, most):
    design = replace(STEADY, drift=6, has_reference=True)
    lines, terms, _ = simulated(design, "discriminatory", 1)
    true = np.array([own.reference for own in terms.values()]) / 0.005
    if not has_reference:
        terms = {name: replace(own, reference=None) for name, own in terms.items()}
    [situation] = situations_of(make_book(lines, terms, design.quoting))
    assert true.std() > 8
    assert np.std(situation.bids.origin - true) < most


def test_unlike_supplies_are_kept_apart_unless_bids_grow_with_them():
    lines, terms, _ = simulated(STEADY, "discriminatory", 1)
    factor = {name: 1 + place % 2 for place, name in enumerate(terms)}
    terms = {name: replace(own, supply=own.supply * factor[name]) for name, own in terms.items()}
    apart = situations_of(make_book(lines, terms, STEADY.quoting))
    assert [{a.supply for a in each.bids.auctions} for each in apart] == [{340}, {170}]
    grown = [line._replace(quantity=line.quantity * factor[line.auction]) for line in lines]
    assert len(situations_of(make_book(grown, terms, STEADY.quoting))) == 1


def test_bidders_of_unlike_size_are_told_apart_without_names():
    design = Design((Group(2, 12, 20, 3, 10), Group(5, 3, 20, 4, 6)), 18, is_ragged=True)
    [situation] = situations_of(simulated_book(design, "uniform", 1))
    assert situation.stratum_names == ("Smaller bidders", "Larger bidders")
    assert situation.stratum.tolist() == [name in ("B0", "B1") for name in situation.bids.names]


def test_securities_sold_once_each_join_others_of_like_maturity():
    lines, terms, _ = simulated(STEADY, "uniform", 1)
    terms = {
        name: replace(own, security=name, days=(91, 364)[place % 2])
        for place, (name, own) in enumerate(terms.items())
    }
    markets = form_markets(make_book(lines, terms, STEADY.quoting))
    found = [(each.security, len(each.auctions), each.note) for each in markets]
    assert found == [("91-day", 20, None), ("364-day", 20, None)]


def test_potential_bidders_follow_from_attendance_when_names_never_recur():
    attendance = np.random.default_rng(0).binomial(14, 0.7, 2000)
    assert potential_bidders(attendance, [str(name) for name in range(9999)]) == 14
    assert potential_bidders(np.full(9, 6), [str(name) for name in range(54)]) == 6


def moved_book(levels, *, has_reference=True):
    """Each auction's bids lie so many ticks higher, and its reference does not."""
    design = replace(STEADY, auctions=len(levels), has_reference=has_reference)
    lines, terms, _ = simulated(design, "uniform", 1)
    ticks = dict(zip(terms, np.rint(levels), strict=True))
    lines = [x._replace(quote=round(x.quote + 0.005 * ticks[x.auction], 3)) for x in lines]
    terms = {name: replace(own, reserve=None) for name, own in terms.items()}
    return make_book(lines, terms, design.quoting)


@pytest.mark.parametrize("has_reference", [True, False])
@pytest.mark.parametrize("is_lasting", [True, False])
def test_the_surprise_is_what_neither_the_reference_nor_earlier_auctions_told(
    has_reference, is_lasting
):
    shocks = np.random.default_rng(0).normal(0, 5, 120)
    levels = shocks.cumsum() if is_lasting else shocks
    [situation] = situations_of(moved_book(levels, has_reference=has_reference))
    assert situation.surprises.deviation() == pytest.approx(shocks.std(), rel=0.1)


def test_a_level_that_the_reference_tells_is_no_surprise():
    design = replace(STEADY, drift=6, has_reference=True)
    [situation] = situations_of(simulated_book(design, "uniform", 1))
    assert situation.surprises.deviation() == 0


def test_attendance_is_foreseen_from_earlier_auctions_alone():
    lines, terms, _ = simulated(STEADY, "uniform", 1)
    later = list(terms)[20:]
    lines = [x for x in lines if x.auction not in later or x.bidder in ("B0", "B1", "B2", "B3")]
    situation = by_foreseen_cover(bids_of(make_book(lines, terms, STEADY.quoting).auctions))
    # Nothing before the first thin auction told of it.
    assert len(set(situation[1:21])) == 1
    assert situation[20] != situation[-1]


def test_one_step_of_an_odd_size_leaves_the_bids_in_lots():
    lines, terms, _ = simulated(STEADY, "uniform", 1)
    lines[0] = lines[0]._replace(quantity=lines[0].quantity + 0.37)
    [situation] = situations_of(make_book(lines, terms, STEADY.quoting))
    assert (situation.is_in_lots, 1 / situation.lot) == (True, 17)
