"""Takes out the level of prices that all bidders in an auction knew."""

import numpy as np

from core.numerics.arrays import Floats, Ints
from core.rivals.market_bids import MarketBids

# Parts of the aggregate demand curve, in supplies, whose mean price may stand for the level.
_BANDS = np.array([[0.05, 0.4], [0.2, 1.0], [0.6, 1.4]])
_SHUFFLES = 8
# Levels have moved if their variance exceeds the noise by so many standard errors.
_SIGNIFICANT = 4.0


def without_levels(
    bids: MarketBids, stratum: Ints, situation: Ints, random: np.random.Generator | None
) -> MarketBids:
    """The bids counted from the reference, and from any common level beyond sampling noise.

    Bids shuffled among the auctions of one `situation` show what that noise is. Without
    `random` there is no shuffling, and only a reference that steadies prices is taken out.
    """
    count, like = len(bids.auctions), situation[bids.auction] * (stratum.max() + 1) + stratum

    def deviations(means: Floats) -> Floats:
        usual = np.array([means[situation == own].mean(axis=0) for own in np.unique(situation)])
        return np.asarray(means - usual[situation])

    def variance(own: MarketBids, auction: Ints) -> Floats:
        return np.asarray(deviations(_band_means(own, auction)).var(axis=0))

    def noise(own: MarketBids) -> Floats:
        assert random is not None
        shuffles = (_shuffled(own.auction, like, random) for _ in range(_SHUFFLES))
        return np.asarray(np.mean([variance(own, auction) for auction in shuffles], axis=0))

    # The first choice is the levels as the file has them, but for a constant.
    known = [bids.lowered(_whole((bids.origin[0] - bids.origin) / bids.tick))]
    if (references := bids.references()) is not None:
        known.append(bids.lowered(_whole(references)))
    bids = min(known, key=lambda own: float(variance(own, own.auction).sum()))

    found, means = variance(bids, bids.auction), _band_means(bids, bids.auction)
    if random and np.any(found > (1 + _SIGNIFICANT * np.sqrt(2 / count)) * noise(bids) + 1e-9):
        apart = deviations(means)
        noises = [noise(bids.lowered(_whole(own)))[band] for band, own in enumerate(apart.T)]
        band = int(np.argmin(noises))
        # What stays has the variance of sampling noise.
        stays = min(np.sqrt(noises[band] / max(found[band], 1e-9)), 1)
        bids = bids.lowered(_whole((1 - stays) * apart[:, band]))
    return bids.lowered(np.repeat(_whole(means[:, -1].mean(keepdims=True)), count))


def _whole(levels: Floats) -> Ints:
    return np.floor(levels + 0.5 + 1e-7).astype(np.int64)


def _shuffled(auction: Ints, like: Ints, random: np.random.Generator) -> Ints:
    """Deal the bids out to the auctions again, among those that are `like` each other."""
    result = np.empty_like(auction)
    result[np.lexsort((random.random(len(like)), like))] = auction[np.argsort(like, kind="stable")]
    return result


def _band_means(bids: MarketBids, auction: Ints) -> Floats:
    """The mean level in each band of demand, by auction and band. `auction` is by bid."""
    of_step = auction[bids.bid]
    order = np.lexsort((-bids.level, of_step))
    # Clipped, so that one huge step costs the other auctions no digits in the running sums.
    shares = np.minimum(bids.share, _BANDS.max() * bids.supply[of_step])[order]
    demand = np.append(0, np.cumsum(shares))
    area = np.append(0, np.cumsum(shares * bids.level[order]))
    edges = demand[np.append(0, np.cumsum(np.bincount(of_step)))]
    # Where demand is short, the bands shrink to stay within it.
    ends = _BANDS * np.minimum(bids.supply, np.diff(edges) / _BANDS.max())[:, None, None]
    areas = np.interp(edges[:-1, None, None] + ends, demand, area)
    return np.asarray(np.diff(areas)[..., 0] / np.diff(ends)[..., 0])
