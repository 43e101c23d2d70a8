"""A game on a grid of prices: every step that may be bid, and what it brings against the rest."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import partial

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Format
from core.equilibrium.demand import Demand, Multiplier
from core.equilibrium.game import Block, Game, States
from core.equilibrium.grid import USUAL_PARTS, mean_stop_out
from core.equilibrium.outlook import LEAST_TREMBLE, Choices, OddsMaker
from core.equilibrium.response import Odds
from core.jit import kernel
from core.rivals.layout import Lattice

# Nodes of the lattice of quantities for each part of θ.
_NODES_BY_PART, _USUAL_BIDDERS = 31.75, 32


class Board:
    """Blocks of one *kind* have the same choices, rivals and signal.

    How everyone bids is told by `steps`: for each kind, by span and price, the chance that a
    bidder of its stratum has that step.
    """

    def __init__(self, game: Game, format: Format, levels: Ints, parts: int) -> None:
        self.game, self.levels = game, levels
        self.prices = game.scale.signed_price(levels) - game.origin
        self.kinds = kinds_of(game)
        """The places of each kind's blocks."""
        firsts = [game.blocks[own[0]] for own in self.kinds]
        self._alike = _places_by(map(_choices_key, firsts))
        """The kinds that differ only in their signal, and so face the same demand in each state."""
        self._beliefs = [np.array([firsts[kind].beliefs for kind in own]) for own in self._alike]
        own = [(firsts[kinds[0]].stratum, firsts[kinds[0]].knots) for kinds in self._alike]
        lattice, views = _lattice(game, parts), list(map(game.view, game.strata))
        self._rivals = Demand(game, own, views, lattice, len(levels), parts)
        self._everyone = Demand(game, own, [game.everyone], lattice, len(levels), 1)
        self._unsold = self._everyone.awards_beyond(np.zeros(1))[0]
        self._short = self._everyone.chances_short(np.array([_half_lot(game)]))[0]
        cuts = max(parts // USUAL_PARTS, 1)
        choices = partial(Choices, format=format, levels=levels, origin=game.origin, cuts=cuts)
        self._readers = [
            _Reader(game, stratum, self._rivals, choices(knots=knots), parts)
            for stratum, knots in own
        ]

    def expected(self, steps: Sequence[Floats], tremble: float = LEAST_TREMBLE) -> list[Odds]:
        """By kind, as bidders see it."""
        return self._odds(steps, tremble, as_feared=True)

    def actual(self, steps: Sequence[Floats]) -> list[Odds]:
        """By kind, with the supplies that do come."""
        return self._odds(steps, 0.0, as_feared=False)

    def cleared(self, steps: Sequence[Floats]) -> tuple[float, float]:
        """What is expected to be sold, and the expected stop-out."""
        found = []
        for own in self._by_state(steps):
            [spectrum] = self._everyone.spectra(own, as_feared=False)
            offered, unsold = self._unsold @ spectrum[:, [0, -1]]
            found.append((offered - unsold, mean_stop_out(self.prices, self._reached(spectrum))))
        sold, stop_out = (self.game.states.chances @ np.array(found)).tolist()
        return sold, stop_out

    def reached(self, steps: Sequence[Floats]) -> Floats:
        """By state and price, the chance that the stop-out is at least that, as bidders see it."""
        spectra = (self._everyone.spectra(own, as_feared=True)[0] for own in self._by_state(steps))
        return np.array(list(map(self._reached, spectra)))

    def _reached(self, spectrum: Floats) -> Floats:
        reached: Floats = np.clip(1 - self._short @ spectrum[:, 1:], 0, 1)
        return reached

    def _by_state(self, steps: Sequence[Floats]) -> Iterable[Sequence[Floats]]:
        """In each state, the steps of all signals together, each as often as it is seen there."""
        chances = self.game.states.chances
        if len(chances) == 1:
            return [steps]
        mixed = [
            _weighted_sums((beliefs / chances).T, np.array([steps[kind] for kind in own]))
            for own, beliefs in zip(self._alike, self._beliefs, strict=True)
        ]
        return zip(*mixed, strict=True)

    def _odds(self, steps: Sequence[Floats], tremble: float, *, as_feared: bool) -> list[Odds]:
        spectra = (self._rivals.spectra(own, as_feared=as_feared) for own in self._by_state(steps))
        by_state = [[reader.odds(own, tremble) for reader in self._readers] for own in spectra]
        if len(by_state) == 1:
            return by_state[0]
        found: dict[int, Odds] = {}
        for place, (kinds, beliefs) in enumerate(zip(self._alike, self._beliefs, strict=True)):
            own = [each[place] for each in by_state]
            found.update(zip(kinds, _believed(own, beliefs, self.game.states), strict=True))
        return [found[kind] for kind in range(len(self.kinds))]


def kinds_of(game: Game) -> list[list[int]]:
    """The places of each kind's blocks, in the order in which a board has the kinds."""
    return _places_by((_choices_key(block), block.beliefs.tobytes()) for block in game.blocks)


def _choices_key(block: Block) -> Hashable:
    return block.stratum, block.knots[1], len(block.knots)


def _places_by(keys: Iterable[Hashable]) -> list[list[int]]:
    places = defaultdict(list)
    for place, key in enumerate(keys):
        places[key].append(place)
    return list(places.values())


def _believed(by_state: Sequence[Odds], beliefs: Floats, states: States) -> list[Odds]:
    """By signal, from the odds in each state."""
    won, first = np.array([each.won for each in by_state]), by_state[0]
    # (3): W_s = Σ_k Pr(k | s) G_k, and C_s = Σ_k Pr(k | s) c_k G_k
    expected = _weighted_sums(beliefs, won)
    rebates = _weighted_sums(beliefs, np.array([each.rebate for each in by_state]))
    common = [first.common] * len(beliefs)
    if states.common_values.any():
        common = list(_weighted_sums(beliefs * states.common_values, won))
    return [
        Odds(own, first.points, first.prices, rebate, value)
        for own, rebate, value in zip(expected, rebates, common, strict=True)
    ]


def _weighted_sums(weights: Floats, arrays: Floats) -> Floats:
    """A matrix product along the first axis. BLAS would start threads that hinder ours."""
    sums = np.zeros((len(weights), *arrays.shape[1:]))
    flat = arrays.reshape(len(arrays), -1), sums.reshape(len(sums), -1)
    _add_weighted(np.ascontiguousarray(weights), *flat)
    return sums


@kernel
def _add_weighted(weights: Floats, rows: Floats, sums: Floats) -> None:
    for target in range(len(sums)):
        for source in range(len(rows)):
            weight = weights[target, source]
            for i in range(rows.shape[1]):
                sums[target, i] += weight * rows[source, i]


class _Reader:
    """Reads the odds in one state from the spectra of rivals' demand, for bids on some knots."""

    def __init__(
        self, game: Game, stratum: int, demand: Demand, choices: Choices, parts: int
    ) -> None:
        self._view, count = game.strata.index(stratum), len(choices.levels)
        self._maker = maker = OddsMaker(choices, parts, game.scale, game.floor)
        self._won = Multiplier(-np.diff(demand.awards_beyond(maker.points), axis=0), demand.cells)
        self._short = Multiplier(demand.chances_short(choices.knots + _half_lot(game)), count)
        cells = np.arange(demand.cells).reshape(parts, -1)
        # With none of a level's ties, demand is as with all of the level above.
        self._cells = np.append(cells[-1, :-1], cells[:, 1:])

    def odds(self, spectra: Floats, tremble: float) -> Odds:
        spectrum, maker, saved = spectra[self._view], self._maker, None
        if maker.rebate_weight:
            short = self._short(spectrum[:, -len(maker.gaps) :])
            saved = short * (maker.rebate_weight * maker.gaps)
        return maker.odds(self._won(spectrum).take(self._cells, axis=1), saved, tremble)


def _half_lot(game: Game) -> float:
    """From the supply down to midway between the whole lots that fall short of it, and the next.

    A lattice that splits demand blurs "less than the supply" into that.
    """
    lot = float(game.lot)
    return game.top - (math.ceil(game.top / lot - 1e-9) - 0.5) * lot if game.is_whole else 0.0


def _lattice(game: Game, parts: int) -> Lattice:
    """A small game is tabulated exactly. Otherwise whole lots lie on nodes, if they are few."""
    # Each bidder's split adds a little to the variance of demand, so a crowd needs finer nodes.
    crowd = max(sum(map(game.attendance, game.strata)) / _USUAL_BIDDERS, 1) ** 0.5
    nodes: int = math.floor(_NODES_BY_PART * max(parts, USUAL_PARTS) * crowd)
    lots = max(round(game.top / float(game.lot)), 1)
    if game.is_whole and lots * parts <= nodes:
        exact = float(parts / game.lot)
        return Lattice(exact, math.floor(exact * game.top + 1e-9) + 1, exact=True)
    if game.is_whole and lots <= 1.5 * nodes:
        nodes = lots * max(nodes // lots, 1)
    return Lattice(nodes / game.top, nodes + 1, exact=False)
