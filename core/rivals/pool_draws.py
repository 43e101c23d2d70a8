"""Whole sets of rivals drawn from a pool, for its point estimate or for a batch of replicates."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.rivals.beliefs import Rivals, View
from core.rivals.drawn import DrawnRivals
from core.rivals.pool import ALWAYS, Pool, seeded
from core.rivals.urn import Urn

_POINT_DRAWS = 8192
# A replicate's own noise widens the intervals a little, and biases nothing.
_REPLICATE_DRAWS = 512
_MOST_LEVELS = 256
_MOST_KEPT_ENTRIES = 2**24
# This keeps the random numbers apart from the bootstrap's.
_STREAM = 2**34


class Seeds(NamedTuple):
    """What fixes the random numbers of a batch's draws."""

    seed: int = 0
    replicates: Sequence[int] = ()
    """The replicates' numbers, from 1. The point estimate has none."""
    reweighs: bool = False
    """Whether replicates only weigh the point's draws anew.

    The jackknife needs that, since it would magnify the noise of fresh ones.
    """


class PoolDraws:
    """Draws rivals for all auctions that share a pool. `chances` are by replicate and bid."""

    def __init__(
        self, pool: Pool, chances: Floats, seeds: Seeds, check: Callable[[], None]
    ) -> None:
        self._pool, self._chances, self._seeds, self._check = pool, chances, seeds, check
        self._kept: dict[tuple[View, float, int], tuple[DrawnRivals, Floats]] = {}
        self._entries = 0

    def of(self, rivals: Rivals, view: int) -> Iterator[tuple[DrawnRivals, Floats]]:
        """Yield sets of draws, each with the draws' weights in the next one or more replicates."""
        levels = self._levels(rivals.floor)
        prices, urn = rivals.scale.signed_price(levels), None
        for place in range(1 if self._seeds.reweighs else len(self._chances)):
            self._check()
            key = rivals.views[view], rivals.floor, place
            if key in self._kept:
                yield self._kept[key][0].at(prices), self._kept[key][1]
                continue
            urn = urn or self._urn(levels)
            picks, weights = self._picks(urn, key[0], place)
            found = DrawnRivals(urn.room(picks, len(levels), self._pool.top), prices), weights
            self._entries += found[0].room.size
            if self._entries <= _MOST_KEPT_ENTRIES:
                self._kept[key] = found
            yield found

    def on(self, rivals: Rivals, view: int, levels: Ints, origin: float) -> DrawnRivals:
        """The point estimate's draws at these descending levels, with prices from `origin`."""
        urn = self._urn(levels.astype(np.float64))
        room = urn.room(self._picks(urn, rivals.views[view], 0)[0], len(levels), self._pool.top)
        return DrawnRivals(room, rivals.scale.signed_price(levels) - origin)

    def _picks(self, urn: Urn, view: View, place: int) -> tuple[Ints, Floats]:
        seed, replicates, reweighs = self._seeds
        number = replicates[place] if replicates and not reweighs else 0
        count = _REPLICATE_DRAWS if number else _POINT_DRAWS
        chances = self._pool.chances()[0] if reweighs else self._chances[place]
        picks = urn.even_picks(view, chances, count, seeded([], seed, number, _STREAM))
        if not reweighs:
            return picks, np.full((1, count), 1 / count)
        ratios = (np.append(own / chances, 1) for own in self._chances)
        weights = np.array([own[picks].prod(axis=0) for own in ratios])
        return picks, weights / weights.sum(axis=1, keepdims=True)

    def _levels(self, floor: float) -> Floats:
        """The pool's levels down to the floor. Of very many, evenly spaced ones are kept."""
        above = self._pool.levels[self._pool.levels > floor][::-1]
        return np.append(above[:: -(-len(above) // _MOST_LEVELS) or 1], float(floor))

    def _urn(self, levels: Floats) -> Urn:
        pool, (steps, first) = self._pool, self._pool.by_bid
        level = pool.level[steps]
        place = np.where(level == ALWAYS, -1, np.interp(-level, -levels, np.arange(len(levels))))
        size = np.where(level >= levels[-1], (pool.after - pool.before)[steps], 0)
        return Urn(pool.stratum, first, place, size)
