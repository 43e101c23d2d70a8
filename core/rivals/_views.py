"""The fields of rivals that a bidder thinks possible."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Auction
from core.rivals.beliefs import Field, View
from core.settings import BaseSettings

_NEGLIGIBLE = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Census:
    """The bidders of a block of pooled auctions."""

    settings: BaseSettings
    counts: Ints
    """By auction and group, absent bidders included."""
    shock_strata: tuple[int, ...]

    @property
    def is_affiliated(self) -> bool:
        return self.settings.affiliation == "affiliated"

    def view(self, own: int, group: int | None, weights: Floats) -> View:
        """For a bidder of a group in auction `own`, or with no group for an onlooker.

        `weights` say how likely each auction's field is, or each auction's bids if values are
        affiliated.
        """
        is_random = self.settings.participation == "random"
        chances: dict[Field, float] = defaultdict(float)
        for other in np.flatnonzero(weights).tolist() if is_random or self.is_affiliated else [own]:
            counts = self.counts[other if is_random else own].copy()
            if group is not None:
                counts[group] -= 1
            if counts.min() < 0 or (
                self.is_affiliated and np.any((counts > 0) > self.counts[other])
            ):
                continue
            first = other * len(counts) * self.is_affiliated
            drawn = [(first + place, count) for place, count in enumerate(counts.tolist()) if count]
            chances[(*drawn, *((stratum, 1) for stratum in self.shock_strata))] += float(
                weights[other]
            )
        largest = max(chances.values())
        kept = {field: each for field, each in chances.items() if each > _NEGLIGIBLE * largest}
        return tuple((field, each / sum(kept.values())) for field, each in sorted(kept.items()))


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


def nearness(own: Floats, summaries: Sequence[Floats], alike: Sequence[Ints]) -> Floats:
    """By auction, the normal kernel summed over those of its bids that are of one's own group."""
    return np.array(
        [
            np.exp(-0.5 * np.sum((summary[bids] - own) ** 2, axis=1)).sum()
            for summary, bids in zip(summaries, alike, strict=True)
        ]
    )
