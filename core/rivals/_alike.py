"""Whether pooled auctions are alike: could each one's bids have been drawn from the pool?

It is an analysis of variance of a bid's demand: at three prices around the pool's stop-out, and
in all. Taking out a price level can hide a difference from the first three, but not from the last.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.numerics.arrays import Floats, Ints
from core.numerics.on_demand import special

_SIGNIFICANCE = 0.01
# Demand is read where the pool's mean is so many times the supply.
_COVERS = np.array([0.5, 1.0, 1.5])
# Auctions may differ by this many times the variance that chance explains, however surely.
_HARMLESS = 1.5
# A difference of this share of the aggregate demand is as good as chance.
_NEGLIGIBLE = 0.07


class PoolLikeness(NamedTuple):
    scores: Floats
    """How far each auction's demand lies from the pool's, by price, in standard errors."""
    freedom: tuple[float, float]
    """The degrees of freedom between auctions, and within them."""

    @property
    def is_alike(self) -> bool:
        if min(self.freedom) < 0.5:
            return True
        by_chance = special.fdtri(*self.freedom, 1 - _SIGNIFICANCE / self.scores.shape[1])
        return bool(np.mean(self.scores**2, axis=0).max() <= max(by_chance, _HARMLESS))


def pool_likeness(
    auctions: Sequence[Auction],
    bases: Floats,
    groups: Sequence[Ints],
    weights: Floats | None = None,
) -> PoolLikeness:
    """Test centred auctions. `groups` are by auction and competitor; `weights` are a kernel's."""
    counts, group = np.array(list(map(len, groups))), np.concatenate(groups)
    auction, demand = np.repeat(np.arange(len(counts)), counts), _demands(auctions, bases)
    negligible = _NEGLIGIBLE**2 * demand.mean(axis=0) ** 2 * counts.mean()
    demand -= _means(group, demand)[group]
    means = _means(auction, demand)
    squares = counts[:, None] * _means(auction, (demand - means[auction]) ** 2)
    # The variance of an auction's mean less its pool's is that within auctions times `spread`.
    if weights is None:
        gaps, spread = means - counts @ means / counts.sum(), 1 / counts - 1 / counts.sum()
        between, within = len(counts) - 1.0, squares.sum(axis=0) / np.sum(counts - 1)
    else:
        contrast = np.eye(len(counts)) - weights / weights.sum(axis=1, keepdims=True)
        gaps, spread = contrast @ means, contrast**2 @ (1 / counts)
        between, within = np.trace(contrast), weights @ squares / (weights @ (counts - 1))[:, None]
    variance = spread[:, None] * (within + negligible)
    return PoolLikeness(gaps / np.sqrt(variance + 1e-30), (between, np.sum(counts - 1)))


def _demands(auctions: Sequence[Auction], bases: Floats) -> Floats:
    """By bid, the demand at the three prices and in all, as a share of supply of at most 1."""
    level = np.concatenate([each.level for each in auctions])
    ends = [each.cumulative_lots / base for each, base in zip(auctions, bases, strict=True)]
    share = np.concatenate([each.lots / base for each, base in zip(auctions, bases, strict=True)])
    share = np.clip(1 - (np.concatenate(ends) - share), 0, share)
    bid = np.cumsum(np.concatenate([np.diff(each.owner, prepend=-1) > 0 for each in auctions])) - 1
    order = np.argsort(-level, kind="stable")
    cover = np.cumsum(share[order]) / len(auctions)
    wanted = np.minimum(_COVERS, 0.9 * cover[-1]) + 1e-9 * cover[-1]
    prices = level[order][np.searchsorted(cover, wanted)]
    at_prices = [np.bincount(bid, share * (level >= price)) for price in prices]
    return np.column_stack([*at_prices, np.bincount(bid, share)])


def _means(kind: Ints, rows: Floats) -> Floats:
    sums = np.column_stack([np.bincount(kind, column) for column in rows.T])
    return sums / np.maximum(np.bincount(kind), 1)[:, None]
