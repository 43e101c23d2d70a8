"""Where the stop-out might have fallen."""

from dataclasses import dataclass

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.rivals._simulation import draw_demands
from core.rivals.beliefs import Beliefs
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.pool import seeded
from core.rivals.table import DemandTable

_MOST_LEVELS = 512
# Where bidders have many views, fewer levels keep the table to about this many rows.
_MOST_ROWS = 8192
_SAMPLE_CURVES = 12
_BUT_FOR_ROUNDING = 1 - 1e-8


@dataclass(frozen=True, eq=False, kw_only=True)
class StopOutLaw:
    """The stop-out's chance at each ascending level. The first, the floor, has undersubscription.

    Where a pool has very many levels, each one kept stands for those up to the next.
    """

    levels: Floats
    overall: Floats
    """The chances when every bid is drawn from the pool."""
    given_bid: Floats
    """The chances by bidder and level, when its own bid is held and its rivals are drawn."""

    @property
    def deviation(self) -> float:
        """The standard deviation of the overall law, in ticks."""
        centred = self.levels - np.sum(self.overall * self.levels)
        return float(np.sqrt(np.sum(self.overall * centred**2)))

    def lowest_likely(self, least_chance: float) -> Floats:
        """By bidder, the level below which the stop-out falls with less than this chance."""
        reached = self.given_bid.cumsum(axis=1) >= min(least_chance, 0.5) * _BUT_FOR_ROUNDING
        lowest: Floats = self.levels[reached.argmax(axis=1)]
        return lowest

    def mean_between(self, bidder: Ints, lower: Floats, upper: Ints, least_chance: float) -> Floats:
        """The expected level, given the bidder's bid and that lower < stop-out ≤ upper."""
        first, end = (np.searchsorted(self.levels, each, side="right") for each in (lower, upper))
        above_floor = self.levels - self.levels[0]
        terms = np.array([self.given_bid, self.given_bid * above_floor])
        running = np.pad(terms.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
        chance, moment = running[:, bidder, end] - running[:, bidder, first]
        mean: Floats = self.levels[0] + moment / np.where(chance < least_chance, np.nan, chance)
        return mean


class StopOuts:
    """Reads the stop-out's law from Pr(stop-out < p) = Pr(rivals' + own demand at p < supply)."""

    def __init__(self, beliefs: Beliefs, requests: Requests) -> None:
        self._beliefs = beliefs
        levels = beliefs.pool.levels[beliefs.pool.levels > beliefs.floor]
        most = min(_MOST_LEVELS, max(_MOST_ROWS // len(beliefs.views), 64))
        if len(levels) > most:
            levels = levels[np.linspace(0, len(levels) - 1, most).astype(np.int64)]
        self._levels = levels
        views = (*beliefs.views, beliefs.everyone)
        self._own, up_to = _demand_shares(beliefs, levels), np.zeros((len(views), len(levels)))
        np.maximum.at(up_to, beliefs.view_of, self._own)
        self._rows = requests.add(views, np.arange(len(views))[:, None], levels, ALL_TIED, up_to)

    def law(self, table: DemandTable) -> StopOutLaw:
        below = table.chance(self._rows[self._beliefs.view_of], self._own, strict=True)
        overall = table.chance(self._rows[-1], np.zeros(len(self._levels)), strict=True)
        return StopOutLaw(
            levels=np.concatenate([[self._beliefs.floor], self._levels]),
            overall=_masses(overall[0]),
            given_bid=_masses(below[0]),
        )


def residual_supplies(beliefs: Beliefs, levels: Floats, seed: int) -> Floats:
    """By view, draw and level: the lots that a drawn set of rivals leaves at that level."""
    pool, requests = beliefs.pool, Requests(beliefs.pool)
    views = np.arange(len(beliefs.views))
    asked = requests.add(beliefs.views, views[:, None], np.ceil(levels), ALL_TIED)
    layout, generator = requests.layout(), seeded([beliefs.auction.name], seed)
    curves, chance = [], pool.chances()[0]
    for view in views.tolist():
        drawn = draw_demands(layout, view, chance, _SAMPLE_CURVES, generator)
        rows = np.flatnonzero(layout.view == view)
        place = np.searchsorted(rows, layout.row_of_request[asked[view]])
        curves.append(np.hstack(list(drawn))[place].T / layout.lattice.nodes_per_supply)
    left: Floats = (pool.top - np.array(curves)) * beliefs.base
    return left


def _demand_shares(beliefs: Beliefs, levels: Ints) -> Floats:
    """Each bidder's demand at each level, as a share of supply."""
    auction = beliefs.auction
    lots = np.zeros((len(auction.bidders), len(levels) + 1), dtype=np.int64)
    levels_reached = np.searchsorted(levels, auction.level, side="right")
    np.add.at(lots, (auction.owner, levels_reached), auction.lots)
    demand: Ints = lots[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1:]
    return demand / beliefs.base


def _masses(below: Floats) -> Floats:
    return np.diff(np.maximum.accumulate(below, axis=-1), axis=-1, prepend=0.0, append=1.0)
