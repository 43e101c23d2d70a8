"""What is foretold of an auction, each on the scale on which its errors are about normal."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.formats import format_named
from core.desk.planning.sizes import log_cover_of_size
from core.desk.record import Record
from core.numerics.arrays import Floats

# The demand curve's steepness is read between the supply over this and the supply times it.
_STEP = 1.25


class MeasureSeries(NamedTuple):
    """Holds one measure for each auction of the record, with NaN where an auction has none."""

    values: Floats
    steepness: Floats
    """The value would rise by this with the logarithm of the amount, were the bids held fixed."""
    restored: Callable[[Floats], Floats]
    """This turns values back into the units of the auction's report."""
    is_shared: bool
    """Whether the measure has one unit in all tenors, so that one's news can speak for another."""
    may_slip: bool = False
    """Whether one mistyped cell, such as a reference, can make the measure wild."""


def series_of(record: Record) -> dict[str, MeasureSeries]:
    """Gives each measure's series. `bids` is the cover of the announced size by admitted bids."""
    figures, in_points = record.figures, record.gauge.in_points
    steepness = np.full((len(record.auctions), 3), np.nan)
    for place in np.flatnonzero(np.isfinite(figures["stop_out_reading"])):
        steepness[place] = _steepness(record, record.auctions[place])
    stop_out, average, tail = steepness.T
    bids = [log_cover_of_size(each) if each.supply else np.nan for each in record.auctions]
    cover = np.log(np.where(figures["cover"] > 0, figures["cover"], np.nan))
    falling = np.full(len(cover), -1.0)
    return {
        "bids": MeasureSeries(np.array(bids), falling, np.exp, is_shared=True),
        "cover": MeasureSeries(cover, falling, np.exp, is_shared=True),
        "tail": MeasureSeries(
            np.sqrt(figures["tail"]), tail, lambda y: np.maximum(y, 0) ** 2, in_points
        ),
        "spread": MeasureSeries(figures["spread"], average, np.asarray, in_points, may_slip=True),
        "stop_out": MeasureSeries(figures["stop_out_reading"], stop_out, np.asarray, in_points),
    }


def _steepness(record: Record, auction: Auction) -> Floats:
    """Gives the slopes against log supply of the stop-out, the average paid and the tail's root."""
    admitted, better, ends = auction.admitted(), record.gauge.better, []
    order = np.argsort(-admitted.level)
    merits, lots = record.gauge.read(auction, admitted.level[order]) * better, admitted.lots[order]
    for factor in (1 / _STEP, _STEP):
        won = np.clip(factor * auction.competitive_supply_lots - (lots.cumsum() - lots), 0, lots)
        bids, won = merits[won > 0], won[won > 0]
        paid = format_named(auction.format).prices_paid(bids, won, bids[-1])
        tail = max(np.average(bids, weights=won) - bids[-1], 0)
        ends.append([better * bids[-1], better * np.average(paid, weights=won), np.sqrt(tail)])
    found: Floats = np.subtract(ends[1], ends[0]) / (2 * math.log(_STEP))
    return found
