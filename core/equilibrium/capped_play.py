"""Play under a cap at the average price, whose law is simulated again as the bids change."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from core.equilibrium.board import Board
from core.equilibrium.capping import (
    Crowd,
    SampledBids,
    climbed_bids,
    polished_bids,
    rebate_slopes,
    rebates,
    surpluses,
    uncapped_surpluses,
)
from core.equilibrium.play import Move, Pace, Play, PlayOutcome
from core.equilibrium.response import best_bids
from core.numerics.arrays import Floats, Ints, stacked
from core.numerics.sequences import scattered
from core.progress import Monitor
from core.rivals.drawn import DrawnRivals

_ROUNDS_BETWEEN_DRAWS, _DRAWS_IN_PLAY, _BIDS_IN_PLAY = 4, 256, 256
# New slopes get this many times the share that the same rounds' answers get in the mixture.
_RENEWAL = 3.0


class _SimulationSize(NamedTuple):
    """How thoroughly regret is simulated."""

    draws: int
    bids: int
    """How many played bids a lone block has sampled. Several blocks have fewer each."""
    climbs: int
    is_wide: bool
    """Whether the search also starts far from the played bids."""
    polishes: bool = False


_IN_PLAY, _FINAL = _SimulationSize(512, 384, 1, False), _SimulationSize(4096, 1536, 3, True)
# Polishing finds a tenth more regret with large bidders, which matters only near the limit.
_POLISHED_FROM = 0.003


class _PlayedBids:
    """All that a block has played. The average's law needs whole bids, and not only their steps."""

    def __init__(self, bids: Ints) -> None:
        self._bids = bids[None].astype(np.int16)
        self.weights, self.recent, self.last = np.ones(1), np.ones(1), bids

    def add(self, bids: Ints, share: float, recency: float) -> None:
        if len(self.weights) == len(self._bids):
            self._bids = np.concatenate([self._bids, np.empty_like(self._bids)])
        self._bids[len(self.weights)] = self.last = bids
        self.weights = np.append(self.weights * (1 - share), share)
        self.recent = np.append(self.recent * (1 - recency), recency)

    def sample(self, weights: Floats, count: int, random: np.random.Generator) -> Ints:
        """About `count` bids by turn and type, spread evenly over each type's mixture."""
        types = np.arange(self._bids.shape[1])
        turns = -(-count // len(types))
        even = (np.arange(turns)[:, None] + scattered(types, start=random.random())) / turns
        rounds = np.searchsorted(np.cumsum(weights)[:-1], even)
        return np.asarray(self._bids[rounds, types], dtype=np.int64)


class CappedPlay(Play):
    """Play in which each type adds its slopes of the rebate to pay-as-bid's exact terms.

    All draws are seeded by the round alone.
    """

    def __init__(
        self, board: Board, first_bids: Ints, monitor: Monitor, moves: list[Move] | None = None
    ) -> None:
        super().__init__(board, first_bids, monitor, moves)
        pairs = zip(first_bids, self._game.blocks, strict=True)
        self._histories = [_PlayedBids(bids[: len(block.reach)]) for bids, block in pairs]
        self._slopes: Floats | None = None
        """The rebate's slopes, by block, price, knot and type."""

    def advance(self, paces: Sequence[Pace]) -> None:
        while paces:
            if self._turn % _ROUNDS_BETWEEN_DRAWS == 0:
                self._renew_slopes(paces[0])
            count = _ROUNDS_BETWEEN_DRAWS - self._turn % _ROUNDS_BETWEEN_DRAWS
            assert self._slopes is not None
            self._play(paces[:count], self._slopes, is_recorded=True)
            paces = paces[count:]

    def checked(self) -> tuple[PlayOutcome, Callable[[], PlayOutcome]]:
        # Play stops when a check goes well, partly by luck, so the last word has draws of its own.
        terms = self.outcome(), [each.weights for each in self._histories], self._turn
        outcome = self._simulated(*terms, _IN_PLAY)
        size = _FINAL._replace(polishes=outcome.regret > _POLISHED_FROM)
        return outcome, partial(self._simulated, *terms, size)

    def _record(self, place: int, bids: Ints, share: float, recency: float) -> None:
        super()._record(place, bids, share, recency)
        self._histories[place].add(bids, share, recency)

    def _renew_slopes(self, pace: Pace) -> None:
        random, ahead = np.random.default_rng([0, self._turn]), pace.foresight
        foreseen = [(1 - ahead) * each.weights + ahead * each.recent for each in self._histories]
        crowd = self._crowd(foreseen, _BIDS_IN_PLAY, random)[0]
        rivals = crowd.rivals(_DRAWS_IN_PLAY, random)
        by_block = [
            rebate_slopes(own, block.knots, history.last)
            for own, block, history in zip(rivals, self._game.blocks, self._histories, strict=True)
        ]
        kept = (1 - pace.mixing) ** (_RENEWAL * _ROUNDS_BETWEEN_DRAWS)
        _, types, prices = self._bids_shape
        new = stacked(by_block, prices, self.board.choices.knots.shape[1], types)
        self._slopes = new if self._slopes is None else new + kept * (self._slopes - new)

    def _crowd(
        self, weights: Sequence[Floats], count: int, random: np.random.Generator
    ) -> tuple[Crowd, list[Ints]]:
        """A crowd sampled from the played bids, and each block's sample by turn and type."""
        game, levels = self._game, self.board.levels
        count = round(count / len(game.blocks) ** 0.5)
        played = [h.sample(w, count, random) for h, w in zip(self._histories, weights, strict=True)]
        samples = []
        for block, own in zip(game.blocks, played, strict=True):
            bids, chances = np.vstack(list(own)), np.tile(block.chances, len(own)) / len(own)
            likelihoods = game.likelihoods(block)
            samples.append(SampledBids(block.stratum, block.knots, bids, chances, likelihoods))
        return Crowd(game, levels, samples), played

    def _simulated(
        self, uncapped: PlayOutcome, weights: Sequence[Floats], turn: int, size: _SimulationSize
    ) -> PlayOutcome:
        """The outcome under the cap, from what the same bids bring under pay-as-bid."""
        game, board = self._game, self.board
        random = np.random.default_rng([2] if size is _IN_PLAY else [1, turn])
        crowd, played = self._crowd(weights, size.bids, random)
        by_block, got, missed = uncapped.by_block.copy(), 0.0, 0.0
        feared = actual = crowd.rivals(size.draws, random)
        if game.has_supply_fear:
            actual = crowd.rivals(size.draws, random, as_feared=False)
        odds = board.odds(board.new_steps(uncapped.steps))
        for place, (block, bids) in enumerate(zip(game.blocks, played, strict=True)):
            self._monitor.check()
            [terms] = board.terms(odds, [place])
            counts, rivals = game.attendance(block.stratum) * block.chances, feared[place]
            saved = rebates(rivals, block.knots, bids)
            surplus = uncapped_surpluses(terms, block, bids) + saved
            nearest = bids[surplus.argmax(axis=0), np.arange(bids.shape[1])]
            best = np.maximum(surplus.max(axis=0), self._best(place, rivals, terms, nearest, size))
            got += float(counts @ surplus.mean(axis=0))
            missed += float(counts @ (best - surplus.mean(axis=0)))
            if actual is not feared:
                saved = rebates(actual[place], block.knots, bids)
            by_block[place, 2] -= counts @ saved.mean(axis=0)
        payment = uncapped.totals.payment + float(np.sum(by_block - uncapped.by_block))
        totals, regret = uncapped.totals._replace(payment=payment), self._regret(missed, got)
        rebate = uncapped.totals.price - totals.price
        return uncapped._replace(totals=totals, regret=regret, by_block=by_block, rebate=rebate)

    def _best(
        self, place: int, rivals: DrawnRivals, terms: Floats, bids: Ints, size: _SimulationSize
    ) -> Floats:
        """By type, the most surplus among the deviations that are found from these bids."""
        block, most = self._game.blocks[place], self._game.most_steps
        starts = [bids]
        if size.is_wide:
            # A bid with nothing above the average feels no cost in raising it, and so goes high.
            own = block.loadings, block.reach, most, block.step_cost
            starts += [0 * bids, best_bids(terms, *own)[0]]
        found = [climbed_bids(rivals, terms, block, most, each, size.climbs) for each in starts]
        if size.polishes:
            met = np.concatenate([bids[None], *found])
            found = [polished_bids(rivals, terms, block, most, met)[None]]
        best: Floats = surpluses(rivals, terms, block, np.concatenate(found)).max(axis=0)
        return best
