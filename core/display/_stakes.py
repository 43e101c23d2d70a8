"""All counterfactuals of a comparison, and what bidders or groups would gain."""

from functools import partial
from typing import Any

import numpy as np

from core._spelling import amount, quantity_text
from core.display import _colours
from core.display._curves import full_range
from core.display._lines import counterfactual_lines
from core.display._ranges import Look, Ranges
from core.display._table import Column, Explained, Rows, marked, without_empty_columns
from core.study import Comparison, Parties
from core.study._results import taken

_LOOKS = (
    Look(_colours.BLUE, "Gains"),
    Look(_colours.RED, "Loses"),
    Look(_colours.GREY, "Either, or neither"),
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


def party_names(parties: Parties) -> list[str]:
    return [name or "(no group)" for name in parties.names]


def largest(parties: Parties, count: int) -> Parties:
    """Those who won most, in that order."""
    return taken(parties, np.argsort(-parties.columns["quantity"], kind="stable")[:count])


def stake_ranges(parties: Parties) -> Ranges:
    columns = parties.columns
    changes = [own for name, own in columns.items() if name.startswith("surplus_change")]
    outer = np.column_stack([np.fmin.reduce(changes), np.fmax.reduce(changes)])
    has_error = np.isfinite(columns["surplus_change_at_low_p05"]).any()
    inner = np.column_stack([columns[f"surplus_change_at_{end}"] for end in ("low", "high")])
    # Whiskers far longer than every bar may run off the plot.
    reach = 1.5 * np.abs(inner).max() or np.inf
    return Ranges(
        names=party_names(parties),
        inner=inner,
        outer=outer if has_error else outer * np.nan,
        looks=[_LOOKS[0 if low > 0 else 1 if high < 0 else 2] for low, high in outer],
        title="Change in surplus",
        limits=full_range(np.clip(outer, -reach, reach)),
    )


def parties_table(parties: Parties, kind: str) -> Rows:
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
        party_names(parties),
        [own * (kind != "Group") for own in parties.groups],
    ]
    for key in figures:
        is_marked = parties.rests_on_cap.get(key, [False] * len(parties.names))
        contents.append(map(marked, parties.columns[key], is_marked))
    columns = [Column(kind), Column("Group"), *figures.values()]
    return without_empty_columns(columns, list(zip(*contents, strict=True)))
