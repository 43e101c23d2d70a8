"""An auction's demand over its peers' band, as lines that any plot can draw."""

from dataclasses import dataclass

import numpy as np

from core.desk.demand import PEERS_TO_A_TRIM, DemandCurves
from core.desk.record import Record
from core.display.desk.measures import gap_text, gauge_name
from core.drawing.colours import OF_MARKET
from core.drawing.curves import Staircase, height_at
from core.numerics.arrays import Floats
from core.text.words import counted

SUPPLY_AT = 100.0
Polyline = tuple[Floats, Floats]
# The plot opens on this stretch of the supply, so that wild bids at either end do not flatten it.
_DECISIVE = 0.05, 1.5
# It stretches by so many times its height to show the market.
MARKET_REACH = 1.5


@dataclass(frozen=True, eq=False, kw_only=True)
class DemandFrame:
    """The axes and marks of a plot of an auction's demand."""

    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    is_inverted: bool
    """Whether high readings are at the bottom, so that demand slopes down in yields too."""
    marks: list[tuple[float, str, str]]
    """Lines at the market's prices, each with its height, colour and name."""
    announced: tuple[float, float] | None
    """The range within which the supply was chosen, on the x axis."""


@dataclass(frozen=True, eq=False, kw_only=True)
class DemandPicture(DemandFrame):
    """An auction's demand, and its peers' median and band. Quantities are percent of the supply."""

    own: Polyline
    median: Polyline
    band: Polyline
    band_label: str
    """Empty if there are no peers."""
    demand: DemandCurves
    record: Record

    def reading(self, x: float) -> str:
        own = height_at(Staircase(self.demand.edges * SUPPLY_AT, self.demand.heights), x)
        if np.isnan(own):
            return ""
        usual = float(np.interp(x, *self.median, right=np.nan))
        peers = f", usually {gap_text(usual, self.record)}" if np.isfinite(usual) else ""
        return f"At {x:.0f}% of the supply: {gap_text(own, self.record)}{peers}"


def staircase_line(edges: Floats, heights: Floats) -> Polyline:
    """The x and y of a staircase's corners."""
    return np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)


def demand_picture(demand: DemandCurves, record: Record, place: int) -> DemandPicture:
    edges, grid, gauge = demand.edges, demand.grid, record.gauge
    is_decisive = (edges[1:] > min(_DECISIVE[0], edges[-1] / 2)) & (edges[:-1] < _DECISIVE[1])
    of_peers = demand.band[:, (grid >= _DECISIVE[0]) & (grid <= _DECISIVE[1])]
    shown = np.concatenate([demand.heights[is_decisive], of_peers[np.isfinite(of_peers)], [0]])
    marks, reach = [], MARKET_REACH * float(np.ptp(shown))
    origin_at = record.figures[f"{'reference' if demand.is_from_reference else 'stop_out'}_reading"]
    for (name, colour), key in zip(OF_MARKET.items(), ("reference", "closing"), strict=True):
        if np.isfinite(height := record.figures[f"{key}_reading"][place] - origin_at[place]):
            is_near = shown.min() - reach <= height <= shown.max() + reach
            far = f" ({gap_text(height, record)}, off the plot)" * (not is_near)
            marks.append((float(height), colour, name + far))
            shown = np.append(shown, [height] * int(is_near))
    auction = record.auctions[place]
    taken = (auction.supply or 0) - auction.competitive_supply
    ends = np.array([record.figures[f"supply_{end}"][place] for end in ("min", "max")])
    least, most = ((ends - taken) / auction.competitive_supply * SUPPLY_AT).tolist()
    margin = 0.12 * float(np.ptp(shown)) or float(np.nanmedian(record.figures["tick_reading"]))
    low, high = float(shown.min()) - margin, float(shown.max()) + margin
    # Where some peers' demand has run out, the band runs off the plot.
    worst, median, best = np.nan_to_num(
        demand.band, nan=np.nan, neginf=low - 9 * margin, posinf=high + 9 * margin
    )
    x, has_band = grid * SUPPLY_AT, np.isfinite(demand.band[2])
    origin = "reference" if demand.is_from_reference else "stop-out"
    all_peers = f"Range of {counted(demand.peers, 'peer')}" if demand.peers else ""
    kept = demand.peers - 2 * (demand.peers // PEERS_TO_A_TRIM)
    return DemandPicture(
        own=staircase_line(edges * SUPPLY_AT, demand.heights),
        median=(x, np.where(np.isfinite(demand.band[1]), median, np.nan)),
        band=(
            np.append(x[has_band], x[has_band][::-1]),
            np.append(best[has_band], worst[has_band][::-1]),
        ),
        band_label=f"Middle {kept} of {demand.peers} peers" if kept < demand.peers else all_peers,
        x_label=f"Amount bid (% of {'supply' if gauge.quoting.sign > 0 else 'the amount sought'})",
        y_label=f"{gauge_name(record).capitalize()} less the {origin}{' (bp)' * gauge.in_points}",
        x_range=(0, float(x[-1])),
        y_range=(low, high),
        is_inverted=gauge.better != gauge.quoting.sign,
        marks=marks,
        announced=(least, most) if least < most else None,
        demand=demand,
        record=record,
    )
