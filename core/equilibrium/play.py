"""A game in progress: every type's mixture of bids, and what they add up to."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Format
from core.equilibrium.game import Game
from core.equilibrium.response import Choices, Mixture, Odds, Outlook, best_bids
from core.equilibrium.vickrey import Totals
from core.rivals.beliefs import Rivals
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.resample import Resample

_CUTS = 4
_NODES = 511
# As multiples of the pace: the share of recent answers in what is foreseen, and that of a round in
# the recent answers. Larger shares overshoot.
_FORESIGHT, _RECENCY, _MOST_SHARE = 20, 10, 0.3
# Keeps bids sensible at prices that the stop-out hardly ever reaches. Regret leaves it out.
_TREMBLE = 1e-3


class Move(NamedTuple):
    block: int
    bids: Ints
    share: float
    """Of the block's mixture, when they joined it."""


class Standing(NamedTuple):
    totals: Totals
    regret: float
    """What best responses would gain, as a share of bidders' surplus."""
    reached: Floats
    """By price, the chance that the stop-out is at least that."""
    miscount: float
    """How far the bidders' expected awards miss what is sold, which tests the nodes of θ."""


class Play:
    def __init__(self, game: Game, format: Format, levels: Ints, parts: int) -> None:
        self._game, self.levels = game, levels
        self.prices = game.scale.signed_price(levels) - game.origin
        kinds: dict[tuple[int, float], list[int]] = defaultdict(list)
        for place, block in enumerate(game.blocks):
            kinds[block.stratum, block.knots[1]].append(place)
        self._kinds = list(kinds.values())
        """The places of the blocks that have the same choices and the same rivals."""
        firsts, steps = [game.blocks[own[0]] for own in self._kinds], []
        for block in firsts:
            ends = block.knots[np.array(np.tril_indices(len(block.knots), -1))]
            end, start = np.repeat(ends, len(levels), axis=1)
            steps.append((block.stratum, np.tile(levels, ends.shape[1]), start, end))
        pool = game.pool(steps)
        views, requests = tuple(map(game.view, game.strata)), Requests(pool)
        rivals = Rivals(pool, views, game.scale, game.floor)
        self._outlooks = [
            Outlook(
                rivals,
                game.strata.index(block.stratum),
                Choices(
                    format=format, levels=levels, knots=block.knots, origin=game.origin, cuts=_CUTS
                ),
                parts,
                requests,
            )
            for block in firsts
        ]
        self._layout = requests.layout()
        if self._layout.lattice.columns > 2 * _NODES:
            self._layout = requests.layout(_NODES)
        requests = Requests(pool)
        self._overall = (
            requests.add([game.everyone], 0, [levels[0] + 1, *levels], ALL_TIED),
            requests.layout(),
        )
        self._mixtures: list[Mixture] = []
        self._recent: list[Floats] = []
        self._turn = 0

    def start(self, shading: float, anchor: float) -> None:
        """Each unit is bid so far of the way from its value to a price, if it is worth that."""
        self._mixtures, self._turn = [], 0
        for block in self._game.blocks:
            offers = block.values - shading * np.maximum(block.values - anchor, 0)
            is_wanted = np.arange(len(offers))[:, None] < block.reach
            bids = np.sum((offers[:, :, None] >= self.prices) & is_wanted[:, :, None], axis=0)
            self._mixtures.append(Mixture(block.values, len(self.levels)))
            self._mixtures[-1].blend(_within_steps(bids, self._game.most_steps), block.chances, 1)
        self._recent = [mixture.steps.copy() for mixture in self._mixtures]

    def advance(self, pace: float) -> list[Move]:
        """One block of each kind mixes in its best answers.

        They answer the mixture as it will be once recent answers make up more of it, which
        damps the cycles of plain fictitious play (Shamma and Arslan, 2005).
        """
        foresight, recent = (min(each * pace, _MOST_SHARE) for each in (_FORESIGHT, _RECENCY))
        table, moves = Resample(self._layout, self._chances(foresight)).table, []
        for own, outlook in zip(self._kinds, self._outlooks, strict=True):
            place, share = own[self._turn % len(own)], 1 - (1 - pace) ** len(own)
            bids, _ = self._answer(place, outlook.odds(table, _TREMBLE))
            steps = self._mixtures[place].blend(bids, self._game.blocks[place].chances, share)
            self._recent[place] += (1 - (1 - recent) ** len(own)) * (steps - self._recent[place])
            moves.append(Move(place, bids, share))
        self._turn += 1
        return moves

    def standing(self) -> Standing:
        game, chances = self._game, self._chances(0.0)
        table = Resample(self._layout, chances).table
        sums, best = np.zeros(3), 0.0
        for own, outlook in zip(self._kinds, self._outlooks, strict=True):
            odds = outlook.odds(table)
            for place in own:
                block = game.blocks[place]
                count = game.attendance(block.stratum)
                sums += count * self._mixtures[place].outcome(odds)
                best += count * float(np.sum(self._answer(place, odds)[1] * block.chances))
        rows, layout = self._overall
        overall = Resample(layout, chances).table
        short = overall.chance(rows[1:], np.zeros(len(rows) - 1), strict=True)
        offered, unsold = overall.awards_beyond(rows[None, [0, -1]], np.zeros((1, 1))).ravel()
        awarded, worth, payment = sums.tolist()
        # With no surplus to be had, a millionth of a tick is nothing.
        least = 1e-6 * game.scale.tick_size(game.floor)
        regret = max(best - (worth - payment), 0) / max(worth - payment, least)
        totals = Totals(float(offered - unsold), worth, payment)
        return Standing(totals, regret, 1 - short[0], abs(totals.sold - awarded))

    def _chances(self, foresight: float) -> Floats:
        """Of every possible step."""
        blocks = [
            (1 - foresight) * mixture.steps + foresight * recent
            for mixture, recent in zip(self._mixtures, self._recent, strict=True)
        ]
        steps = (np.ravel(sum(blocks[place] for place in own)) for own in self._kinds)
        return np.concatenate([*steps, self._game.claim_chances])[None]

    def _answer(self, place: int, odds: Odds) -> tuple[Ints, Floats]:
        block = self._game.blocks[place]
        return best_bids(odds, block.values, block.reach, self._game.most_steps)


def _within_steps(bids: Ints, most: int | None) -> Ints:
    """Where a bid has too many steps, some join the next one down."""
    for bid in bids if most else ():
        steps = np.flatnonzero(np.diff(bid, prepend=0))
        if most and len(steps) > most:
            kept = steps[np.arange(1, most + 1) * len(steps) // most - 1]
            bid[:] = np.maximum.accumulate(np.where(np.isin(np.arange(len(bid)), kept), bid, 0))
    return bids
