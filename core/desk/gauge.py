"""How far apart two bids are: in basis points if the book has yields, and otherwise in price."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.auction import Auction, Clearing, Quoting
from core.numerics.arrays import Floats

DECIMALS = 10
"""Digits past these are rounding noise, which must not break a tie."""


def tidied(figures: Floats) -> Floats:
    """Rounds the noise off the figures. Adding zero turns −0.0 into 0.0."""
    return figures.round(DECIMALS) + 0.0


@dataclass(frozen=True)
class Gauge:
    """The scale on which the desk measures bids. A figure on that scale is called a reading."""

    quoting: Quoting
    in_points: bool

    @property
    def unit(self) -> str:
        return "bp" if self.in_points else "price"

    @property
    def is_converted(self) -> bool:
        """Whether bids are in prices, and readings in their yields."""
        return self.in_points and self.quoting.quote == "price"

    @property
    def better(self) -> int:
        """Gives +1 if the auctioneer wants a high reading, and −1 if it wants a low one."""
        return int(np.sign(self.quoting.points_of_gain)) if self.in_points else self.quoting.sign

    def read(self, auction: Auction, levels: ArrayLike) -> Floats:
        """Turns an auction's price levels into readings, with NaN for a price that has no yield."""
        quotes = auction.scale.quote(levels)
        if not self.in_points:
            return quotes
        return 100 * (auction.scale.rate(quotes) if self.is_converted else quotes)

    def quotes(self, auction: Auction, readings: Floats) -> Floats:
        """Turns readings back into quotes, as that auction's bids are quoted."""
        if not self.in_points:
            return readings
        return auction.scale.price_at(readings / 100) if self.is_converted else readings / 100


def clearing_levels(auction: Auction, clearing: Clearing | None) -> Floats:
    """Gives the levels of the stop-out and the average price paid; NaN if there is no price."""
    if clearing is None or not np.isfinite(clearing.stop_out):
        return np.full(2, np.nan)
    return _levels(auction, clearing, np.array([clearing.stop_out, clearing.average_price]))


def paid_levels(auction: Auction, clearing: Clearing | None) -> Floats:
    """Gives the level of the average price that each bidder paid; NaN if it won nothing."""
    if clearing is None or not np.isfinite(clearing.stop_out):
        return np.full(len(auction.bidders), np.nan)
    units = np.where(clearing.awards > 0, clearing.awards, np.nan)
    return _levels(auction, clearing, clearing.payments / units * auction.scale.price_unit)


def _levels(auction: Auction, clearing: Clearing, prices: Floats) -> Floats:
    near = float(auction.level[clearing.filled > 0].min())
    return auction.scale.level_of(prices * auction.scale.quoting.sign, near)


def clearing_quotes(auction: Auction, clearing: Clearing | None) -> list[float]:
    """Gives the stop-out and the average price paid, quoted as the bids are."""
    quotes = auction.scale.quote(clearing_levels(auction, clearing))
    return [round(float(each), DECIMALS) for each in quotes]
