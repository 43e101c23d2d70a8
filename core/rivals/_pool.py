"""The observed bids from which rivals are drawn."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from core._arrays import Floats, Ints
from core.auction import Auction


@dataclass(frozen=True, eq=False, kw_only=True)
class Pool:
    """The steps of all pooled bids, from the best level down, in shares of their own supply."""

    auctions: tuple[str, ...]
    size: int
    """The number of bids."""
    bid: Ints
    level: Ints
    before: Floats
    """The bid's demand above the step's level."""
    after: Floats
    """The bid's demand at the step's level."""
    lot_share: Fraction
    """The largest share of supply that divides every step."""

    def equal_weights(self) -> Floats:
        """The weights of the point estimate, as a batch of one."""
        return np.ones((1, self.size))

    def generator(self, seed: int, replicate: int) -> np.random.Generator:
        """Random numbers fixed by the seed, the pooled auctions and the replicate alone.

        Auctions that share a pool share its replicates, so sums over them keep the sampling
        error that they have in common.
        """
        digest = hashlib.sha256("\0".join(self.auctions).encode(errors="replace")).digest()
        return np.random.default_rng([int.from_bytes(digest[:16]), replicate, seed])

    def redraw(self, generators: Sequence[np.random.Generator]) -> Floats:
        """For each generator, how often each bid comes up in a draw with replacement."""
        picks = (generator.integers(self.size, size=self.size) for generator in generators)
        return np.array([np.bincount(row, minlength=self.size) for row in picks], dtype=np.float64)


def make_pool(auctions: Sequence[Auction]) -> Pool:
    """Pool the steps of auctions on one tick grid, each with competitive supply and a step."""
    bids, before, after, lot_shares = [], [], [], []
    size = 0
    for auction in auctions:
        supply = auction.competitive_supply_lots
        bids.append(size + np.searchsorted(auction.competitors, auction.owner))
        before.append((auction.cumulative_lots - auction.lots) / supply)
        after.append(auction.cumulative_lots / supply)
        lot_shares.append(Fraction(int(np.gcd.reduce(auction.lots)), supply))
        size += len(auction.competitors)
    level = np.concatenate([auction.level for auction in auctions])
    order = np.argsort(-level, kind="stable")
    return Pool(
        auctions=tuple(auction.name for auction in auctions),
        size=size,
        bid=np.concatenate(bids)[order],
        level=level[order],
        before=np.concatenate(before)[order],
        after=np.concatenate(after)[order],
        lot_share=Fraction(
            math.gcd(*(share.numerator for share in lot_shares)),
            math.lcm(*(share.denominator for share in lot_shares)),
        ),
    )
