"""Centres pooled auctions, so that their bids can be compared although the market has moved."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.auction import Auction
from core.rivals.groups import in_order_of_bids
from core.rivals.levels import without_levels
from core.rivals.likeness import reference_levels, worst_winning_level
from core.rivals.market_bids import bids_of
from core.settings.base import BaseSettings


def centred(
    auctions: Sequence[Auction], settings: BaseSettings, *, has_moved: bool
) -> list[Auction]:
    """The auctions with their levels counted from their own origins. Prices do not change.

    Taking out a common level blurs ties, so it is done only if the level `has_moved`.
    """
    origins = _origins(auctions, settings, has_moved) if len(auctions) > 1 else None
    if origins is None or len(set(origins)) == 1:
        return list(auctions)
    return [
        replace(
            auction,
            scale=replace(auction.scale, origin=origin),
            level=auction.level - origin,
            reserve_level=None if auction.reserve_level is None else auction.reserve_level - origin,
        )
        for auction, origin in zip(auctions, origins, strict=True)
    ]


def _origins(
    auctions: Sequence[Auction], settings: BaseSettings, has_moved: bool
) -> list[int] | None:
    if settings.centre == "none":
        return None
    if settings.centre == "stop-out":
        return list(map(worst_winning_level, auctions))
    # A common movement of bids is the very thing that affiliated values are learnt from.
    if settings.centre == "level" and settings.affiliation == "independent":
        bids = bids_of(list(map(_nameless, auctions)))
        alike = np.zeros(len(bids.auction), dtype=np.int64), np.zeros(len(auctions), dtype=np.int64)
        # Not the study's seed, which must move no estimate.
        random = np.random.default_rng(0) if has_moved else None
        return list(without_levels(bids, *alike, random).origin.tolist())
    levels = reference_levels(auctions)
    return None if np.isnan(levels).any() else [math.floor(level + 0.5) for level in levels]


def _nameless(auction: Auction) -> Auction:
    """The auction with its bids in an order that their bidders' names do not affect."""
    place = np.zeros(len(auction.bidders), dtype=np.int64)
    place[in_order_of_bids(auction)] = auction.competitors
    steps = np.argsort(place[auction.owner], kind="stable")
    owner, level, lots = place[auction.owner][steps], auction.level[steps], auction.lots[steps]
    return replace(auction, owner=owner, level=level, lots=lots)
