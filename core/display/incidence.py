"""All counterfactuals of a comparison, and what bidders or groups would gain."""

from functools import partial
from typing import Any

import numpy as np

from core.display.lines import counterfactual_lines
from core.display.ranges import Look, Ranges
from core.display.table import Column, Explained, Rows, marked, without_empty_columns
from core.drawing import colours
from core.drawing.curves import full_range
from core.results.auction import taken
from core.spelling import amount, quantity_text
from core.study import BidderOutcomes, Comparison

_LOOKS = (
    Look(colours.BLUE, "Gains"),
    Look(colours.RED, "Loses"),
    Look(colours.GREY, "Either, or neither"),
)
_CHANGE_HELP = (
    "The change in surplus, in money, if everyone bid truthfully at a uniform price and all "
    "values lay at the {} end of their bands."
)


def overview_table(comparison: Comparison) -> Rows:
    columns = [
        Column("Counterfactual"),
        Column("%, low", amount, "In percent of the money paid."),
        Column("high", amount),
        Column("low, 5%", amount, "The low end, with sampling error."),
        Column("high, 95%", amount, "The high end, with sampling error."),
        Column("Money, low", amount),
        Column("high", amount),
        Column("Basis points, low", amount, "Of yield."),
        Column("high", amount),
    ]
    rows = [
        [
            Explained(line.label, line.help),
            *map(marked, (100 * end for end in line.share), line.capped),
            *map(marked, (100 * end for end in line.interval), line.interval_capped),
            *map(marked, (*line.money, *line.points), line.capped * 2),
        ]
        for line in counterfactual_lines(comparison)
    ]
    return without_empty_columns(columns, rows)


def outcome_names(bidders: BidderOutcomes) -> list[str]:
    return [name or "(no group)" for name in bidders.names]


def largest(bidders: BidderOutcomes, count: int) -> BidderOutcomes:
    """Those who won most, in that order."""
    return taken(bidders, np.argsort(-bidders.columns["quantity"], kind="stable")[:count])


def incidence_ranges(bidders: BidderOutcomes) -> Ranges:
    columns = bidders.columns
    changes = [own for name, own in columns.items() if name.startswith("surplus_change")]
    outer = np.column_stack([np.fmin.reduce(changes), np.fmax.reduce(changes)])
    has_error = np.isfinite(columns["surplus_change_at_low_p05"]).any()
    inner = np.column_stack([columns[f"surplus_change_at_{end}"] for end in ("low", "high")])
    # Whiskers far longer than every bar may run off the plot.
    reach = 1.5 * np.abs(inner).max() or np.inf
    return Ranges(
        names=outcome_names(bidders),
        inner=inner,
        outer=outer if has_error else outer * np.nan,
        looks=[_LOOKS[0 if low > 0 else 1 if high < 0 else 2] for low, high in outer],
        title="Change in surplus",
        limits=full_range(np.clip(outer, -reach, reach)),
    )


def bidders_table(bidders: BidderOutcomes, kind: str) -> Rows:
    signed = partial(amount, signed=True)
    figures = {
        "surplus_change_at_low": Column("Gains, at low", signed, _CHANGE_HELP.format("low")),
        "surplus_change_at_low_p05": Column("5%", signed),
        "surplus_change_at_low_p95": Column("95%", signed),
        "surplus_change_at_high": Column("at high", signed, _CHANGE_HELP.format("high")),
        "surplus_change_at_high_p05": Column("5%", signed),
        "surplus_change_at_high_p95": Column("95%", signed),
        "quantity": Column("Won", quantity_text),
        "truthful_quantity_at_low": Column("Would win, at low", quantity_text),
        "truthful_quantity_at_high": Column("at high", quantity_text),
        "payment": Column("Paid", amount),
    }
    contents: list[Any] = [
        outcome_names(bidders),
        [own * (kind != "Group") for own in bidders.groups],
    ]
    for key in figures:
        is_marked = bidders.rests_on_cap.get(key, [False] * len(bidders.names))
        contents.append(map(marked, bidders.columns[key], is_marked))
    columns = [Column(kind), Column("Group"), *figures.values()]
    return without_empty_columns(columns, list(zip(*contents, strict=True)))
