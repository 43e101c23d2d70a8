from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.rivals._exact import convolve
from core.rivals._simulation import simulate
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.pooling import form_beliefs
from core.rivals.resample import Resample
from core.study import Settings, run_study
from tests.enumeration import rival_demands
from tests.helpers import auction_of, random_bids, series_of

seeds = st.integers(0, 10**6)
thetas = st.sampled_from([Fraction(0), Fraction(1, 2), Fraction(1), Fraction(3, 8)])


def mean_chance(table, requests, start, end):
    beyond = table.awards_beyond(requests[:, None], np.column_stack([start, end]))[:, :, 0]
    return np.clip((beyond[..., 0] - beyond[..., 1]) / (end - start), 0.0, 1.0)


def laid_out(bids, supply, theta, rivals, nodes=None):
    """The prices around the bids, the request for each, and their layout."""
    auction = auction_of(bids, supply=supply)
    levels = np.arange(auction.level.min() - 1, auction.level.max() + 2)
    requests = Requests(form_beliefs([auction], Settings())["1"].pool)
    view = ((((0, rivals),), 1.0),)
    rows = requests.add([view], 0, levels, int(theta * ALL_TIED))
    return auction.scale.price(levels), rows, requests.layout(nodes)


@given(seeds, st.integers(1, 24), st.integers(1, 4), thetas)
def test_the_exact_engine_equals_enumeration(seed, supply, rivals, theta):
    bids = random_bids(seed)
    prices, requests, layout = laid_out(bids, supply, theta, rivals)
    resample = Resample(layout, layout.pool.redraw([np.random.default_rng(seed)]))
    table, weights = resample.table, np.rint(resample.chances * len(bids))
    quantities = np.arange(0, supply + 1.5, 0.5)
    for price, row in zip(prices, requests, strict=True):
        law = list(rival_demands(list(bids.values()), rivals, price, theta, weights[0]))
        totals, chances = np.array(law, dtype=float).T
        room, rows = supply - totals[:, None] - quantities, np.full(len(quantities), row)
        shares = quantities / supply
        assert table.chance(rows, shares)[0] == pytest.approx(chances @ (room >= 0), abs=1e-9)
        strictly = table.chance(rows, shares, strict=True)[0]
        assert strictly == pytest.approx(chances @ (room > 0), abs=1e-9)
        mean = mean_chance(table, rows, shares, shares + 1.25 / supply)[0]
        assert mean == pytest.approx(chances @ np.clip(room / 1.25, 0, 1), abs=1e-9)
        moments = [chances @ totals, np.sqrt(chances @ (totals - chances @ totals) ** 2)]
        assert supply * np.ravel(resample.moments(rows[:1])) == pytest.approx(moments, abs=1e-5)


@pytest.mark.slow
@given(seeds, st.integers(5, 40), thetas)
def test_simulation_agrees_within_its_sampling_error(seed, supply, theta):
    _, requests, layout = laid_out(random_bids(seed, bidders=9), supply, theta, 8)
    weights, draws = layout.pool.chances(), 20_000
    rows, shares = np.meshgrid(requests, np.linspace(0, 1, 7))
    exact = convolve(layout, weights).chance(rows, shares)
    simulated = simulate(layout, weights, draws, [np.random.default_rng(seed)])
    error = np.sqrt(exact * (1 - exact) / draws)
    assert np.all(np.abs(simulated.chance(rows, shares) - exact) <= 5 * error + 3 / draws)


@pytest.mark.parametrize("seed", range(3))
def test_a_split_lattice_is_close_to_the_data_s_own(seed):
    bids = random_bids(seed, bidders=40, prices=20, largest=97)
    tables = []
    for nodes in (None, 1023):
        _, rows, layout = laid_out(bids, 2003, Fraction(1, 2), 39, nodes)
        assert layout.lattice.exact == (nodes is None)
        table = convolve(layout, layout.pool.chances())
        tables.append(mean_chance(table, rows, np.full(len(rows), 0.01), np.full(len(rows), 0.04)))
    assert tables[1] == pytest.approx(tables[0], abs=2e-4)


def convolved_plainly(pool, chance, view, level, theta, lattice):
    """Pr(S ≤ node), by one direct convolution for each rival."""
    counted = (pool.level > level) + theta * (pool.level == level)
    demand = np.bincount(pool.bid, counted * (pool.after - pool.before), pool.size)
    position = demand * lattice.nodes_per_supply
    split = np.maximum(1 - np.abs(position[:, None] - np.arange(lattice.columns)), 0)
    mixed = np.zeros(lattice.columns)
    for field, weight in view:
        law = np.eye(1, lattice.columns)[0]
        for stratum, count in field:
            for _ in range(count):
                law = np.convolve(law, chance * (pool.stratum == stratum) @ split)[: len(law)]
        mixed += weight * law
    return mixed.cumsum()


@pytest.mark.parametrize("nodes", [24, 30, 37, 50, 63, 100])
@pytest.mark.parametrize(("replicates", "views"), [(1, 2), (1, 9), (11, 2), (11, 9)])
def test_mixed_fields_equal_direct_convolution(nodes, replicates, views):
    """With lengths of every kind, and with fields mixed before the transform back and after it."""
    random = np.random.default_rng(nodes)
    auction = auction_of(random_bids(nodes, bidders=12, prices=14), supply=41)
    pool = form_beliefs([auction], Settings())["1"].pool
    pool = replace(pool, stratum=np.arange(12) % 3, strata=3)
    fields = [(), ((0, 3),), ((0, 5),), ((0, 2), (1, 4)), ((0, 3), (1, 1), (2, 9)), ((2, 30),)]
    mixtures = [
        tuple(zip(fields[i % 3 :][: 1 + i % 4], random.dirichlet(np.ones(1 + i % 4)), strict=True))
        for i in range(views)
    ]
    view, level, parts = (
        each.ravel() for each in np.meshgrid(np.arange(views), pool.levels, [16, ALL_TIED])
    )
    requests, up_to = Requests(pool), random.uniform(0.1, 1, len(view))
    asked = requests.add(mixtures, view, level, parts, up_to)
    layout, chances = requests.layout(nodes), pool.chances(random.random((replicates, 12)))
    table = convolve(layout, chances)
    for i in random.choice(len(asked), 12):
        # The chance up to a node is read half a node further on.
        shares = 1 - (np.arange(nodes + 1) + 0.5) / nodes
        is_asked, case = shares <= up_to[i], (mixtures[view[i]], level[i], parts[i] / ALL_TIED)
        plain = np.array([convolved_plainly(pool, own, *case, layout.lattice) for own in chances])
        found = table.chance(np.full(is_asked.sum(), asked[i]), shares[is_asked])
        assert found == pytest.approx(plain[:, is_asked], abs=1e-7)


@pytest.mark.parametrize(
    ("format", "choices"),
    [
        ("discriminatory", {"min_probability": 0.2}),
        ("discriminatory", {"affiliation": "affiliated"}),
        ("uniform", {"quantity_step": 9}),
        ("uniform", {"affiliation": "affiliated"}),
    ],
)
def test_no_estimate_reads_what_a_table_leaves_out(format, choices, monkeypatch):
    terms = {"supply": 61, "format": format}
    book = series_of(
        [(random_bids(seed, bidders=9, prices=12, largest=9), terms) for seed in range(3)]
    )
    settings, layout = Settings(pool="all", bootstrap=9, threads=1, **choices), Requests.layout
    cut = []

    def whole(requests):
        found = layout(requests)
        cut.append(found.first_node.any())
        return replace(found, first_node=0 * found.first_node)

    usual = run_study(book, settings)
    monkeypatch.setattr(Requests, "layout", whole)
    full = run_study(book, settings)
    assert any(cut)
    for name in ("cells", "steps", "bidders"):
        assert usual.table(name).equals(full.table(name))
