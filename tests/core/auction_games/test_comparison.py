"""Each format's equilibrium for one auction, from its estimated values."""

import math
from dataclasses import replace

import numpy as np
import pytest

from core.auction import Quoting
from core.display.equilibria import equilibrium_answer, equilibrium_doubts, equilibrium_table
from core.equilibrium import solver
from core.errors import Cancelled, InputError
from core.progress import Monitor
from core.study import Settings, result_tables, run_study, with_equilibria
from core.study.additions import games_of
from tests.helpers import DATA, book_of, random_bids, read, series_of
from tests.known_values import TICK, KnownValues, solve_once
from tests.markets import OTHER

POINTS = {"bootstrap": 0, "ex_ante_draws": 0}


@pytest.mark.slow
@pytest.mark.parametrize("observed", OTHER)
def test_the_bands_ends_enclose_the_prices_solved_from_known_values(observed):
    known = KnownValues(observed)
    games = games_of(run_study(known.book, Settings(pool="all", **POINTS)), "A01")
    for format in OTHER:
        # The ends lie ticks apart, so their play may stop as soon as it has converged.
        ends = (
            solve_once(games.at(end), format, aim=solver.MOST_REGRET) for end in ("low", "high")
        )
        low, high = (price for price, _ in ends)
        true, _ = solve_once(known.game(), format)
        assert low < true < high
        if format == observed:
            # These bids come from an equilibrium that another program computed.
            assert true == pytest.approx(games.observed_price, abs=TICK)


@pytest.fixture(scope="module")
def small():
    return run_study(book_of(random_bids(1, 5), supply=10), Settings(**POINTS))


def figures(study):
    names = ("average_price", "revenue", "bidder_surplus", "efficiency_loss_money", "gain")
    return np.array([[getattr(o, name) for name in names] for o in study.equilibria[0].outcomes])


def test_money_adds_up_and_threads_change_nothing(small):
    found = figures(with_equilibria(small))
    for end in (found[:3], found[3:]):
        assert end[:, 1:4].sum(axis=1) == pytest.approx(end[2, 1:4].sum(), rel=5e-3)
    alone = replace(small, settings=replace(small.settings, threads=1))
    assert np.array_equal(figures(with_equilibria(alone)), found)


def test_a_procurement_mirrors_a_sale(small):
    bids = {name: [(40 - p, q) for p, q in own] for name, own in random_bids(1, 5).items()}
    study = run_study(book_of(bids, Quoting(side="procurement"), supply=10), Settings(**POINTS))
    sale, mirrored = figures(with_equilibria(small)), np.roll(figures(with_equilibria(study)), 3, 0)
    assert 40 - mirrored[:, 0] == pytest.approx(sale[:, 0], abs=0.1)
    assert mirrored[:, 2] == pytest.approx(sale[:, 2], rel=0.05)


def test_pooled_values_are_centred_on_each_auctions_reference():
    def study(shift):
        bids = {n: [(p + shift, q) for p, q in own] for n, own in random_bids(2).items()}
        auctions = [(random_bids(1), {"reference": 12}), (bids, {"reference": 12 + shift})]
        book = series_of([(own, terms | {"supply": 9}) for own, terms in auctions])
        return run_study(book, Settings(pool="all", **POINTS))

    for end in ("low", "high"):
        still, moved = (games_of(study(shift), "T1").at(end) for shift in (0, 30))
        assert moved.floor + moved.scale.origin == still.floor + still.scale.origin + 30
        for before, after in zip(still.curves, moved.curves, strict=True):
            assert after.values == pytest.approx(before.values + 30, abs=1e-9)


def test_a_run_that_does_not_converge_gives_no_revenue_and_says_why(small, monkeypatch):
    monkeypatch.setattr(solver, "MOST_REGRET", 0.0)
    monkeypatch.setattr("core.auction_games.comparison.MOST_REGRET", 0.0)
    study = with_equilibria(small)
    found, auction = study.equilibria[0], study.book.auctions[0]
    for row in result_tables(study)["equilibria"]:
        is_solved = row["format"] != "vickrey"
        assert (row["revenue"] is None, row["self_check"]) == (is_solved, None)
        assert ("best responses would still gain" in (row["note"] or "")) == is_solved
    assert "did not converge" in equilibrium_answer(found, auction)
    assert len(equilibrium_doubts(found)) == 5
    assert equilibrium_table(found, auction)[1][0][1:3] == ["–", "–"]
    assert math.isfinite(found.outcome("uniform", "low").regret)


def test_what_cannot_be_solved_is_refused_and_cancelling_stops(small):
    with pytest.raises(InputError, match="no auction called 'X'"):
        with_equilibria(small, ["X"])
    with pytest.raises(InputError, match="independent values only"):
        with_equilibria(replace(small, settings=Settings(affiliation="affiliated")))
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        with_equilibria(small, monitor=monitor)


@pytest.mark.parametrize(
    ("name", "choices", "said", "ends"),
    [
        ("sliver", {}, "less than one lot", ("low", "high")),
        # A bidder with any higher value would have won more at no cost, by bidding a tick more.
        ("zero-rate", {"quote": "rate"}, "No unit is worth", ("low", "high")),
    ],
)
def test_a_degenerate_auction_gets_a_note(name, choices, said, ends):
    book = read(DATA / f"edge/{name}.csv", format="uniform", **choices).book
    study = with_equilibria(run_study(book, Settings(bootstrap=0, ex_ante_draws=0)))
    rows = result_tables(study)["equilibria"]
    assert len(rows) == 6
    for row in rows:
        is_noted = said in (row["note"] or "") and row["revenue"] is None
        assert is_noted == (row["end"] in ends)
