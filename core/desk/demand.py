"""An auction's demand curve over the band of its peers' curves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.desk.record import Record
from core.numerics.arrays import Floats

PEERS_TO_A_TRIM = 10
"""At each quantity, the band leaves out the best and the worst of every so many peers."""
_MOST_COVER, _POINTS = 2.0, 401


class DemandCurves(NamedTuple):
    """An auction's demand as a staircase, and the band of its peers' demand on a grid.

    Quantities are multiples of the supply. Heights are on the gauge, from each auction's reference.
    """

    edges: Floats
    heights: Floats
    grid: Floats
    band: Floats
    """The rows are the peers' worst end, median and best end; infinite where demand has run out."""
    peers: int
    is_from_reference: bool
    """If this is false, heights are measured from each auction's own stop-out."""


def demand_among(record: Record, place: int, peers: Sequence[int]) -> DemandCurves | None:
    """Sets an auction's demand beside its peers', or gives `None` if no competitive bid won."""
    stop_out, reference = record.figures["stop_out_reading"], record.figures["reference_reading"]
    if np.isnan(stop_out[place]):
        return None
    cleared = [each for each in peers if np.isfinite(stop_out[each])]
    quoted = [each for each in cleared if np.isfinite(reference[each])]
    is_from_reference = bool(np.isfinite(reference[place])) and 2 * len(quoted) >= len(cleared)
    origin, shown = (reference, quoted) if is_from_reference else (stop_out, cleared)
    grid, better = np.linspace(0, _MOST_COVER, _POINTS), record.gauge.better
    merits = np.empty((len(shown), _POINTS))
    for row, peer in zip(merits, shown, strict=True):
        edges, heights = _curve(record, peer, origin[peer])
        row[:] = np.append(heights * better, -np.inf)[np.searchsorted(edges[1:], grid)]
    band = np.full((3, _POINTS), np.nan)
    if shown:
        left_out = len(shown) // PEERS_TO_A_TRIM
        merits.sort(axis=0)
        band = np.array([merits[left_out], np.median(merits, 0), merits[-1 - left_out]]) * better
    edges, heights = _curve(record, place, origin[place])
    return DemandCurves(edges, heights, grid, band, len(shown), is_from_reference)


def _curve(record: Record, place: int, origin: float) -> tuple[Floats, Floats]:
    """Gives the edges and heights of the demand that award limits let count, best bids first."""
    auction = record.auctions[place]
    levels, step = np.unique(-auction.level, return_inverse=True)
    lots = np.bincount(step, auction.lots_within_limit)
    heights = record.gauge.read(auction, -levels) - origin
    kept = (lots > 0) & np.isfinite(heights)
    return np.append(0, lots[kept].cumsum() / auction.competitive_supply_lots), heights[kept]
