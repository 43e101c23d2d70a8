"""The rows and columns of the counterfactuals, and of the bidders or groups."""

from functools import partial
from typing import Any

from core._spelling import amount, quantity_text
from core.study import Comparison, Parties
from core.study._lines import counterfactual_lines
from gui.parts._table import Column, Explained, marked, without_empty_columns

_Table = tuple[list[Column], list[list[Any]]]
_CHANGE_HELP = (
    "The change in surplus, in money, if everyone bid truthfully at a uniform price and all "
    "values lay at the {} end of their bands."
)


def overview_table(comparison: Comparison) -> _Table:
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


def parties_table(parties: Parties, kind: str) -> _Table:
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
