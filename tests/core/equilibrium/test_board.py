"""The solver's own law of demand, against the table that the estimates use."""

from fractions import Fraction

import numpy as np
import pytest

from core.auction import PriceScale, Quoting
from core.auction_games.best_responses import StepOutlook
from core.equilibrium.board import Board, _lattice
from core.equilibrium.game import Block, Claim, Game
from core.equilibrium.response import add_steps
from core.equilibrium.terms import AWARD, span_count
from core.rivals.beliefs import Rivals
from core.rivals.layout import Requests
from core.rivals.resample import Resample

LEVELS, PARTS, BIDS = np.array([14, 11, 10, 9, 8, 7, 5, 1]), 4, 30
# A stratum, a stretch and their number: two sizes in one stratum, and bids past the supply.
KINDS = (0, 0.011, 8), (0, 0.043, 12), (1, 0.26, 5), (2, 0.003, 6)
FIELDS = (((0, 5), (1, 1), (2, 41), (3, 1)), 0.7), (((0, 8), (2, 12), (3, 1)), 0.3)


def random_steps(stretches, random):
    bids = np.sort(random.integers(stretches + 1, size=(BIDS, len(LEVELS))), axis=1)
    sums = np.zeros((span_count(stretches), 1, len(LEVELS)))
    add_steps(bids, np.full((1, BIDS), 0.45 / BIDS), sums)
    return sums[:, 0]


def tabulated(game, format, steps):
    every = []
    for block in game.blocks:
        ends = block.knots[np.array(np.tril_indices(len(block.knots), -1))]
        end, start = np.repeat(ends, len(LEVELS), axis=1)
        every.append((block.stratum, np.tile(LEVELS, ends.shape[1]), start, end))
    pool, outlooks = game.pool(every), []
    rivals = Rivals(pool, tuple(map(game.view, game.strata)), game.scale, game.floor)
    requests = Requests(pool)
    for block in game.blocks:
        choices = {"format": format, "levels": LEVELS, "knots": block.knots, "origin": 8.0}
        outlooks.append(
            StepOutlook(rivals, block.stratum, requests, **choices, parts=PARTS, cuts=1)
        )
    chances = np.concatenate([*map(np.ravel, steps), game.claim_chances()])
    table = Resample(requests.layout(_lattice(game, PARTS).columns - 1), chances[None]).table
    return [each.terms(table, b.basis) for each, b in zip(outlooks, game.blocks, strict=True)]


@pytest.mark.parametrize("format", ["discriminatory", "uniform"])
def test_terms_are_those_of_the_table_of_rivals(format):
    random, nobody = np.random.default_rng(0), np.zeros((1, 1))
    game = Game(
        given_blocks=[
            Block(
                stratum,
                stretch * np.arange(count + 1),
                np.ones((1, count)),
                nobody,
                np.array([count]),
                np.ones(1),
            )
            for stratum, stretch, count in KINDS
        ],
        everyone=FIELDS,
        scale=PriceScale(tick=Fraction(1), quoting=Quoting()),
        floor=0,
        origin=8.0,
        lot=Fraction(1, 1000),
        claims=[Claim(3, np.array([0.0, 0.137, 0.3]), np.array([0.2, 0.5, 0.3]))],
        top=1.15,
        is_whole=False,
    )
    steps = [random_steps(count, random) for _, _, count in KINDS]
    board = Board(game, format, LEVELS, PARTS)
    odds = board.odds(board.new_steps(steps))
    for place, other in enumerate(tabulated(game, format, steps)):
        [own] = board.terms(odds, [place])
        assert np.ptp(other[0, AWARD]) > 0.5 * game.blocks[place].knots[1]
        np.testing.assert_allclose(own[:, AWARD], other[:, AWARD], atol=1e-7)
        np.testing.assert_allclose(own, other, atol=1e-6)
