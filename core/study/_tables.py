"""A study as flat tables: the form that JSON, workbooks and CSV files share."""

import math
from collections.abc import Iterator, Sequence
from typing import get_args

from core.counterfactual._verdict import Verdict
from core.study._figures import FIGURES, TOTAL_FIGURES
from core.study._results import AuctionResult, Comparison, Study
from core.values._band import STATUSES

Value = str | float | bool | None
Row = dict[str, Value]

_CELL_COLUMNS = ("start", "end", "bid", "raw_low", "raw_high", "low", "high", "status", "won")
_CELL_PERCENTILES = ("low_p05", "low_p95", "high_p05", "high_p95")


def result_tables(study: Study) -> dict[str, list[Row]]:
    """Tables by name. Identifiers are text, and a missing number is `None`."""
    tables = {
        "summary": _summary_rows(study),
        "auctions": (_auction_row(result) for result in study.results),
        "awards": (row for result in study.results for row in _award_rows(result)),
        "cells": (row for result in study.results for row in _cell_rows(result)),
        "points": (),
    }
    return {
        name: [{column: _or_missing(value) for column, value in row.items()} for row in rows]
        for name, rows in tables.items()
    }


def _summary_rows(study: Study) -> Iterator[Row]:
    if summary := study.summary:
        yield {
            "auctions": sum(summary.verdicts.values()),
            "revenue": summary.revenue,
            **{name.replace("-", "_"): summary.verdicts.get(name, 0) for name in get_args(Verdict)},
            **_comparison_columns(summary.comparison, TOTAL_FIGURES),
        }


def _auction_row(result: AuctionResult) -> Row:
    auction, clearing, values = result.auction, result.clearing, result.values
    return {
        "auction": auction.name,
        "format": auction.format,
        "supply": auction.supply,
        "bidders": len(auction.bidders),
        **{
            name: getattr(clearing, name, None)
            for name in ("stop_out", "average_price", "revenue", "sold", "rationing")
        },
        "note": " ".join(result.notes) or None,
        **_comparison_columns(result.comparison, FIGURES),
        "date": auction.terms.date.isoformat() if auction.terms.date else None,
        "security": auction.terms.security,
        "accrued_interest": auction.terms.bond.accrued_interest if auction.terms.bond else None,
        "tick": float(auction.scale.tick),
        **{
            name: getattr(values, name, None)
            for name in ("delta", "value_cap", "pool_size", "exact_lattice")
        },
    }


def _comparison_columns(comparison: Comparison | None, names: Sequence[str]) -> Row:
    row: Row = {"verdict": comparison.verdict if comparison else None}
    for name in names:
        figure = comparison.figures[name] if comparison else (None, None, None)
        row.update(zip((name, f"{name}_p05", f"{name}_p95"), figure, strict=True))
    for status in STATUSES:
        row[f"share_{status}"] = comparison.won_by_status[status] if comparison else None
    for name in ("rests_on_cap", "interval_rests_on_cap"):
        row[name] = " ".join(getattr(comparison, name, ())) or None
    return row


def _award_rows(result: AuctionResult) -> Iterator[Row]:
    if clearing := result.clearing:
        awards, payments = clearing.awards.tolist(), clearing.payments.tolist()
        for bidder, quantity, payment in zip(result.auction.bidders, awards, payments, strict=True):
            yield {
                "auction": result.auction.name,
                "bidder": bidder,
                "quantity": quantity,
                "payment": payment,
            }


def _cell_rows(result: AuctionResult) -> Iterator[Row]:
    if values := result.values:
        names = _CELL_COLUMNS + _CELL_PERCENTILES
        columns = [getattr(values, name).tolist() for name in names]
        for owner, *entries in zip(values.owner.tolist(), *columns, strict=True):
            yield {
                "auction": result.auction.name,
                "bidder": result.auction.bidders[owner],
                **dict(zip(names, entries, strict=True)),
            }


def _or_missing(value: Value) -> Value:
    return None if isinstance(value, float) and not math.isfinite(value) else value
