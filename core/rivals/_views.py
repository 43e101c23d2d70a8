"""The fields of rivals that a bidder thinks possible."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.auction import Auction
from core.numerics.arrays import Floats, Ints
from core.rivals.beliefs import Field, View
from core.settings.base import BaseSettings

_NEGLIGIBLE = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Census:
    """How many bidders of each group came to each pooled auction, and the views that follow."""

    settings: BaseSettings
    counts: Ints
    """The number of bidders by auction and group, absent ones included."""
    shock_strata: tuple[int, ...]
    _fields: dict[object, dict[int, Field | None]] = dataclasses.field(default_factory=dict)

    @property
    def is_affiliated(self) -> bool:
        return self.settings.affiliation == "affiliated"

    def view(self, own: int, group: int | None, weights: Floats) -> View:
        """The view of a group's bidder in auction `own`, or with no group that of an onlooker.

        `weights` say how likely each auction's field is, or each auction's bids if values are
        affiliated.
        """
        is_random = self.settings.participation == "random"
        others = np.flatnonzero(weights).tolist() if is_random or self.is_affiliated else [own]
        key = None if is_random else self.counts[own].tobytes(), group
        fields, chances = self._fields.setdefault(key, {}), defaultdict[Field, float](float)
        for other, weight in zip(others, weights[others].tolist(), strict=True):
            place = other if is_random or self.is_affiliated else 0
            if place not in fields:
                fields[place] = self._field(other if is_random else own, other, group)
            if (field := fields[place]) is not None:
                chances[field] += weight
        least = _NEGLIGIBLE * max(chances.values())
        kept = {field: each for field, each in chances.items() if each > least}
        total = sum(kept.values())
        return tuple((field, each / total) for field, each in sorted(kept.items()))

    def _field(self, attended: int, source: int, group: int | None) -> Field | None:
        """The rivals at the `attended` auction. With affiliated values, they bid as in `source`."""
        counts = self.counts[attended].copy()
        if group is not None:
            counts[group] -= 1
        if counts.min() < 0 or (self.is_affiliated and np.any((counts > 0) > self.counts[source])):
            return None
        first = source * len(counts) * self.is_affiliated
        drawn = [(first + place, count) for place, count in enumerate(counts.tolist()) if count]
        return *drawn, *((stratum, 1) for stratum in self.shock_strata)


def bid_summaries(auctions: Sequence[Auction], bases: Floats) -> list[Floats]:
    """By auction and competitor: the bid's mean level and its size, each in bandwidths."""
    summaries = []
    for auction, base in zip(auctions, bases, strict=True):
        size = np.bincount(auction.owner, auction.lots)[auction.competitors]
        total = np.bincount(auction.owner, auction.lots * auction.level.astype(np.float64))
        summaries.append(np.column_stack([total[auction.competitors] / size, size / base]))
    every = np.concatenate(summaries)
    # Silverman's rule in two dimensions, with a spread that wild bids cannot inflate.
    quartiles = np.ptp(np.quantile(every, [0.25, 0.75], axis=0), axis=0) / 1.349
    spread = np.where(quartiles > 0, np.minimum(quartiles, every.std(axis=0)), every.std(axis=0))
    bandwidth = np.where(spread > 0, spread * len(every) ** (-1 / 6), np.inf)
    return [summary / bandwidth for summary in summaries]


def nearness(own: Floats, summaries: Floats, auction: Ints, auctions: int) -> Floats:
    """By auction, a normal kernel around the `own` bid's summary, summed over its bids."""
    across, along = summaries[:, 0] - own[0], summaries[:, 1] - own[1]
    return np.asarray(np.bincount(auction, np.exp(-0.5 * (across**2 + along**2)), auctions))
