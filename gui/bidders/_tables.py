"""The rows and columns of one bid's cells, and of its steps. Both start with From and To."""

from functools import partial
from typing import Any

import numpy as np

from core.display.table import Column, without_empty_columns
from core.drawing.axis import PriceAxis
from core.drawing.curves import bid_curve
from core.spelling import fixed, quantity_text
from core.study import AuctionResult

Table = tuple[list[Column], list[Any]]
_CELL_STATUSES = {
    "ok": "ok",
    "filled": "filled: an end is not identified",
    "capped": "capped: the bids set no limit",
    "crossed": "crossed: the estimates disagree",
}
_POINT_STATUSES = {
    "ok": "ok",
    "filled": "not identified",
    "capped": "capped",
    "crossed": "crossed: averaged with a neighbour",
}


def cells_table(result: AuctionResult, bidder: int, axis: PriceAxis) -> Table:
    columns = _first_columns(axis)
    if (values := result.values) is None:
        bid = bid_curve(result.auction, bidder)
        return columns, list(zip(bid.edges, bid.edges[1:], axis(bid.heights), strict=False))

    finer, word = partial(fixed, decimals=axis.decimals + 1), _value_word(result)
    columns += [
        Column(f"{word}, low", finer),
        Column(f"{word}, high", finer),
        Column("Low, 5%", finer, "The low end, with sampling error."),
        Column("High, 95%", finer, "The high end, with sampling error."),
        Column("Won", quantity_text),
        Column("Status"),
    ]
    own = np.flatnonzero(values.owner == bidder)
    turn = -1 if axis.as_yield else 1
    ends = (*(values.low, values.high)[::turn], *(values.low_p05, values.high_p95)[::turn])
    prices = [axis(each[own]) for each in (values.bid, *ends)]
    statuses = [_CELL_STATUSES[status] for status in values.status[own]]
    cells = zip(values.start[own], values.end[own], *prices, values.won[own], statuses, strict=True)
    return columns, list(cells)


def steps_table(result: AuctionResult, bidder: int, axis: PriceAxis) -> Table:
    if (steps := result.steps) is None:
        return cells_table(result, bidder, axis)
    finer, own = partial(fixed, decimals=axis.decimals + 1), steps.owner == bidder
    columns = [
        *_first_columns(axis),
        Column("Wins %", partial(fixed, decimals=1), "The expected share of the step that is won."),
        Column("Expected stop-out", finer, "If this is the last step that the stop-out reaches."),
    ]
    contents: list[Any] = [steps.start[own], steps.end[own], axis(steps.bid[own])]
    contents += [100 * steps.win_chance[own], axis(steps.expected_price[own])]
    if points := result.points:
        columns += [
            Column(_value_word(result), finer),
            Column("5%", finer),
            Column("95%", finer),
            Column("At", quantity_text, "The quantity at which the value is estimated."),
            Column("Raw", finer, "Before values are made to fall with quantity."),
            Column("If continuous", finer, "The same shading, added to the bid."),
            Column("Status"),
        ]
        ends = (points.value_p05, points.value_p95)[:: -1 if axis.as_yield else 1]
        contents += [axis(each[own]) for each in (points.value, *ends)]
        contents.append(points.quantity[own])
        contents += [axis(each[own]) for each in (points.raw_value, points.continuous_value)]
        contents.append([_POINT_STATUSES[status] for status in points.status[own]])
    return without_empty_columns(columns, list(zip(*contents, strict=True)))


def _first_columns(axis: PriceAxis) -> list[Column]:
    bid = Column("Bid", partial(fixed, decimals=axis.decimals))
    return [Column("From", quantity_text), Column("To", quantity_text), bid]


def _value_word(result: AuctionResult) -> str:
    return "Value" if result.auction.scale.quoting.side == "sale" else "Cost"
