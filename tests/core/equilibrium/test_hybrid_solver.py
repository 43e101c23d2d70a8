"""The hybrid format's equilibrium and its certificate, against clearing every set of bids."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from core.auction import PriceScale, Quoting
from core.equilibrium.game import Curve, Game
from core.equilibrium.grid import PriceGrid
from core.equilibrium.solver import SolverOptions, solve
from core.errors import Cancelled
from core.progress import Monitor
from tests.enumeration import cleared, every_bid, expected_surplus, fields, prices_paid

LOTS, SUPPLY, BIDDERS = 3, 4, 3
VALUES = np.array([[9.4, 7.3, 4.6], [6.6, 5.2, 2.9]])
GRID = PriceGrid(0, 7, 1, 32)
GAME = Game(
    curves=[Curve(0, 0.5, np.arange(1, LOTS + 1) / SUPPLY, own, n) for n, own in enumerate(VALUES)],
    everyone=((((0, BIDDERS),), 1.0),),
    scale=PriceScale(tick=Fraction(1), quoting=Quoting()),
    floor=0,
    origin=0.0,
    lot=Fraction(1, SUPPLY),
)


def mixtures(run, moves):
    """By type, the chance of each bid; the start's share, long faded, goes to the first move."""
    levels, found, left = run.grid.levels(GAME), [Counter() for _ in VALUES], 1.0
    for move in reversed(moves):
        weight = left if move is moves[0] else left * move.share
        left -= weight
        for label, lots in zip(GAME.blocks[0].labels, np.diff(move.bids, prepend=0), strict=True):
            steps = zip(levels[lots > 0].tolist(), lots[lots > 0].tolist(), strict=True)
            found[label][tuple(steps)] += weight
    return found


def enumerated(played):
    """The regret against every bid there is, and the average price."""
    pool = sum(played, Counter())
    rivals = list(pool), BIDDERS - 1, list(pool.values())
    got = best = paid = sold = 0.0
    for values, own in zip(VALUES, played, strict=True):
        bids = {*own, *map(tuple, every_bid(range(9), LOTS))}
        surplus = {b: expected_surplus(b, values, rivals, SUPPLY, "hybrid", 0) for b in bids}
        got += sum(chance * surplus[bid] for bid, chance in own.items())
        best += max(surplus.values())
    for bids, chance in fields((rivals[0], BIDDERS, rivals[2])):
        stop_out, won = cleared(bids, SUPPLY, 0)
        paid += chance * np.dot(won, prices_paid(bids, SUPPLY, "hybrid", stop_out))
        sold += chance * sum(won)
    return best / got - 1, paid / sold


def test_regret_and_price_are_those_of_trying_every_bid_against_every_field():
    moves = []
    run = solve(GAME, "hybrid", GRID, SolverOptions(most_rounds=200), Monitor(), moves=moves)
    regret, price = enumerated(mixtures(run, moves))
    assert run.outcome.regret == pytest.approx(regret, abs=0.0005)
    assert run.outcome.totals.price == pytest.approx(price, abs=0.02)


def test_a_solve_repeats_itself_and_can_be_cancelled():
    first, second = (
        solve(GAME, "hybrid", GRID, SolverOptions("flat", most_rounds=60), Monitor()) for _ in "12"
    )
    assert first.outcome[:2] == second.outcome[:2]
    monitor = Monitor()
    with pytest.raises(Cancelled):
        solve(GAME, "hybrid", GRID, SolverOptions("flat"), monitor, lambda _: monitor.cancel())
