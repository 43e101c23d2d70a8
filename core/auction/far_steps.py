"""Losing steps that lie so far from the stop-out that they were not meant to win.

They are offers at a price cap, or throwaway bids that meet a duty to take part.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.auction._auction import Auction
from core.auction.clearing import clear
from core.numerics.arrays import Bools

# In usual distances of a price from the stop-out. No step reaches 13 in equilibrium books of 19
# designs, nor in the Swiss quota auctions.
_FAR = 15


def far_steps(auctions: Sequence[Auction]) -> list[Bools]:
    """Flag the far steps in each of some like auctions, in all of which a competitive bid wins.

    The usual distance is a median over distinct prices, so a cap counts once, however much is bid.
    """
    below = [a.level[clear(a).filled > 0].min() - a.level for a in auctions]
    distances = (np.abs(np.unique(own[own != 0])) for own in below)
    medians = [np.quantile(own, 0.5, method="lower") for own in distances if len(own)]
    return [own > _FAR * np.median(medians or [1]) for own in below]


def without_far_steps(auctions: Sequence[Auction]) -> list[Auction]:
    return [
        replace(a, owner=a.owner[~far], level=a.level[~far], lots=a.lots[~far]) if far.any() else a
        for a, far in zip(auctions, far_steps(auctions), strict=True)
    ]
