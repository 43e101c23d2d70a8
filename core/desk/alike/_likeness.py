"""How alike two dealers bid, by a measure that no shock to a whole auction can move.

With D(i, k) the sign of i's bid less k's in one auction, the shock cancels in D. So for four
different dealers D(i, k) and D(j, l) are independent, however much each of them varies. A pair's
likeness is the mean of their product over auctions and over all other dealers k and l.
"""

from typing import NamedTuple

import numpy as np

from core.desk.alike._habits import Departures
from core.numerics.arrays import Bools, Floats, Ints

_LAGS = 5
_LARGEST = 0.9999


class PairLikeness(NamedTuple):
    """Holds square arrays, with a row and a column for each dealer."""

    correlation: Floats
    auctions: Ints
    """Both dealers bid in so many auctions that had others to compare them with."""
    z: Floats
    """This is standard normal if the two are independent, and NaN if they cannot be tested."""


class Comparer:
    """Measures how alike dealers bid, against any choice of other dealers to compare them with."""

    def __init__(self, departures: Departures, fewest_auctions: int) -> None:
        self._left, self._fewest = departures.left, fewest_auctions
        self._is_present = np.isfinite(self._left)
        met = self._is_present @ self._is_present.T.astype(np.float64)
        self._usual = sum(map(self._signs, range(self._left.shape[1]))) / np.maximum(met, 1)
        free = 1 - departures.fitted_share
        self._worth = np.minimum.outer(free, free) / self._persistence()

    def likeness(self, may_compare: Bools) -> PairLikeness:
        """Measures every pair. `may_compare[i, k]` says whether i's bid is set against k's."""
        size = len(self._left)
        count, product, square, overlap, excess = np.zeros((5, size, size))
        for auction, is_present in enumerate(self._is_present.T):
            here = np.ix_(is_present, is_present)
            used = (may_compare & ~np.eye(size, dtype=bool))[here].astype(np.float64)
            signs = (self._signs(auction) - self._usual)[here] * used
            # In row i and column j: over the others k, without j
            total, others = signs.sum(1)[:, None] - signs, used.sum(1)[:, None] - used
            both = used @ used.T
            fours = others * others.T - both
            is_known = fours > 0
            # Σ over k ≠ l of D(i, k) D(j, l) = Σ D(i, k) · Σ D(j, l) − Σ D(i, k) D(j, k)
            own = is_known * (total * total.T - signs @ signs.T) / np.maximum(fours, 1)
            mean = is_known * total / np.maximum(others, 1)
            count[here] += is_known
            product[here] += own
            square[here] += mean**2
            overlap[here] += mean * mean.T - own
            excess[here] += is_known * (1 + 2 * both / np.maximum(fours, 1))
        # The variance of one auction's product, as it would be for normal bids
        times = np.maximum(count, 1)
        variance = (square * square.T + overlap**2 * excess / times) / times**2
        is_tested = (count >= self._fewest) & (variance > 1e-12) & ~np.eye(size, dtype=bool)
        correlation = product / times / np.sqrt(np.where(is_tested, variance, np.nan))
        correlation = np.clip(correlation, -_LARGEST, _LARGEST)
        z = np.arctanh(correlation) * np.sqrt(np.maximum(count * self._worth - 2, 0))
        return PairLikeness(correlation, count.astype(np.int64), z)

    def _signs(self, auction: int) -> Floats:
        own = self._left[:, auction]
        return np.nan_to_num(np.sign(own[:, None] - own))

    def _persistence(self) -> Floats:
        """Gives Bartlett's factor: dealers whose views last a while agree more by chance."""
        ranks = np.array(
            [
                (self._signs(auction) - self._usual) @ is_present * is_present / is_present.sum()
                for auction, is_present in enumerate(self._is_present.T)
                if is_present.any()
            ]
        )
        squares = np.maximum(np.sum(ranks**2, axis=0), 1e-12)
        lagged = np.array([np.sum(ranks[h:] * ranks[:-h], axis=0) for h in range(1, _LAGS + 1)])
        return np.asarray(np.maximum(1 + 2 * (lagged / squares).T @ (lagged / squares), 1))
