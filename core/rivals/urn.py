"""Draws sets of rivals from given bids, and adds up their demand."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.rivals.beliefs import Field, View


class Urn(NamedTuple):
    """The bids from which rivals are drawn, with their steps bid by bid."""

    stratum: Ints
    first: Ints
    """Each bid's first step, and then the number of steps."""
    place: Floats
    """Each step's place among the descending levels: 1.5 is between the second and third.

    A claim on the supply stands at −1.
    """
    size: Floats

    def independent_picks(
        self, field: Field, chances: Floats, count: int, random: np.random.Generator
    ) -> Ints:
        """By seat and draw, a bid taken with replacement. A *seat* is one rival's place."""
        picks = [np.zeros((count, 0), dtype=np.int64)]
        for stratum, rivals in field:
            bids = np.flatnonzero(self.stratum == stratum)
            # As `random.choice` draws, without its slow checks.
            reached, drawn = chances[bids].cumsum(), random.random((count, rivals))
            picks.append(bids[np.searchsorted(reached / reached[-1], drawn, side="right")])
        return np.hstack(picks).T.copy()

    def even_picks(
        self, view: View, chances: Floats, count: int, random: np.random.Generator
    ) -> Ints:
        """By seat and draw, a bid, or −1 for staying away, which has the chance left over.

        Each seat goes evenly through the bids from weak to strong (a Latin hypercube), which takes
        out most of the noise. The order is the bids' own, so names do not matter.
        """
        owner = np.repeat(np.arange(len(self.stratum)), np.diff(self.first))
        reach = self.place.max(initial=0) + 1 - self.place
        keys = [np.bincount(owner, self.size * reach**n, len(self.stratum)) for n in (0, 2, 1)]
        order = np.lexsort((chances, *np.round(keys, 9)))
        fields, running = [dict(field) for field, _ in view], np.cumsum([c for _, c in view])
        even = (np.arange(count) + random.random()) / count
        field = np.minimum(np.searchsorted(running, even * running[-1]), len(fields) - 1)
        picks = np.full((max(sum(own.values()) for own in fields), count), -1)
        seated = np.zeros(count, dtype=np.int64)
        for stratum in sorted({each for own in fields for each, n in own.items() if n}):
            bids = np.append(-1, order[self.stratum[order] == stratum])
            edges = 1 - np.cumsum(chances[bids[:0:-1]])[::-1]
            come = np.array([own.get(stratum, 0) for own in fields])[field]
            # The draws that have a seat change only where a field's number runs out.
            for first, end in pairwise(np.unique([0, *np.unique(come)]).tolist()):
                draws, shifts = np.tile(np.flatnonzero(come > first), (end - first, 1)), []
                for own in draws:
                    random.shuffle(own)
                    shifts.append(random.random())
                _seat(bids, edges, draws, np.array(shifts), seated + first, picks)
            seated += come
        return picks

    def demand(self, picks: Ints, levels: int) -> Floats:
        """By row and draw: the claims on the supply, and then all demand down to each level."""
        taken = np.zeros((levels + 2, picks.shape[1]))
        _add_up(picks, self.first, self.place, self.size, taken)
        return taken[:-1]

    def room(self, picks: Ints, levels: int, top: float) -> Floats:
        """The residual supply, in the rows of `demand`. `top` is the supply before any claim."""
        return np.maximum(top - self.demand(picks, levels), 0)


@kernel
def _seat(bids: Ints, edges: Floats, draws: Ints, shifts: Floats, first: Ints, picks: Ints) -> None:
    """Give each seat's shuffled draws the bids in turn. `first` is each draw's first seat."""
    for seat in range(len(draws)):
        place = 0
        for turn, draw in enumerate(draws[seat]):
            while place < len(edges) and edges[place] < (turn + shifts[seat]) / draws.shape[1]:
                place += 1
            picks[first[draw] + seat, draw] = bids[place]


@kernel
def _add_up(picks: Ints, first: Ints, place: Floats, size: Floats, taken: Floats) -> None:
    for seat in picks:
        for draw, bid in enumerate(seat):
            for step in range(first[max(bid, 0)], first[bid + 1]):
                row = int(place[step] + 1)
                later = size[step] * (place[step] + 1 - row)
                taken[row, draw] += size[step] - later
                taken[row + 1, draw] += later
    for row in range(1, len(taken)):
        for draw in range(taken.shape[1]):
            taken[row, draw] += taken[row - 1, draw]
