"""What ticks are worth in money, and money in prices and basis points."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction, clear
from core.forecast.situations import Situation
from core.numerics.arrays import Floats


class Proceeds(NamedTuple):
    """Sums over auctions, in the file's units."""

    price_unit_money: float
    """What a price higher by 1 would bring."""
    revenue: float
    turnover: float
    """The revenue, with every price counted as positive."""
    yield_point_money: float
    """What a basis point of yield is worth; NaN where no yield is known."""

    @property
    def is_in_yield(self) -> bool:
        return math.isfinite(self.yield_point_money)

    @property
    def point_money(self) -> float:
        """What a basis point is worth: of yield if that is known, and otherwise of price."""
        return self.yield_point_money if self.is_in_yield else (self.turnover / 1e4 or math.nan)


def proceeds_of(auctions: Sequence[Auction]) -> Proceeds:
    return added(map(_proceeds, auctions))


def added(parts: Iterable[Proceeds]) -> Proceeds:
    return Proceeds(*np.sum(list(parts), axis=0).tolist())


def tick_money(situation: Situation) -> Floats:
    """By auction, the money that an average price one of the market's ticks better would bring."""
    bids = situation.bids
    levels = bids.origin + bids.tick * situation.cleared[:, 1]
    money = [
        clear(each).sold * each.scale.tick_size(level - 0.5) / each.scale.price_unit
        for each, level in zip(bids.auctions, levels.tolist(), strict=True)
    ]
    return np.asarray(bids.tick * np.array(money))


def interest_share(auction: Auction) -> float:
    """The share of a gain in price that a borrower saves in each year; NaN for anybody else."""
    proceeds, quoting = _proceeds(auction), auction.scale.quoting
    if quoting.side != "sale" or quoting.quote == "rate":
        return math.nan
    # A basis point is worth so many years of its interest on the face value. A bill lasts less.
    face = proceeds.price_unit_money * (quoting.per or 100.0)
    return float(np.minimum(1e-4 * face / proceeds.yield_point_money, 1))


def _proceeds(auction: Auction) -> Proceeds:
    clearing, scale = clear(auction), auction.scale
    units, price = clearing.sold / scale.price_unit, clearing.average_price
    tick = scale.tick_size(float(auction.level.max()))
    points = 100 * float(np.ptp(scale.rate([price - tick / 2, price + tick / 2])))
    return Proceeds(units, units * price, units * abs(price), units * tick / (points or math.nan))
