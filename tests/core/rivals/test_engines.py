from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.auction import clear
from core.rivals._exact import convolve
from core.rivals._layout import make_layout
from core.rivals._pool import make_pool
from core.rivals._simulation import simulate
from core.rivals._stop_out import stop_out_law
from tests.enumeration import rival_demands
from tests.helpers import auction_of, random_bids

seeds = st.integers(0, 10**6)
thetas = st.sampled_from([Fraction(0), Fraction(1, 2), Fraction(1), Fraction(3, 8)])


def laid_out(bids, supply, theta, nodes=None):
    auction = auction_of(bids, supply=supply)
    levels = np.arange(auction.level.min() - 1, auction.level.max() + 2)
    return auction, levels, make_layout(make_pool([auction]), levels, theta, nodes)


@given(seeds, st.integers(1, 24), st.integers(1, 4), thetas)
def test_the_exact_engine_equals_enumeration(seed, supply, rivals, theta):
    bids = random_bids(seed)
    auction, levels, layout = laid_out(bids, supply, theta)
    weights = layout.pool.redraw([np.random.default_rng(seed)])
    table = convolve(layout, weights, rivals)
    quantities = np.arange(0, supply + 1.5, 0.5)
    for price, row in zip(auction.scale.price(levels), layout.rows(levels), strict=True):
        law = list(rival_demands(list(bids.values()), rivals, price, theta, weights[0]))
        totals, chances = np.array(law, dtype=float).T
        room, rows = supply - totals[:, None] - quantities, np.full(len(quantities), row)
        shares = quantities / supply
        assert table.chance(rows, shares)[0] == pytest.approx(chances @ (room >= 0), abs=1e-9)
        strictly = table.chance(rows, shares, strict=True)[0]
        assert strictly == pytest.approx(chances @ (room > 0), abs=1e-9)
        mean = table.mean_chance(rows, shares, shares + 1.25 / supply)[0]
        assert mean == pytest.approx(chances @ np.clip(room / 1.25, 0, 1), abs=1e-9)


@given(seeds, st.integers(5, 40), thetas)
def test_simulation_agrees_within_its_sampling_error(seed, supply, theta):
    _, levels, layout = laid_out(random_bids(seed, bidders=9), supply, theta)
    weights, draws = layout.pool.equal_weights(), 20_000
    rows, shares = np.meshgrid(layout.rows(levels), np.linspace(0, 1, 7))
    exact = convolve(layout, weights, 8).chance(rows, shares)
    simulated = simulate(layout, weights, 8, draws, [np.random.default_rng(seed)])
    error = np.sqrt(exact * (1 - exact) / draws)
    assert np.all(np.abs(simulated.chance(rows, shares) - exact) <= 5 * error + 3 / draws)


@pytest.mark.parametrize("seed", range(3))
def test_a_split_lattice_is_close_to_the_data_s_own(seed):
    bids = random_bids(seed, bidders=40, prices=20, largest=97)
    tables = []
    for nodes in (None, 1023):
        _, levels, layout = laid_out(bids, 2003, Fraction(1, 2), nodes)
        assert layout.lattice.exact == (nodes is None)
        rows = layout.rows(levels)
        table = convolve(layout, layout.pool.equal_weights(), 39)
        tables.append(table.mean_chance(rows, np.full(len(rows), 0.01), np.full(len(rows), 0.04)))
    assert tables[1] == pytest.approx(tables[0], abs=2e-4)


@given(seeds, st.integers(2, 16))
def test_the_stop_out_law_equals_clearing_every_set_of_rivals(seed, supply):
    bids = random_bids(seed, bidders=3)
    auction = auction_of(bids, supply=supply)
    law = stop_out_law(auction, make_pool([auction]))
    prices = auction.scale.price(law.levels).tolist()
    expected = np.zeros(len(prices))
    for first in bids.values():
        for second in bids.values():
            drawn = {"own": bids["B0"], "first": first, "second": second}
            stop_out = clear(auction_of(drawn, supply=supply, reserve=prices[0])).stop_out
            expected[prices.index(stop_out)] += 1 / 9
    assert law.given_bid[0] == pytest.approx(expected, abs=1e-9)
