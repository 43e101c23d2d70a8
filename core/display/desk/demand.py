"""The plot of an auction's demand over the band of its peers' demand."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.desk.demand import PEERS_TO_A_TRIM, DemandCurves
from core.desk.record import Record
from core.display.desk.measures import gap_text, gauge_name
from core.drawing import colours
from core.drawing.curves import Staircase, height_at
from core.drawing.framing import is_within_reach
from core.drawing.market import MARKET_RULES, announced_range, supply_rule
from core.drawing.scene import Area, Line, Rule, Scene, Shape, Span, outline_between
from core.numerics.arrays import Floats
from core.text.words import counted

SUPPLY_AT = 100.0
# The plot opens on this stretch of the supply, so that wild bids at either end do not flatten it.
_DECISIVE = 0.05, 1.5


class DemandPicture(NamedTuple):
    """The plot of an auction's demand, with quantities in percent of the supply."""

    scene: Scene
    demand: DemandCurves
    record: Record

    def reading(self, x: float) -> str:
        own = height_at(Staircase(self.demand.edges * SUPPLY_AT, self.demand.heights), x)
        if np.isnan(own):
            return ""
        usual = float(np.interp(x, *_median(self.demand), right=np.nan))
        peers = f", usually {gap_text(usual, self.record)}" if np.isfinite(usual) else ""
        return f"At {x:.0f}% of the supply: {gap_text(own, self.record)}{peers}"


def demand_picture(demand: DemandCurves, record: Record, place: int) -> DemandPicture:
    edges, grid, gauge = demand.edges, demand.grid, record.gauge
    is_decisive = (edges[1:] > min(_DECISIVE[0], edges[-1] / 2)) & (edges[:-1] < _DECISIVE[1])
    of_peers = demand.band[:, (grid >= _DECISIVE[0]) & (grid <= _DECISIVE[1])]
    shown = np.concatenate([demand.heights[is_decisive], of_peers[np.isfinite(of_peers)], [0]])
    rules = list(_market_rules(demand, record, place, (shown.min(), shown.max())))
    shown = np.append(shown, [rule.at for rule, is_near in rules if is_near])
    margin = 0.12 * float(np.ptp(shown)) or float(np.nanmedian(record.figures["tick_reading"]))
    low, high = float(shown.min()) - margin, float(shown.max()) + margin
    # Demand slopes down in yields too.
    y_range = (low, high) if gauge.better == gauge.quoting.sign else (high, low)
    own = np.repeat(edges, 2)[1:-1] * SUPPLY_AT, np.repeat(demand.heights, 2)
    shapes = [
        Rule(0.0, opacity=0.3),
        Line(*own, width=2, label="This auction", layer=1),
        *_peers(demand, (low - 9 * margin, high + 9 * margin)),
        supply_rule(SUPPLY_AT),
        *_announced(record, place, y_range),
        *(rule for rule, _ in rules),
    ]
    origin = "reference" if demand.is_from_reference else "stop-out"
    scene = Scene(
        shapes=shapes,
        x_title=f"Amount bid (% of {'supply' if gauge.quoting.sign > 0 else 'the amount sought'})",
        y_title=f"{gauge_name(record).capitalize()} less the {origin}{' (bp)' * gauge.in_points}",
        x_range=(0, float(grid[-1] * SUPPLY_AT)),
        y_range=y_range,
    )
    return DemandPicture(scene, demand, record)


def _market_rules(
    demand: DemandCurves, record: Record, place: int, shown: Span
) -> Iterator[tuple[Rule, bool]]:
    """The reference and the close, each with whether it lies near the heights that are `shown`."""
    origin = record.figures[f"{'reference' if demand.is_from_reference else 'stop_out'}_reading"]
    for rule, name in zip(MARKET_RULES, ("reference", "closing"), strict=True):
        if np.isfinite(height := float(record.figures[f"{name}_reading"][place] - origin[place])):
            is_near = is_within_reach(height, *shown)
            remark = "" if is_near else f" ({gap_text(height, record)}, off the plot)"
            yield replace(rule, at=height, label=rule.label + remark), is_near


def _median(demand: DemandCurves) -> tuple[Floats, Floats]:
    return demand.grid * SUPPLY_AT, np.where(np.isfinite(demand.band[1]), demand.band[1], np.nan)


def _peers(demand: DemandCurves, far: Span) -> Iterator[Shape]:
    """Where some peers' demand has run out, their band runs off the plot, to a `far` end."""
    if not demand.peers:
        return
    worst, _, best = np.nan_to_num(demand.band, nan=np.nan, neginf=far[0], posinf=far[1])
    known = np.isfinite(demand.band[2])
    x, kept = demand.grid[known] * SUPPLY_AT, demand.peers - 2 * (demand.peers // PEERS_TO_A_TRIM)
    label = f"Middle {kept} of {demand.peers} peers"
    label = label if kept < demand.peers else f"Range of {counted(demand.peers, 'peer')}"
    outline = outline_between((x, best[known]), (x, worst[known]))
    yield Line(*_median(demand), colour=colours.ACCENT, width=2, label="Peers' median")
    yield Area(*outline, colour=colours.SKY, opacity=0.35, label=label, layer=-1)


def _announced(record: Record, place: int, y_range: Span) -> list[Shape]:
    auction = record.auctions[place]
    taken = (auction.supply or 0) - auction.competitive_supply
    ends = np.array([record.figures[f"supply_{end}"][place] for end in ("min", "max")])
    least, most = ((ends - taken) / auction.competitive_supply * SUPPLY_AT).tolist()
    return announced_range((least, most), y_range) if least < most else []
