"""Auction day: what each cut-off would sell, and all that follows from one amount."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.auction import Auction, Clearing, clear
from core.auction.amounts import amount_offered, announced_ends, fixed_amount, limit_parts, selling
from core.auction.book import with_terms
from core.auction.clearing import payments_for
from core.auction.currency import currency_factor
from core.desk.gauge import tidied
from core.desk.order import latest_auction
from core.desk.record import Record
from core.errors import InputError
from core.numerics.arrays import Bools, Floats

LAST_SHARE = 0.1
"""This share of an amount is its last part, unless it exceeds an announced range's bottom."""


class Rungs(NamedTuple):
    """Holds what each possible stop-out would bring, with the best price first."""

    stop_out: Floats
    stop_out_quote: Floats
    stop_out_yield: Floats
    amount: Floats
    """So much is sold if all bids at the stop-out are filled, non-competitive bids included."""
    average_price: Floats
    average_quote: Floats
    average_yield: Floats
    tail: Floats
    spread: Floats
    cover: Floats


class LastPart(NamedTuple):
    """What the last part of an amount fetches, net of what it does to the price of the rest."""

    amount: float
    is_above_the_bottom: bool
    """Whether the last part is all that is sold beyond the least amount announced."""
    reading: float
    """This is the net price that it fetches, on the gauge."""
    worse_than_rest: float
    """So much worse is that reading than the average if only the rest were sold."""
    cost: float
    """This is what that gap costs, in whole units of the currency."""
    spread: float


@dataclass(frozen=True, eq=False)
class Decision:
    """An auction as it would stand at one amount."""

    amount: float
    auction: Auction
    place: int
    _undecided: Record

    @cached_property
    def record(self) -> Record:
        """Gives the book's record with this auction decided at this amount."""
        return self._undecided.with_auction(self.place, self.auction)

    @cached_property
    def clearing(self) -> Clearing:
        return clear(self.auction)

    @cached_property
    def figures(self) -> dict[str, float]:
        return {name: float(own[self.place]) for name, own in self.record.figures.items()}


class Ladder:
    """Shows one auction at any amount. It needs the bids and the format, but no supply."""

    def __init__(self, record: Record, place: int) -> None:
        self.record, self.place, self.auction = record, place, record.auctions[place]
        if self.auction.format is None:
            raise InputError(
                f"The format of auction {self.auction.name} is not known, so it is not known what "
                "winners would pay."
            )
        self.announced = announced_ends(self.auction.terms)
        self.offered = amount_offered(self.auction.terms)

    @cached_property
    def rungs(self) -> Rungs:
        auction, gauge, scale = self.auction, self.record.gauge, self.auction.scale
        size, unpriced = map(auction.quantity, (auction.lots, auction.noncompetitive_lots))
        before = auction.quantity(auction.cumulative_lots - auction.lots)
        readings, rows, sold = gauge.read(auction, auction.level), [], float(unpriced.sum())
        for level in np.unique(auction.level)[::-1].tolist():
            if auction.reserve_level is not None and level < auction.reserve_level:
                break
            bid = size * (auction.level >= level)
            demand = np.bincount(auction.owner, bid, len(unpriced)).astype(np.float64)
            limits = self._limits(demand, unpriced.sum())
            won = np.clip(limits[auction.owner] - before, 0, bid)
            if (amount := float(f"{math.fsum([*won, *unpriced]):.13g}")) > sold * (1 + 1e-12):
                sold, stop_out = amount, float(scale.price(level))
                average, _ = payments_for(auction, won, unpriced, stop_out)
                mean_bid = np.average(readings[won > 0], weights=won[won > 0])
                rows.append([level, amount, average, mean_bid, size.sum() / won.sum()])
        levels, amounts, averages, mean_bids, cover = np.reshape(rows, (-1, 5)).T
        paid = scale.level_of(averages * scale.quoting.sign, levels[0]) if rows else levels
        prices, reference = scale.price(levels), self.record.figures["reference_reading"]
        rungs = Rungs(
            stop_out=prices,
            stop_out_quote=scale.quote(levels),
            stop_out_yield=scale.rate(prices),
            amount=amounts,
            average_price=averages,
            average_quote=scale.quote(paid),
            average_yield=scale.rate(averages),
            tail=np.maximum((mean_bids - gauge.read(auction, levels)) * gauge.better, 0),
            spread=gauge.read(auction, paid) - reference[self.place],
            cover=cover,
        )
        return Rungs(*map(tidied, rungs))

    def at(self, amount: float) -> Decision:
        auction = self.auction
        if amount != self.offered:
            auction = with_terms(auction, selling(auction.terms, amount))
        return Decision(amount, auction, self.place, self.record)

    @property
    def amounts_in_question(self) -> list[float]:
        """Lists the amount that was decided, or else the ends of the announced range."""
        ends = dict.fromkeys(filter(math.isfinite, self.announced))
        return [self.offered] if self.offered else list(ends)

    @property
    def is_in_range(self) -> Bools:
        """Marks each rung that is the stop-out for some amount within the announced range."""
        amounts, (least, most) = self.rungs.amount, self.announced
        is_outside = (amounts < least) | (np.append(0, amounts)[:-1] >= most)
        found: Bools = ~is_outside & np.isfinite(self.announced).any()
        return found

    def rung_of(self, amount: float) -> int:
        """Finds the rung that would be the stop-out if this amount were sold."""
        return min(int(np.searchsorted(self.rungs.amount, amount)), len(self.rungs.amount) - 1)

    def last_part(self, decision: Decision) -> LastPart | None:
        """Prices the last part of the amount, or gives `None` if the rest would have no price."""
        whole, bottom = decision.clearing, self.announced[0]
        is_above = bottom < whole.sold * (1 - 1e-12)
        rest = self.at(bottom if is_above else float(f"{(1 - LAST_SHARE) * whole.sold:.12g}") or 1)
        amount, auction, gauge = whole.sold - rest.clearing.sold, self.auction, self.record.gauge
        if not (amount > 0 and math.isfinite(rest.clearing.stop_out + whole.stop_out)):
            return None
        quoting = auction.scale.quoting
        price = (whole.revenue - rest.clearing.revenue) / amount * auction.scale.price_unit
        prices = np.array([price, rest.clearing.average_price])
        with np.errstate(all="ignore"):
            levels = auction.scale.level_of(prices * quoting.sign, float(auction.level.max()))
            reading, of_rest = gauge.read(auction, levels).tolist()
        lost = quoting.sign * (prices[1] - price) * amount / auction.scale.price_unit
        return LastPart(
            amount=amount,
            is_above_the_bottom=is_above,
            reading=reading,
            worse_than_rest=(of_rest - reading) * gauge.better,
            cost=float(lost) * currency_factor(auction),
            spread=reading - decision.figures["reference_reading"],
        )

    def _limits(self, demand: Floats, unpriced: float) -> Floats:
        """Gives each bidder's award limit. A share is of a fixed amount, or else of all sold."""
        most, shares = self._limit_parts
        base = fixed_amount(self.auction.terms) or _sold(np.minimum(demand, most), shares, unpriced)
        limits: Floats = np.fmin(most, shares * base)
        return limits

    @cached_property
    def _limit_parts(self) -> Floats:
        return np.transpose([limit_parts(self.auction.terms, e) for e in self.auction.bidder_facts])


def _sold(wanted: Floats, shares: Floats, unpriced: float) -> float:
    """Finds the largest amount for which sold = unpriced + Σ min(wanted, share × sold)."""
    sold, is_held = unpriced + wanted.sum(), np.zeros(len(wanted), dtype=np.bool_)
    while ((now_held := wanted > shares * sold * (1 + 1e-12)) & ~is_held).any():
        is_held |= now_held
        sold = (unpriced + wanted[~is_held].sum()) / (1 - shares[is_held].sum())
    return float(sold)


def place_to_decide(record: Record, name: str | None = None) -> int:
    """Gives the place of the named auction, or of the latest, preferring an undecided one."""
    return record.place_of(latest_auction(record.auctions).name if name is None else name)
