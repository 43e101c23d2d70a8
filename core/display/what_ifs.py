"""An auction with another supply or reserve, as a table and a picture."""

from dataclasses import replace
from functools import partial

import numpy as np

from core.auction.spelling import quantity_unit
from core.counterfactual.what_if import offered
from core.display.shown_tables import column_of, factor_of
from core.display.table import Column, Rows, marked
from core.drawing.axis import PriceAxis
from core.results.diagnostic import Picture, Series
from core.results.quantity import AVERAGE_PRICE, NOTE, REVENUE, SOLD, STOP_OUT
from core.study import AuctionResult, WhatIf, what_if
from core.text.numbers import fixed, quantity_text, short_amount, titled
from core.text.words import listed, uncapitalised

_HELD_NAMES = {
    "bids": "Bids held fixed",
    "values-low": "Values held fixed, low",
    "values-high": "Values held fixed, high",
}
WHAT_IF_CAVEAT = (
    "Neither is a forecast, since bidders would change their bids, as they do in a policy. Bids "
    "held fixed are cleared again in the same format. Values held fixed are bid truthfully at a "
    "uniform price; units that nobody bid for, or that the actual reserve rejected, count as "
    "worthless. Each change is from the same calculation at the actual terms, and has no sampling "
    "error in it."
)
_SUPPLIES = np.linspace(0.5, 1.5, 21)


def what_if_text(change: WhatIf) -> str:
    parts = [f"a supply of {quantity_text(change.supply)}"] if change.supply is not None else []
    parts += [f"a reserve of {change.reserve:.12g}"] if change.reserve is not None else []
    return listed(parts) or "its actual terms"


def what_if_table(result: AuctionResult, change: WhatIf, axis: PriceAxis) -> Rows:
    price = partial(fixed, decimals=axis.decimals + 1)
    columns = [
        Column("Cleared with"),
        *(
            column_of(each, as_yield=axis.as_yield)._replace(spell=price)
            for each in (STOP_OUT, AVERAGE_PRICE)
        ),
        *(column_of(each, result.auction) for each in (SOLD, REVENUE)),
        Column(
            "Change", partial(short_amount, signed=True), "From the same row at the actual terms."
        ),
        column_of(NOTE),
    ]
    factor = factor_of(REVENUE, result.auction)
    before, after = what_if(result, WhatIf()), what_if(result, change)
    cases = [("As it was", before[0], before[0])]
    cases += [(_HELD_NAMES[new.held], old, new) for old, new in zip(before, after, strict=True)]
    rows = [
        [
            name,
            *(marked(axis.of(p), new.rests_on_cap) for p in (new.stop_out, new.average_price)),
            new.sold,
            marked(factor * new.revenue, new.rests_on_cap),
            np.nan
            if new is old
            else marked(factor * (new.revenue - old.revenue), new.rests_on_cap or old.rests_on_cap),
            "Undersubscribed" if new.undersubscribed else "",
        ]
        for name, old, new in cases
    ]
    return columns, rows


def supply_picture(result: AuctionResult, change: WhatIf, axis: PriceAxis) -> Picture:
    """Plot the average price at supplies around the chosen one."""
    middle = change.supply or offered(result.auction) or result.auction.supply or 1.0
    supplies = np.array([float(f"{each:.6g}") for each in middle * _SUPPLIES])
    outcomes = [what_if(result, replace(change, supply=each)) for each in supplies.tolist()]
    series = []
    for own in zip(*outcomes, strict=True):
        # A stretch on the cap says nothing, and would flatten the rest.
        prices = axis([np.nan if each.rests_on_cap else each.average_price for each in own])
        held, is_capped = own[0].held, any(each.rests_on_cap for each in own)
        label = _HELD_NAMES[held] + " (where not capped)" * is_capped
        series.append(Series(label, "line" if held == "bids" else "dashes", supplies, prices))
    if result.clearing:
        actual = np.array([offered(result.auction)]), axis([result.clearing.average_price])
        series.append(Series("As it was", "points", *actual))
    return Picture(
        x_label=titled("Supply", quantity_unit(result.auction.scale.quoting)),
        y_label=f"Average {uncapitalised(axis.title)}",
        series=series,
    )
