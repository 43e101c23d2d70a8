"""The observed bids from which rivals are drawn.

A *stratum* is a part of the pool from which a set number is drawn: a group of bidders, or the
possible shocks to the supply.
"""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel

ALWAYS = 2**62
"""The level of a claim on the supply that holds at any price."""
FEWEST_TO_REDRAW = 8
"""From so many auctions on, the bootstrap redraws whole ones."""


class PoolEntry(NamedTuple):
    """Some bids for a pool. A bid with no step stands for an absent bidder."""

    stratum: Ints
    """Each bid's stratum."""
    unit: Ints
    """A number for each bid that is the same in every pool of a study."""
    bid: Ints
    """Each step's bid. The next three fields are by step too."""
    level: Ints
    before: Floats
    after: Floats
    lot_share: Fraction | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Pool:
    """The steps of all pooled bids, from the best level down, in shares of supply."""

    names: tuple[str, ...]
    stratum: Ints
    unit: Ints
    weight: Floats
    bid: Ints
    level: Ints
    before: Floats
    """The bid's demand above the step's level."""
    after: Floats
    """The bid's demand at the step's level."""
    lot_share: Fraction | None
    """The largest share of supply that divides every step, if there is one."""
    top: float
    """The most supply there can be. A shortfall from it is drawn as one more rival."""
    strata: int
    cluster: Ints
    """Each bid's cluster. The bootstrap redraws clusters: single bids, or whole auctions."""
    urn: Ints
    """Each cluster's urn, ascending. An urn's clusters are redrawn among themselves.

    A part of a pool keeps all of these, and so shares its redraws.
    """

    @property
    def size(self) -> int:
        return len(self.stratum)

    @cached_property
    def levels(self) -> Ints:
        """The distinct levels that were bid, ascending."""
        return np.unique(self.level[self.level < ALWAYS])

    @cached_property
    def by_bid(self) -> tuple[Ints, Ints]:
        """The steps in the order of their bids, and where among them each bid starts."""
        steps = np.argsort(self.bid, kind="stable")
        return steps, np.searchsorted(self.bid[steps], np.arange(self.size + 1))

    def weighted(self, weight: Floats) -> "Pool":
        """The part of this pool that has any weight."""
        kept = np.flatnonzero(weight > 0)
        steps = weight[self.bid] > 0
        return replace(
            self,
            stratum=self.stratum[kept],
            unit=self.unit[kept],
            weight=weight[kept],
            bid=np.searchsorted(kept, self.bid[steps]),
            level=self.level[steps],
            before=self.before[steps],
            after=self.after[steps],
            cluster=self.cluster[kept],
        )

    def clustered(self, urn: Ints, key: Ints) -> "Pool":
        """The pool in which bids with the same urn and key are redrawn together."""
        distinct, cluster = np.unique(np.column_stack([urn, key]), axis=0, return_inverse=True)
        return replace(self, cluster=cluster.ravel(), urn=distinct[:, 0])

    def chances(self, counts: Floats | None = None) -> Floats:
        """For each row of counts, each bid's chance within its stratum. By default all count once.

        A stratum in which nothing is counted keeps its usual chances.
        """
        counts = np.ones((1, self.size)) if counts is None else counts
        return self._chances(counts, np.arange(self.size))

    def _chances(self, counts: Floats, counted_as: Ints) -> Floats:
        chances = np.empty((len(counts), self.size))
        _normalise(self.weight, self.stratum, counts, counted_as, np.empty(self.strata), chances)
        return chances

    def generator(self, seed: int, replicate: int) -> np.random.Generator:
        """Random numbers fixed by the seed, the pooled auctions and the replicate alone.

        Auctions that share a pool share its replicates, so sums over them keep the sampling
        error that they have in common.
        """
        return seeded(self.names, seed, replicate)

    def redraw(self, generators: Sequence[np.random.Generator]) -> Floats:
        """For each generator, the chances after a draw with replacement from each urn."""
        sizes = np.bincount(self.urn)
        first, size = (sizes.cumsum() - sizes)[self.urn], sizes[self.urn]
        picks = (first + generator.integers(size) for generator in generators)
        counts = [np.bincount(row, minlength=len(self.urn)) for row in picks]
        return self._chances(np.array(counts, dtype=np.float64), self.cluster)

    def leave_out(self, bids: Sequence[int]) -> Floats:
        """The chances without each of these bids in turn, as the jackknife needs them."""
        counts = np.ones((len(bids), self.size))
        counts[np.arange(len(bids)), bids] = 0
        return self.chances(counts)


@kernel
def _normalise(
    weight: Floats, stratum: Ints, counts: Floats, counted_as: Ints, totals: Floats, result: Floats
) -> None:
    for row in range(len(result)):
        for each in range(len(totals)):
            totals[each] = 0.0
        # Neighbours mostly share a stratum, and are added up in a register.
        current, total = 0, 0.0
        for bid in range(len(weight)):
            if stratum[bid] != current:
                totals[current], current, total = total, stratum[bid], totals[stratum[bid]]
            result[row, bid] = own = weight[bid] * counts[row, np.uint64(counted_as[bid])]
            total += own
        totals[current] = total
        for each in range(len(totals)):
            for bid in range(len(weight) if totals[each] == 0 else 0):
                if stratum[bid] == each:
                    result[row, bid] = weight[bid]
                    totals[each] += weight[bid]
        for bid in range(len(weight)):
            result[row, bid] /= totals[np.uint64(stratum[bid])]


def seeded(names: Sequence[str], *numbers: int) -> np.random.Generator:
    """A generator that is fixed by these names and numbers alone."""
    digest = hashlib.sha256("\0".join(names).encode(errors="replace")).digest()
    return np.random.default_rng([int.from_bytes(digest[:16]), *numbers[::-1]])


def make_pool(names: Sequence[str], entries: Sequence[PoolEntry], top: float = 1.0) -> Pool:
    sizes = np.array([len(entry.stratum) for entry in entries])
    bids = [first + each.bid for first, each in zip(sizes.cumsum() - sizes, entries, strict=True)]
    stratum, unit, level, before, after = (
        np.concatenate([getattr(entry, name) for entry in entries])
        for name in ("stratum", "unit", "level", "before", "after")
    )
    order = np.argsort(-level, kind="stable")
    shares = [entry.lot_share for entry in entries if entry.lot_share is not None]
    lot_share = Fraction(
        math.gcd(*(share.numerator for share in shares)),
        math.lcm(*(share.denominator for share in shares)),
    )
    return Pool(
        names=tuple(names),
        stratum=stratum,
        unit=unit,
        weight=np.ones(len(stratum)),
        bid=np.concatenate(bids)[order],
        level=level[order],
        before=before[order],
        after=after[order],
        lot_share=lot_share if len(shares) == len(entries) else None,
        top=top,
        strata=int(stratum.max()) + 1,
        cluster=np.argsort(np.lexsort((unit, stratum))),
        urn=np.sort(stratum),
    )
