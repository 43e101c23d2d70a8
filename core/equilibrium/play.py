"""A game in progress: every type's mixture of bids, and what they add up to."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from core.equilibrium.board import Board
from core.equilibrium.grid import mean_stop_out
from core.equilibrium.mixtures import (
    Rounds,
    begin_mixtures,
    foresee,
    new_mixtures,
    new_play_arrays,
    play_rounds,
)
from core.equilibrium.response import NO_BONUS
from core.equilibrium.terms import LEAST_TREMBLE
from core.equilibrium.vickrey import Totals
from core.numerics.arrays import Floats, Ints
from core.progress import Monitor

# One call plays at most so many spans times prices, curves and types, so that it can be cancelled.
_ENTRIES_AT_ONCE = 2**27


class Pace(NamedTuple):
    """How much one round's best responses, or *answers*, count."""

    mixing: float
    """The share of a round's answers in the mixture."""
    recency: float
    """The share of a round's answers in the recent ones."""
    foresight: float
    """The share of the recent answers in the bids that bidders foresee."""
    is_in_turns: bool = True
    """Whether only one block of each kind answers in a round, which is quicker and rougher."""


class Move(NamedTuple):
    block: int
    bids: Ints
    share: float
    """The bids' share of the block's mixture when they joined it."""


class PlayOutcome(NamedTuple):
    """What follows when all bid as their mixtures say."""

    totals: Totals
    regret: float
    """What best responses would gain, as a share of bidders' surplus."""
    reached: Floats
    """By price, the chance that the stop-out is at least that."""
    miscount: float
    """How far the bidders' expected awards miss what is sold, which tests the nodes of θ."""
    stop_out: float
    """The expected stop-out, counted from the game's origin."""
    by_block: Floats
    """The expected award, value and payment of all bidders in each block."""
    steps: list[Floats]
    """How everyone bids: the chance of each step, by kind, span and price."""
    rebate: float = 0.0
    """For a unit sold, what a cap at the average saves. Non-competitive bids pay that much more."""


class Play:
    """Fictitious play on one board, in which each type keeps a mixture of its best bids."""

    def __init__(
        self, board: Board, first_bids: Ints, monitor: Monitor, moves: list[Move] | None = None
    ) -> None:
        """`first_bids` are by block, type and price. `moves` gets all that is played."""
        self.board, self._game, self._monitor, self._moves = board, board.game, monitor, moves
        self._arrays, self._mixtures = new_play_arrays(board), new_mixtures(board)
        self._bids_shape = first_bids.shape
        self._attendance = np.array([board.game.attendance(e.stratum) for e in board.game.blocks])
        kind, self._turn = board.blocks.kind, 0
        self._turns = np.bincount(kind)[kind]
        self._place_in_kind = np.sum(np.tril(kind == kind[:, None], -1), axis=1)
        begin_mixtures(self._mixtures, board.blocks, first_bids)

    def advance(self, paces: Sequence[Pace]) -> None:
        """In each round, types mix in their best answers.

        They answer the mixture as it will be once recent answers make up more of it, which
        damps the cycles of plain fictitious play (Shamma and Arslan, 2005).
        """
        entries = self._mixtures.loaded.size * self._bids_shape[1]
        at_once = max(_ENTRIES_AT_ONCE // entries, 1)
        for first in range(0, len(paces), at_once):
            self._play(paces[first : first + at_once], NO_BONUS[None], self._moves is not None)

    def checked(self) -> tuple[PlayOutcome, Callable[[], PlayOutcome]]:
        """A quick outcome to steer play by, and a function that gives the one to report."""
        outcome = self.outcome()
        return outcome, lambda: outcome

    def outcome(self) -> PlayOutcome:
        game, board, steps = self._game, self.board, self.steps()
        expected = actual = self._expected(as_feared=True)
        sales = feared = board.expected_sales(steps)
        if game.has_supply_fear:
            actual = self._expected(as_feared=False)
            feared = board.expected_sales(steps, as_feared=True)
        _, value, payment, cost, best = expected.sum(axis=0).tolist()
        regret = self._regret(best - (value - payment - cost), value - payment - cost)
        awarded, value, payment = actual[:, :3].sum(axis=0).tolist()
        chances = game.states.chances
        sold = float(chances @ sales.sold)
        # What the awards miscount lies at the margin, where value and payment are about the price.
        missed = (sold - awarded) * Totals(awarded, value, payment).price
        return PlayOutcome(
            totals=Totals(sold, value + missed, payment + missed),
            regret=regret,
            reached=chances @ feared.reached,
            miscount=abs(sold - awarded),
            stop_out=float(chances @ mean_stop_out(board.prices, sales.reached)),
            by_block=actual[:, :3],
            steps=board.by_kind(steps),
        )

    def steps(self) -> Floats:
        foresee(self._mixtures, self.board.blocks, 0.0, steps := self.board.new_steps())
        return steps

    def _play(self, paces: Sequence[Pace], bonus: Floats, is_recorded: bool) -> None:
        self._monitor.check()
        mixing, recency, foresight, is_in_turns = np.array(paces).T.copy()
        turns = np.where(is_in_turns[:, None], self._turns, 1)
        rounds = self._turn + np.arange(len(paces))[:, None]
        answers = rounds % turns == self._place_in_kind % turns
        shares = np.stack([answers * (1 - (1 - e[:, None]) ** turns) for e in (mixing, recency)], 2)
        bids = np.empty((len(paces) if is_recorded else 1, *self._bids_shape), np.int64)
        own = Rounds(foresight, shares, bonus)
        play_rounds(self._arrays, self.board.rivals, self._mixtures, own, bids, np.empty((0, 0)))
        self._turn += len(paces)
        for turn, place in np.argwhere(answers).tolist() if is_recorded else ():
            count = len(self._game.blocks[place].reach)
            self._record(place, bids[turn, place, :count], *shares[turn, place].tolist())

    def _record(self, place: int, bids: Ints, share: float, recency: float) -> None:
        if self._moves is not None:
            self._moves.append(Move(place, bids, share))

    def _expected(self, *, as_feared: bool) -> Floats:
        """By block, all its bidders' award, value, payment, step cost and best surplus."""
        count, bids = self._bids_shape[0], np.empty((1, *self._bids_shape), np.int64)
        found, no_shares = np.empty((count, 5)), np.zeros((1, count, 2))
        own = Rounds(np.zeros(1), no_shares, NO_BONUS[None], LEAST_TREMBLE, as_feared)
        play_rounds(self._arrays, self.board.rivals, self._mixtures, own, bids, found)
        found *= self._attendance[:, None]
        return found

    def _regret(self, missed: float, got: float) -> float:
        # With no surplus to be had, a millionth of a tick is nothing.
        least = 1e-6 * self._game.scale.tick_size(self._game.floor)
        return float(max(missed, 0) / max(got, least))


def first_bids(board: Board, shading: float) -> Ints:
    """Starting bids: each unit goes a share `shading` from its value to the truthful stop-out.

    Bids that come down to an equilibrium settle, where those that climb to it circle.
    """
    blocks, common_values = board.blocks, board.game.states.common_values
    values = blocks.basis @ blocks.loadings + (blocks.beliefs @ common_values)[:, None, None]
    truthful = _offered(board, values)
    if not shading:
        return truthful
    steps = board.steps_of(truthful, blocks.chances[:, None])
    believed = blocks.beliefs @ board.expected_sales(steps, as_feared=True).reached
    stop_outs = board.prices[np.argmax(believed >= believed[:, -1:] / 2, axis=1)]
    return _offered(board, values - shading * np.maximum(values - stop_outs[:, None, None], 0))


def _offered(board: Board, offers: Floats) -> Ints:
    """Bids by block, type and price, from the price offered by block, stretch and type."""
    reach, count = board.blocks.reach, len(board.prices)
    is_wanted = np.arange(offers.shape[1])[:, None] < reach[:, None]
    price = np.where(is_wanted, np.searchsorted(-board.prices, -offers), count)
    cells = np.arange(reach.size).reshape(len(reach), 1, -1) * (count + 1) + price
    added = np.bincount(cells.ravel(), minlength=reach.size * (count + 1)).reshape(-1, count + 1)
    bids = np.cumsum(added[:, :-1], axis=1)
    most = board.game.most_steps or count
    # Where a bid has too many steps, some join the next one down.
    for place in np.flatnonzero(np.count_nonzero(added[:, :-1], axis=1) > most):
        steps = np.flatnonzero(added[place, :-1])
        kept = steps[np.arange(1, most + 1) * len(steps) // most - 1]
        bids[place] = np.append(0, bids[place, kept])[np.searchsorted(kept, range(count), "right")]
    return bids.reshape(*reach.shape, count)
