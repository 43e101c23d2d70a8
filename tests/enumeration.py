"""Chances of winning by listing every set of rivals: no lattice, no transform, no sampling."""

import math
from fractions import Fraction
from itertools import product


def demand(bid, price, theta):
    return sum(Fraction(q) * (1 if p > price else theta if p == price else 0) for p, q in bid)


def rival_demands(bids, rivals, price, theta, weights=None):
    """Each possible total with its probability."""
    weights = [1] * len(bids) if weights is None else [int(weight) for weight in weights]
    pool = [
        (demand(bid, price, theta), w / sum(weights)) for bid, w in zip(bids, weights, strict=True)
    ]
    for draw in product(pool, repeat=rivals):
        yield sum(amount for amount, _ in draw), math.prod(chance for _, chance in draw)


def units_won(bids, supply, price, theta, start, end):
    """The expected part of [start, end] that a bid at this price wins."""
    return sum(
        chance * float(min(max(supply - total, start), end) - start)
        for total, chance in rival_demands(bids, len(bids) - 1, price, theta)
    )
