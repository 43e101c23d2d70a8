"""The rows and columns of one bid's cells, and of its steps. Both start with From and To."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.display.shown_tables import column_of
from core.display.table import Column, Span, spanning, without_empty_columns
from core.drawing.axis import PriceAxis
from core.drawing.curves import bid_curve
from core.numerics.arrays import Floats
from core.numerics.confidence import in_percent
from core.results.estimate import ENDS
from core.results.quantity import Quantity
from core.results.tables.values import CELLS, POINTS, STEPS
from core.results.units import SHARE
from core.study import AuctionResult, ValueBands

Table = tuple[list[Column], list[Any]]
_PLACE = CELLS["start"], CELLS["end"], CELLS["bid"]
_CELL_STATUSES = {
    "ok": "identified",
    "filled": "filled: an end is not identified",
    "capped": "capped: the bids set no limit",
    "crossed": "crossed: the estimates disagree",
}
_POINT_STATUSES = {
    "ok": "identified",
    "filled": "not identified",
    "capped": "capped",
    "crossed": "crossed: averaged with a neighbour",
}


def cells_table(result: AuctionResult, bidder: int, axis: PriceAxis) -> Table:
    columns = _columns(_PLACE, result, axis)
    if (values := result.values) is None:
        bid = bid_curve(result.auction, bidder)
        return columns, list(zip(bid.edges, bid.edges[1:], axis(bid.heights), strict=False))

    band, won, status = _columns([POINTS["value"], CELLS["won"], CELLS["status"]], result, axis)
    columns += [band, _range(band, values), won, status]
    own = np.flatnonzero(values.owner == bidder)
    inner, outer = (
        _spans(axis, *(getattr(values, name + end)[own] for end in ENDS)) for name in ("", "outer_")
    )
    statuses = [_CELL_STATUSES[status] for status in values.status[own]]
    place = values.start[own], values.end[own], axis(values.bid[own])
    return columns, list(zip(*place, inner, outer, values.won[own], statuses, strict=True))


def _range(column: Column, values: ValueBands) -> Column:
    return column._replace(
        title=f"{in_percent(values.confidence)} range", help="With sampling error."
    )


def _spans(axis: PriceAxis, *ends: Floats) -> list[Span | float]:
    return list(map(spanning, zip(*(axis(each).tolist() for each in ends), strict=True)))


def steps_table(result: AuctionResult, bidder: int, axis: PriceAxis) -> Table:
    if (steps := result.steps) is None:
        return cells_table(result, bidder, axis)
    own = steps.owner == bidder
    columns = _columns([*_PLACE, STEPS["win_chance"], STEPS["expected_price"]], result, axis)
    contents: list[Any] = [steps.start[own], steps.end[own], axis(steps.bid[own])]
    contents += [SHARE.factor * steps.win_chance[own], axis(steps.expected_price[own])]
    if (points := result.points) and result.values:
        limits = POINTS["value"].limits(result.values.confidence)
        others = (POINTS[name] for name in ("quantity", "raw_value", "continuous_value", "status"))
        value, *further = _columns([POINTS["value"], *others], result, axis)
        columns += [value, _range(value, result.values), *further]
        known = {**vars(points), **points.percentiles}
        contents += [axis(points.value[own]), _spans(axis, *(known[q.name][own] for q in limits))]
        contents.append(points.quantity[own])
        contents += [axis(each[own]) for each in (points.raw_value, points.continuous_value)]
        contents.append([_POINT_STATUSES[status] for status in points.status[own]])
    return without_empty_columns(columns, list(zip(*contents, strict=True)))


def _columns(
    quantities: Sequence[Quantity], result: AuctionResult, axis: PriceAxis
) -> list[Column]:
    """Prices are spelt as the axis has them, which may be as yields."""
    return [
        column_of(
            each, result.auction, compact=True, as_yield=axis.as_yield and bool(each.label_as_yield)
        )
        for each in quantities
    ]
