"""A game on a grid of prices: every step that may be bid, and what it brings against the rest."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Format
from core.equilibrium.game import Game
from core.equilibrium.outlook import LEAST_TREMBLE, Blur, Choices, Outlook
from core.equilibrium.response import Odds
from core.rivals.beliefs import Rivals
from core.rivals.layout import ALL_TIED, Layout, Requests
from core.rivals.resample import Resample
from core.rivals.table import DemandTable

USUAL_PARTS = 4
# Nodes of the lattice of quantities for each part of θ.
_NODES_BY_PART, _USUAL_BIDDERS = 31.75, 32


class Board:
    """Blocks of one *kind* have the same choices and the same rivals.

    How everyone bids is told by `steps`: for each kind, by span and price, the chance that a
    bidder of its stratum has that step.
    """

    def __init__(self, game: Game, format: Format, levels: Ints, parts: int) -> None:
        self.game, self.levels = game, levels
        self.prices = game.scale.signed_price(levels) - game.origin
        kinds: dict[tuple[int, float, int], list[int]] = defaultdict(list)
        for place, block in enumerate(game.blocks):
            kinds[block.stratum, block.knots[1], len(block.knots)].append(place)
        self.kinds = list(kinds.values())
        """The places of each kind's blocks."""
        firsts, steps = [game.blocks[own[0]] for own in self.kinds], []
        for block in firsts:
            ends = block.knots[np.array(np.tril_indices(len(block.knots), -1))]
            end, start = np.repeat(ends, len(levels), axis=1)
            steps.append((block.stratum, np.tile(levels, ends.shape[1]), start, end))
        self._pool, self._nodes = game.pool(steps), _nodes(game, parts)
        rivals = Rivals(self._pool, tuple(map(game.view, game.strata)), game.scale, game.floor)
        requests = Requests(self._pool)
        self._half_lot = _half_lot(game)
        self._outlooks = []
        for block in firsts:
            choices = Choices(
                format=format,
                levels=levels,
                knots=block.knots,
                origin=game.origin,
                cuts=max(parts // USUAL_PARTS, 1),
                half_lot=self._half_lot,
            )
            view = game.strata.index(block.stratum)
            self._outlooks.append(Outlook(rivals, view, choices, parts, requests))
        self._layout = requests.layout(self._nodes)
        self._blur = Blur(levels, parts, game.level_doubt) if game.level_doubt else None

    def expected(self, steps: Sequence[Floats], tremble: float = LEAST_TREMBLE) -> list[Odds]:
        """By kind, as bidders see it."""
        table = self._table(self._layout, steps, as_feared=True)
        return [outlook.odds(table, tremble, self._blur) for outlook in self._outlooks]

    def actual(self, steps: Sequence[Floats]) -> list[Odds]:
        """By kind, without the doubts that bidders have."""
        table = self._table(self._layout, steps, as_feared=False)
        return [outlook.odds(table, 0.0) for outlook in self._outlooks]

    def cleared(self, steps: Sequence[Floats]) -> tuple[float, float]:
        """What is expected to be sold, and the expected stop-out."""
        rows, layout = self._overall
        table = self._table(layout, steps, as_feared=False)
        offered, unsold = table.awards_beyond(rows[None, [0, -1]], np.zeros((1, 1))).ravel()
        reached = np.append(self._reached(table)[:-1], 1)
        return float(offered - unsold), float(np.diff(reached, prepend=0) @ self.prices)

    def reached(self, steps: Sequence[Floats]) -> Floats:
        """By price, the chance that the stop-out is at least that, as bidders see it."""
        reached = self._reached(self._table(self._overall[1], steps, as_feared=True))
        if self._blur is not None:
            reached[:-1] = reached[:-1] @ self._blur.of_levels[:, :-1]
        return reached

    def _reached(self, table: DemandTable) -> Floats:
        rows = self._overall[0][1:]
        reached: Floats = 1 - table.chance(rows, np.full(len(rows), self._half_lot), strict=True)[0]
        return reached

    @cached_property
    def _overall(self) -> tuple[Ints, Layout]:
        requests, levels = Requests(self._pool), [self.levels[0] + 1, *self.levels]
        return requests.add([self.game.everyone], 0, levels, ALL_TIED), requests.layout(self._nodes)

    def _table(self, layout: Layout, steps: Sequence[Floats], *, as_feared: bool) -> DemandTable:
        claims = self.game.claim_chances(as_feared=as_feared)
        return Resample(layout, np.concatenate([*map(np.ravel, steps), claims])[None]).table


def _half_lot(game: Game) -> float:
    """From the supply down to midway between the whole lots that fall short of it, and the next."""
    lot = float(game.lot)
    return game.top - (math.ceil(game.top / lot - 1e-9) - 0.5) * lot if game.is_whole else 0.0


def _nodes(game: Game, parts: int) -> int | None:
    """A small game is tabulated exactly. Otherwise whole lots lie on nodes, if they are few."""
    # Each bidder's split adds a little to the variance of demand, so a crowd needs finer nodes.
    crowd = max(sum(map(game.attendance, game.strata)) / _USUAL_BIDDERS, 1) ** 0.5
    wanted: int = math.floor(_NODES_BY_PART * max(parts, USUAL_PARTS) * crowd)
    lots = max(round(game.top / float(game.lot)), 1)
    if not game.is_whole or lots > 1.5 * wanted:
        return wanted
    return None if lots * parts <= wanted else lots * max(wanted // lots, 1)
