"""What the solver's board computes, against enumeration; and games that are hard to solve."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from core.auction import FORMATS, PriceScale, Quoting
from core.equilibrium.board import Board
from core.equilibrium.capping import Crowd, SampledBids, rebates
from core.equilibrium.game import Block, Claim, Game, States
from core.equilibrium.response import add_steps, best_bids, bid_terms
from core.equilibrium.terms import span_count
from tests.enumeration import every_bid, expected_surplus
from tests.known_values import KnownValues, solve_once
from tests.markets import OTHER

LOTS, SUPPLY, LEVELS = 3, 5, np.arange(9, -1, -1)
RIVALS = [[(6, 1), (4, 2)], [(5, 2), (4, 1)], [(5, 1)]]
VALUES = np.array([8.3, 6.1, 5.4])
BASIS = np.array([np.ones(LOTS), VALUES])
BIDS = list(every_bid(range(3, 8), LOTS))
# θ has 64 parts here, so a tie can misplace 1/128 of a lot, on which a few ticks are at stake.
BETWEEN_NODES = 0.02


def on_knots(bids):
    demand = [[sum(q for p, q in bid if p >= level) for level in LEVELS] for bid in bids]
    return np.array(demand, dtype=np.int64)


def game_of(**terms):
    knots, loadings = np.arange(LOTS + 1) / SUPPLY, np.array([[0.0], [1.0]])
    field = (0, 3), *((claim.stratum, 1) for claim in terms.get("claims", ()))
    return Game(
        given_blocks=[Block(0, knots, BASIS, loadings, np.array([LOTS]), np.ones(1))],
        everyone=((field, 1.0),),
        scale=PriceScale(tick=Fraction(1), quoting=Quoting()),
        floor=0,
        origin=0.0,
        lot=Fraction(1, SUPPLY),
        **terms,
    )


def terms_against_rivals(format, game):
    steps = np.zeros((span_count(LOTS), 1, len(LEVELS)))
    add_steps(on_knots(RIVALS), np.full((1, len(RIVALS)), 1 / len(RIVALS)), steps)
    board = Board(game, format, LEVELS, 64)
    odds = (board.odds(board.new_steps([steps[:, 0]]), as_feared=each) for each in (True, False))
    return [SUPPLY * board.terms(own, [0])[0] for own in odds]


def computed(format, **changes):
    """Each bid's surplus as bidders expect it, and as it is."""
    game, random = game_of(**changes), np.random.default_rng(0)
    knots, chances = game.blocks[0].knots, np.full(len(RIVALS), 1 / len(RIVALS))
    crowd = Crowd(game, LEVELS, [SampledBids(0, knots, on_knots(RIVALS), chances)])
    for terms, as_feared in zip(terms_against_rivals(format, game), (True, False), strict=True):
        payment, _, worth = bid_terms(terms, on_knots(BIDS))[:, :3].T
        if format == "hybrid":
            [rivals] = crowd.rivals(20_000, random, as_feared=as_feared)
            payment -= SUPPLY * rebates(rivals, knots, on_knots(BIDS))
        yield worth - payment


def enumerated(format, supply=SUPPLY, shift=0):
    rivals = [[(price + shift, lots) for price, lots in bid] for bid in RIVALS]
    found = [expected_surplus(bid, VALUES, (rivals, 2), supply, format, 0) for bid in BIDS]
    return np.array(found)


@pytest.mark.parametrize("cost", [0, 0.05, 0.6])
@pytest.mark.parametrize("format", OTHER)
def test_the_best_bid_net_of_what_steps_cost_equals_exhaustive_search(format, cost):
    terms, _ = terms_against_rivals(format, game_of())
    _, [surplus] = best_bids(terms, np.array([[0.0], [1.0]]), np.array([LOTS]), None, cost)
    best = max(
        expected_surplus(bid, VALUES, (RIVALS, 2), SUPPLY, format, 0) - cost * len(bid)
        for bid in every_bid(range(8), LOTS)
    )
    assert surplus == pytest.approx(best, abs=BETWEEN_NODES)


@pytest.mark.parametrize("format", FORMATS)
def test_a_feared_supply_is_what_bidders_expect_and_not_what_happens(format):
    claim = Claim(1, np.array([0, 2]) / SUPPLY, np.array([1.0, 0]), np.array([0.25, 0.75]))
    expected, actual = computed(format, claims=[claim])
    feared = 0.25 * enumerated(format) + 0.75 * enumerated(format, SUPPLY - 2)
    assert expected == pytest.approx(feared, abs=BETWEEN_NODES)
    assert actual == pytest.approx(enumerated(format), abs=BETWEEN_NODES)


@pytest.mark.parametrize("format", FORMATS)
def test_bidders_may_hope_for_more_than_the_supply(format):
    claim = Claim(1, np.array([2, 0]) / SUPPLY, np.array([1.0, 0]), np.array([0.25, 0.75]))
    expected, actual = computed(format, claims=[claim], top=1 + 2 / SUPPLY)
    hoped = 0.25 * enumerated(format) + 0.75 * enumerated(format, SUPPLY + 2)
    assert expected == pytest.approx(hoped, abs=BETWEEN_NODES)
    assert actual == pytest.approx(enumerated(format), abs=BETWEEN_NODES)


@pytest.mark.parametrize("format", FORMATS)
def test_a_signal_mixes_the_states_and_the_common_value_is_won_with_each_unit(format):
    """Each of two signals has its own bids, and is seen three times in four in its own state."""
    weak, strong = [[(4, 2)], [(5, 1), (3, 2)]], [[(7, 1), (5, 2)], [(6, 2)]]
    beliefs, common = np.array([[0.75, 0.25], [0.25, 0.75]]), np.array([-1.5, 2.0])
    plain = game_of()
    blocks = [plain.blocks[0]._replace(chances=np.array([0.5]), beliefs=own) for own in beliefs]
    game = replace(plain, given_blocks=blocks, states=States(np.array([0.5, 0.5]), common))
    steps, samples, knots = [], [], blocks[0].knots
    for block, bids in zip(blocks, (weak, strong), strict=True):
        steps.append(np.zeros((span_count(LOTS), 1, len(LEVELS))))
        add_steps(on_knots(bids), np.full((1, 2), 0.25), steps[-1])
        samples.append(
            SampledBids(0, knots, on_knots(bids), np.full(2, 0.25), game.likelihoods(block))
        )
    board = Board(game, format, LEVELS, 64)
    terms = board.terms(board.odds(board.new_steps([each[:, 0] for each in steps])), [0, 1])
    rivals = Crowd(game, LEVELS, samples).rivals(20_000, np.random.default_rng(0))

    some, pools = BIDS[::3], (3 * weak + strong, weak + 3 * strong)
    by_state = [
        [expected_surplus(bid, VALUES + added, (pool, 2), SUPPLY, format, 0) for bid in some]
        for pool, added in zip(pools, common, strict=True)
    ]
    for own, drawn, true in zip(terms, rivals, beliefs @ by_state, strict=True):
        payment, _, value = SUPPLY * bid_terms(own, on_knots(some))[:, :3].T
        payment -= SUPPLY * rebates(drawn, knots, on_knots(some)) if format == "hybrid" else 0
        assert value - payment == pytest.approx(true, abs=1.5 * BETWEEN_NODES)


def test_twenty_bidders_who_are_nearly_alike_reach_an_equilibrium():
    game = KnownValues("discriminatory").game()
    curves = [curve._replace(chance=1 / 120) for curve in game.curves[:120]]
    mean = np.mean([curve.values for curve in curves], axis=0)
    alike = [curve._replace(values=mean + 0.2 * (curve.values - mean)) for curve in curves]
    price, run = solve_once(replace(game, curves=alike, everyone=((((0, 20),), 1.0),)), FORMATS[0])
    assert run.has_converged
    # So many compete the price up to the value of an equal share, 3.6 of the 72 lots.
    assert price == pytest.approx(np.interp(3.6, np.arange(24) + 0.5, mean), abs=0.005)
