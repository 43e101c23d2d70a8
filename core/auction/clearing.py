"""Clears auctions: where demand meets the supply, who wins what, and what they pay."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from core.auction._auction import Auction
from core.auction.formats import format_named
from core.auction.quotes import QUOTE_DIGITS
from core.errors import InputError
from core.numerics.arrays import Bools, Floats, Ints
from core.text.reprs import short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Clearing:
    """An auction's outcome in the file's units. Prices are NaN if no competitive bid wins."""

    stop_out: float
    average_price: float
    """The mean price paid for a unit sold."""
    rationing: float
    """The share of demand at the stop-out that is filled."""
    undersubscribed: bool
    filled: Floats
    """The share of each step, as it was bid, that is filled."""
    awards: Floats
    """The quantity that each bidder wins, non-competitive bids included."""
    payments: Floats

    __repr__ = short_repr

    @property
    def sold(self) -> float:
        """The quantity sold, which is the sum of the awards."""
        return float(self.awards.sum())

    @property
    def revenue(self) -> float:
        """The sum of payments; in a procurement, the cost."""
        return float(self.payments.sum())


def clear(auction: Auction) -> Clearing:
    """Fill non-competitive bids, then the best steps, sharing the last level pro rata."""
    if auction.supply_lots is None:
        raise InputError(f"Auction {auction.name} has no supply, so it cannot be cleared.")
    if auction.format is None:
        raise InputError(f"Auction {auction.name} has no format, so it cannot be cleared.")

    admitted = auction.admitted()
    supply = auction.competitive_supply_lots
    stop_level, rationing = _find_stop_out(admitted, supply)
    filled = np.where(auction.level == stop_level, rationing, auction.level > stop_level)
    won = auction.quantity(auction.lots_within_limit) * filled
    stop_out = float(auction.scale.price(stop_level))

    asked = int(auction.noncompetitive_lots.sum())
    noncompetitive = auction.quantity(auction.noncompetitive_lots)
    if asked > (left := auction.supply_lots - auction.withdrawn_lots):
        noncompetitive *= left / asked
    average_price, payments = payments_for(auction, won, noncompetitive, stop_out)
    return Clearing(
        stop_out=stop_out,
        average_price=average_price,
        rationing=rationing,
        undersubscribed=int(admitted.lots.sum()) < supply,
        filled=filled * (auction.lots_within_limit / auction.lots),
        awards=np.bincount(auction.owner, won, len(auction.bidders)) + noncompetitive,
        payments=payments,
    )


def payments_for(
    auction: Auction, won: Floats, noncompetitive: Floats, stop_out: float
) -> tuple[float, Floats]:
    """The average price and each bidder's payment, given the quantity that each step wins."""
    bids = auction.scale.price(auction.level)
    paid = prices_paid(auction, bids, won, stop_out)
    # Averaging the gaps keeps the average exact when all winners pay one price.
    average_price = stop_out + float(np.sum((paid - stop_out) * won) / (won.sum() or 1.0))
    unpriced = average_price
    if format_named(auction.format).caps_at_average:
        unpriced = _mean_accepted(auction, bids, won, stop_out)
        share = noncompetitive.sum() / ((noncompetitive.sum() + won.sum()) or 1.0)
        average_price += (unpriced - average_price) * float(share)
    spent = np.bincount(auction.owner, np.where(won > 0, paid * won, 0.0), len(auction.bidders))
    spent = spent + np.where(noncompetitive > 0, noncompetitive * unpriced, 0.0)
    return average_price, spent / auction.scale.price_unit


def prices_paid(auction: Auction, bids: Floats, won: Floats, stop_out: float) -> Floats:
    """What the auction's format charges for units bid at these prices, the user's way round."""
    sign, format = auction.scale.quoting.sign, format_named(auction.format)
    if format.caps_at_average:
        return np.minimum(bids * sign, _mean_accepted(auction, bids, won, stop_out) * sign) * sign
    return format.prices_paid(bids * sign, won, stop_out * sign) * sign


def noncompetitive_price(auction: Auction, clearing: Clearing) -> float:
    """What non-competitive bids pay: the average price, or under a cap the mean accepted bid."""
    if not format_named(auction.format).caps_at_average:
        return clearing.average_price
    bids, won = auction.scale.price(auction.level), auction.lots * clearing.filled
    return _mean_accepted(auction, bids, won, clearing.stop_out)


def filled_as_admitted(as_read: Auction, clearing: Clearing, admitted: Auction) -> Floats:
    """`Clearing.filled` for the steps of `admitted`, which may count levels from another origin."""
    worst = as_read.level[clearing.filled > 0].min() + as_read.scale.origin - admitted.scale.origin
    filled: Floats = (admitted.level > worst) + (admitted.level == worst) * clearing.rationing
    return filled


def won_lots(auction: Auction, clearing: Clearing) -> Floats:
    """The lots that each bidder wins with its competitive bids."""
    won = np.bincount(auction.owner, auction.lots * clearing.filled, len(auction.bidders))
    return won.astype(np.float64)


def marginal_place(demand: Floats | Ints, supply: Floats | float) -> Ints:
    """Where cumulative demand, along its last axis, first reaches the supply; else its length."""
    places: Ints = np.sum(demand < np.expand_dims(supply, -1), axis=-1)
    return places


class ClearedCurves(NamedTuple):
    """The outcomes of many auctions, of which only the aggregate demand is known."""

    marginal: Ints
    """The stop-out's place among the levels. It is the last if demand falls short."""
    is_short: Bools
    rationing: Floats
    mean_bid: Floats
    """The mean level of the accepted bids."""


def clear_curves(levels: Floats, demand: Floats, supply: Floats) -> ClearedCurves:
    """Clear each row of `demand`, which is in shares of supply at the descending `levels`."""
    crossing = marginal_place(demand, supply - 1e-9)
    marginal, rows = np.minimum(crossing, len(levels) - 1), np.arange(len(demand))
    above = np.where(marginal > 0, demand[rows, marginal - 1], 0)
    rationing = np.clip((supply - above) / np.maximum(demand[rows, marginal] - above, 1e-12), 0, 1)
    won = np.diff(np.minimum(demand, supply[:, None]), prepend=0)
    premium = won @ levels - levels[marginal] * won.sum(axis=1)
    mean_bid = levels[marginal] + premium / np.maximum(won.sum(axis=1), 1e-12)
    return ClearedCurves(marginal, crossing == len(levels), rationing, mean_bid)


def _mean_accepted(auction: Auction, bids: Floats, won: Floats, stop_out: float) -> float:
    """The price of the mean winning quote. Where bids are yields, the yields are averaged."""
    scale, wins = auction.scale, won > 0
    if not wins.any():
        return np.nan
    if not scale.quoting.needs_days:
        mean = stop_out + float(np.average(bids[wins] - stop_out, weights=won[wins]))
        return _rounded(auction, mean)
    known = np.unique(auction.level)
    levels = np.interp(bids[wins] * scale.quoting.sign, scale.signed_price(known), known)
    mean = float(scale.quote(np.average(levels, weights=won[wins])))
    return float(scale.price_at(np.asarray(_rounded(auction, mean))))


def _rounded(auction: Auction, mean: float) -> float:
    """Round a mean quote in the auctioneer's favour, if the auction's rules do."""
    if auction.terms.mean_decimals is None:
        return mean
    decimals = int(auction.terms.mean_decimals)
    # A mean that needs no rounding must not move by a whole step for its last bit.
    meant = Fraction(f"{mean:.{max(QUOTE_DIGITS - len(str(int(abs(mean)))), decimals)}f}")
    scaling = 10**decimals * auction.scale.quoting.direction
    return float(Fraction(math.ceil(meant * scaling), scaling))


def _find_stop_out(admitted: Auction, supply: int) -> tuple[float, float]:
    """The stop-out level, and the share of demand at that level which is filled."""
    if supply == 0 or len(admitted.level) == 0:
        return np.nan, np.nan
    order = np.argsort(-admitted.level)
    marginal = marginal_place(np.cumsum(admitted.lots[order]), supply)
    if marginal == len(order):
        return admitted.floor_level, 1.0
    level = admitted.level[order[marginal]]
    left = supply - admitted.lots[admitted.level > level].sum()
    return float(level), float(left / admitted.lots[admitted.level == level].sum())
