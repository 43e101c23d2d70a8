"""A game in progress: every type's mixture of bids, and what they add up to."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.equilibrium.board import Board
from core.equilibrium.game import Block
from core.equilibrium.response import (
    AWARD,
    PAYMENT,
    Odds,
    best_bids,
    span_count,
    step_terms,
)
from core.equilibrium.vickrey import Totals
from core.jit import kernel

TREMBLE = 1e-3
"""Keeps bids sensible at prices that the stop-out hardly ever reaches. Regret leaves it out."""


class Pace(NamedTuple):
    mixing: float
    """The share of a round's answers in the mixture."""
    recency: float
    """Of a round's answers in the recent ones."""
    foresight: float
    """Of the recent answers in what bidders foresee."""
    is_in_turns: bool = True
    """Whether only one block of each kind answers in a round, which is quicker and rougher."""


class Move(NamedTuple):
    block: int
    bids: Ints
    share: float
    """Of the block's mixture, when they joined it."""


class Outcome(NamedTuple):
    """What follows when all bid as their mixtures say."""

    totals: Totals
    regret: float
    """What best responses would gain, as a share of bidders' surplus."""
    reached: Floats
    """By price, the chance that the stop-out is at least that."""
    miscount: float
    """How far the bidders' expected awards miss what is sold, which tests the nodes of θ."""
    stop_out: float
    """The expected one, counted from the game's origin."""
    by_block: Floats
    """The expected award, value and payment of all bidders in each block."""
    steps: list[Floats]
    """How everyone bids, as a `Board` takes it."""
    rebate: float = 0.0
    """For a unit sold, what a cap at the average saves. Non-competitive bids pay that much more."""


class _Mixture:
    """A block's weighted bids, held in a form from which their outcome follows under any odds."""

    def __init__(self, block: Block, prices: int) -> None:
        loadings = np.vstack([np.ones(len(block.chances)), block.loadings])
        self._amounts = np.ascontiguousarray(block.chances * loadings)
        # The chance of each step, and then that chance times each loading.
        self._sums = np.zeros((span_count(len(block.knots) - 1), len(self._amounts), prices))
        self.shape = len(self._sums), prices
        self._recent = np.zeros(self.shape)
        # Old bids fade by a growing weight on new ones, which saves a pass over the arrays.
        self._total = 0.0

    def blend(self, bids: Ints, share: float, recency: float) -> None:
        added = self._total * share / (1 - share) if self._total else 1.0
        self._total += added
        _blend(bids, self._amounts, added, recency, self._sums, self._recent)

    def add_to(self, steps: Floats, foresight: float) -> None:
        _add_foreseen(self._sums, (1 - foresight) / self._total, self._recent, foresight, steps)

    def expectations(self, terms: Floats) -> Floats:
        """The expected award, its private value, the payment, and the number of steps."""
        chances, loaded = self._sums[:, 0], self._sums[:, 1:]
        value = np.einsum("icp,icp->", terms[:, AWARD : AWARD + loaded.shape[1]], loaded)
        award, payment = (np.sum(terms[:, term] * chances) for term in (AWARD, PAYMENT))
        return np.array([award, value, payment, chances.sum()], np.float64) / self._total


class Play:
    def __init__(self, board: Board, first_bids: Sequence[Ints]) -> None:
        """`first_bids` are by block."""
        self.board, self._game, self._turn = board, board.game, 0
        self._mixtures = [_Mixture(block, len(board.levels)) for block in self._game.blocks]
        for mixture, bids in zip(self._mixtures, first_bids, strict=True):
            mixture.blend(bids, 1.0, 1.0)

    def advance(self, pace: Pace) -> list[Move]:
        """Types mix in their best answers.

        They answer the mixture as it will be once recent answers make up more of it, which
        damps the cycles of plain fictitious play (Shamma and Arslan, 2005).
        """
        moves, kinds = [], self.board.kinds
        foreseen = self.board.expected(self.steps(pace.foresight), TREMBLE)
        for own, odds in zip(kinds, foreseen, strict=True):
            turns = len(own) if pace.is_in_turns else 1
            share, recency = (1 - (1 - each) ** turns for each in (pace.mixing, pace.recency))
            for place in own[self._turn % turns :: turns]:
                bids, _ = self._answer(place, self._terms(place, odds))
                self._blend(place, bids, share, recency)
                moves.append(Move(place, bids, share))
        self._turn += 1
        return moves

    def checked(self) -> tuple[Outcome, Callable[[], Outcome]]:
        """The outcome as play goes by it, and what gives the same one for the record."""
        outcome = self.outcome()
        return outcome, lambda: outcome

    def outcome(self) -> Outcome:
        game, board, steps = self._game, self.board, self.steps()
        expected = board.expected(steps)
        actual = board.actual(steps) if game.has_supply_fear else expected
        by_block, got, best = np.zeros((len(game.blocks), 3)), 0.0, 0.0
        for own, odds, true_odds in zip(board.kinds, expected, actual, strict=True):
            for place in own:
                block, mixture = game.blocks[place], self._mixtures[place]
                count, terms = game.attendance(block.stratum), self._terms(place, odds)
                sums = count * mixture.expectations(terms)
                got += sums[1] - sums[2] - block.step_cost * sums[3]
                best += count * float(np.sum(self._answer(place, terms)[1] * block.chances))
                if true_odds is not odds:
                    sums = count * mixture.expectations(self._terms(place, true_odds))
                if len(true_odds.common):
                    # The terms take the common value off the payment. It belongs to the value.
                    private = self._terms(place, Odds(*true_odds[:-1]))
                    sums[1:3] += count * mixture.expectations(private)[2] - sums[2]
                by_block[place] = sums[:3]
        awarded, value, payment = by_block.sum(axis=0).tolist()
        regret, (sold, stop_out) = self._regret(best - got, got), board.cleared(steps)
        # What the awards miscount lies at the margin, where value and payment are about the price.
        missed = (sold - awarded) * Totals(awarded, value, payment).price
        totals = Totals(sold, value + missed, payment + missed)
        reached = game.states.chances @ board.reached(steps)
        return Outcome(totals, regret, reached, abs(sold - awarded), stop_out, by_block, steps)

    def steps(self, foresight: float = 0.0) -> list[Floats]:
        found = [np.zeros(self._mixtures[own[0]].shape) for own in self.board.kinds]
        for own, steps in zip(self.board.kinds, found, strict=True):
            for place in own:
                self._mixtures[place].add_to(steps, foresight)
        return found

    def _blend(self, place: int, bids: Ints, share: float, recency: float) -> None:
        self._mixtures[place].blend(bids, share, recency)

    def _regret(self, missed: float, got: float) -> float:
        # With no surplus to be had, a millionth of a tick is nothing.
        least = 1e-6 * self._game.scale.tick_size(self._game.floor)
        return float(max(missed, 0) / max(got, least))

    def _terms(self, place: int, odds: Odds) -> Floats:
        return step_terms(odds, self._game.blocks[place].basis)

    def _answer(self, place: int, terms: Floats) -> tuple[Ints, Floats]:
        game, block = self._game, self._game.blocks[place]
        return best_bids(terms, block.loadings, block.reach, game.most_steps, block.step_cost)


def first_bids(board: Board, shading: float) -> list[Ints]:
    """By block. Each unit is bid so far of the way from its value to the usual truthful stop-out.

    Bids that come down to an equilibrium settle, where those that climb to it circle.
    """
    blocks = board.game.blocks
    truthful = [_shaded(board, block, 0.0, 0.0) for block in blocks]
    if not shading:
        return truthful
    by_state = board.reached(Play(board, truthful).steps())
    believed = (block.beliefs @ by_state for block in blocks)
    stop_outs = (float(board.prices[np.argmax(own >= own[-1] / 2)]) for own in believed)
    return [_shaded(board, b, shading, own) for b, own in zip(blocks, stop_outs, strict=True)]


def _shaded(board: Board, block: Block, shading: float, stop_out: float) -> Ints:
    values = board.game.expected_values(block)
    offers = values - shading * np.maximum(values - stop_out, 0)
    is_wanted = np.arange(len(offers))[:, None] < block.reach
    bids = np.sum((offers[:, :, None] >= board.prices) & is_wanted[:, :, None], axis=0)
    return _within_steps(np.ascontiguousarray(bids), board.game.most_steps)


def _within_steps(bids: Ints, most: int | None) -> Ints:
    """Where a bid has too many steps, some join the next one down."""
    for bid in bids if most else ():
        steps = np.flatnonzero(np.diff(bid, prepend=0))
        if most and len(steps) > most:
            kept = steps[np.arange(1, most + 1) * len(steps) // most - 1]
            bid[:] = np.maximum.accumulate(np.where(np.isin(np.arange(len(bid)), kept), bid, 0))
    return bids


@kernel
def _blend(
    bids: Ints, amounts: Floats, weight: float, recency: float, sums: Floats, recent: Floats
) -> None:
    for span in range(len(recent)):
        for price in range(recent.shape[1]):
            recent[span, price] *= 1 - recency
    for bidder in range(len(bids)):
        start = 0
        for price in range(bids.shape[1]):
            end = bids[bidder, price]
            if end > start:
                span, start = end * (end - 1) // 2 + start, end
                recent[span, price] += recency * amounts[0, bidder]
                for term in range(len(amounts)):
                    sums[span, term, price] += weight * amounts[term, bidder]


@kernel
def _add_foreseen(
    sums: Floats, weight: float, recent: Floats, foresight: float, steps: Floats
) -> None:
    for span in range(len(recent)):
        for price in range(recent.shape[1]):
            steps[span, price] += weight * sums[span, 0, price] + foresight * recent[span, price]
