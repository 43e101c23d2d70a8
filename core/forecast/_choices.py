"""How often each candidate type would choose each bid.

Surplus is linear in a type's loadings, so a few products score a bid under sixteen candidates at
once. Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from core.equilibrium.terms import AWARD, PAYMENT
from core.forecast.constants import STRAY_CHANCE, STRAY_SOFTNESS
from core.numerics.arrays import SINGLE_LANES, Floats, Ints, Singles, aligned, padded
from core.numerics.jit import inner_kernel, kernel
from core.numerics.lanes import exp, filled, if_below, number_at, put, real_at

_LOG_STRAY = math.log(STRAY_CHANCE)
_AT_ONCE = 2 * SINGLE_LANES


class Candidates(NamedTuple):
    """The candidate types for each signal, in ascending order of their levels of value."""

    traits: Floats
    """By signal, trait and candidate, a number from 0 to 1. The prior is normal in these."""
    loadings: Floats
    reach: Ints
    """Each candidate's last knot, which is the same for all signals."""


class BidChoices:
    """The candidates' soft choice among a menu of bids, under each signal."""

    def __init__(
        self, types: Candidates, sums: Floats, sizes: Ints, counts: Floats, softness: float
    ) -> None:
        """`sums` are the terms of each bid's steps, by signal, with their cost in the payment.

        `sizes` are the bids' last knots, and `softness` is in price times shares of supply.
        """
        self.types, self._softness = types, softness
        # By signal: the loadings and the reach; the best surplus, and the sum of all bids' odds.
        count = len(types.reach)
        self._types = aligned(len(sums), 6, padded(count, _AT_ONCE), zeroed=True, dtype=np.float32)
        self._types[:, :3, :count], self._types[:, 3, :count] = types.loadings, types.reach
        seen = np.maximum(counts / counts.mean(), 1e-6).astype(np.float32)
        surplus = aligned(len(counts), SINGLE_LANES, dtype=np.float32)
        _compare(self._bids(sums, sizes), seen, self._types, surplus)

    def likelihood(self, signals: Ints, sums: Floats, sizes: Ints) -> Singles:
        """Each bid's likelihood under its own signal, by bid and candidate, up to a factor.

        Spare candidates fill a pair of vectors.
        """
        found: Singles = aligned(len(sizes), self._types.shape[2], dtype=np.float32)
        _likelihood(self._bids(sums, sizes), signals, self._types, found)
        return found

    def _bids(self, sums: Floats, sizes: Ints) -> Singles:
        """Five numbers a bid: its value under each basis curve, its payment and its size."""
        bids = np.empty((*sums.shape[:-1], 5), np.float32)
        bids[..., :4] = sums[..., [AWARD, AWARD + 1, AWARD + 2, PAYMENT]] / self._softness
        bids[..., 4] = sizes
        return bids


@inner_kernel
def _surplus(bids: Singles, bid: int, types: Singles, vector: int) -> Any:
    vectors, at = types.shape[1] // SINGLE_LANES, 5 * bid
    net = real_at(types, vector) * number_at(bids, at) - number_at(bids, at + 3)
    net = net + real_at(types, vectors + vector) * number_at(bids, at + 1)
    net = net + real_at(types, 2 * vectors + vector) * number_at(bids, at + 2)
    return if_below(real_at(types, 3 * vectors + vector), number_at(bids, at + 4), -1e9, net)


@inner_kernel
def _floored_exp(exponents: Any, least: float) -> Any:
    """The exponential of no less than `least`, which keeps clear of slow denormals."""
    return exp(if_below(exponents, least, least, exponents))


@kernel
def _compare(bids: Singles, seen: Singles, types: Singles, surplus: Singles) -> None:
    vectors = types.shape[2] // SINGLE_LANES
    for signal in range(len(types)):
        menu, own = bids[signal], types[signal]
        for vector in range(vectors):
            best, odds = filled(np.float32(-1e9)), filled(np.float32(1e-20))
            for bid in range(len(seen)):
                net = _surplus(menu, bid, own, vector)
                best = if_below(best, net, net, best)
                put(surplus, bid, net)
            for bid in range(len(seen)):
                odds = odds + _floored_exp(real_at(surplus, bid) - best, -45.0) * number_at(
                    seen, bid
                )
            put(own, 4 * vectors + vector, best)
            put(own, 5 * vectors + vector, odds)


@kernel
def _likelihood(bids: Singles, signals: Ints, types: Singles, found: Singles) -> None:
    vectors = types.shape[2] // SINGLE_LANES
    for bid in range(len(bids)):
        own = types[signals[bid]]
        for vector in range(vectors):
            gain = _surplus(bids, bid, own, vector) - real_at(own, 4 * vectors + vector)
            gain = if_below(gain, 10.0, gain, 10.0)
            # (13): Pr(bid | type) ∝ times seen × exp(surplus / softness), or a stray choice
            stray = _floored_exp(gain * (1 / STRAY_SOFTNESS) + _LOG_STRAY, _LOG_STRAY - 18)
            odds = _floored_exp(gain, -45.0) + stray
            put(found, bid * vectors + vector, odds / real_at(own, 5 * vectors + vector))
