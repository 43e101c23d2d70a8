"""A study as flat tables: the form that JSON, workbooks and CSV files share."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import get_args

from core.arrays import Ints
from core.counterfactual.comparison import FIGURES, TOTAL_FIGURES
from core.diagnostics.overview import describe
from core.results.auction import AuctionResult, BidderOutcomes, Comparison
from core.results.diagnostic import Diagnostic
from core.results.equilibria import Equilibria
from core.results.estimate import Estimate
from core.results.study import Periods, StudyResults, Trial
from core.results.verdict import Verdict
from core.values.band import STATUSES

Value = str | float | bool | None
Row = dict[str, Value]

_CELL_COLUMNS = ("start", "end", "bid", "raw_low", "raw_high", "low", "high", "status", "won")
_CELL_PERCENTILES = ("low_p05", "low_p95", "high_p05", "high_p95")
_STEP_COLUMNS = ("start", "end", "bid", "win_chance", "expected_price")
_POINT_COLUMNS = (
    "quantity",
    "raw_value",
    "value",
    "status",
    "value_p05",
    "value_p95",
    "continuous_value",
)
_DIAGNOSTIC_TABLES = (
    *("common_value_fits", "common_value_profile", "common_value_parameters", "common_values"),
    *("two_models", "topup_counts", "topup", "independence", "affiliation"),
    *("slopes", "signals", "winnings", "elasticity"),
)
_TRIAL_ENDS = ("low", "high", "interval_low", "interval_high")
_CHOICES = (
    *("method", "delta", "quantity_step", "value_cap"),
    *("pool_size", "effective_auctions", "exact_lattice"),
)


def result_tables(study: StudyResults) -> dict[str, list[Row]]:
    """Tables by name. Identifiers are text, and a missing number is `None`."""
    tables: dict[str, Iterable[Row]] = {
        "summary": summary_rows(study),
        "auctions": (_auction_row(result) for result in study.results),
        "awards": (row for result in study.results for row in _award_rows(result)),
        "cells": (row for result in study.results for row in _cell_rows(result)),
        "points": (row for r in study.results for row in _step_rows(r, r.points, _POINT_COLUMNS)),
        "steps": (row for r in study.results for row in _step_rows(r, r.steps, _STEP_COLUMNS)),
        "bidders": (
            {"auction": result.auction.name, **row}
            for result in study.results
            for row in _bidder_rows(result.bidders, "bidder")
        ),
        "bidder_totals": _bidder_rows(study.bidder_totals, "bidder"),
        "group_totals": _bidder_rows(study.group_totals, "group"),
        "periods": _period_rows(study),
        "sensitivity": (_trial_row(trial, study.sensitivity[0]) for trial in study.sensitivity),
        "equilibria": (row for each in study.equilibria for row in _equilibrium_rows(each)),
        **describe(study.book.auctions),
        "diagnostics": map(_diagnostic_row, study.diagnostics),
        **dict.fromkeys(_DIAGNOSTIC_TABLES, ()),
        **{name: rows for each in study.diagnostics for name, rows in each.tables.items()},
    }
    return {name: list(map(or_missing, rows)) for name, rows in tables.items()}


def summary_rows(study: StudyResults) -> Iterator[Row]:
    """The whole study first, and then each format if there are two."""
    both = [("both", study.summary)] if study.periods and study.summary else []
    for format, summary in [*both, *study.by_format.items()]:
        yield {
            "format": format,
            "auctions": sum(summary.verdicts.values()),
            "revenue": summary.revenue,
            **_verdict_counts(summary.verdicts),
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
        **{name: getattr(values, name, None) for name in _CHOICES},
    }


def _comparison_columns(comparison: Comparison | None, names: Sequence[str]) -> Row:
    row: Row = {"verdict": comparison.verdict if comparison else None}
    row |= _figure_columns(comparison.figures if comparison else {}, names)
    spread = comparison.ex_ante_spread if comparison else (None, None)
    row["ex_ante_spread_low"], row["ex_ante_spread_high"] = spread
    for status in STATUSES:
        row[f"share_{status}"] = comparison.won_by_status[status] if comparison else None
    return row | _cap_columns(comparison)


def _cap_columns(source: Comparison | Periods | None) -> Row:
    return {n: _listed(getattr(source, n, ())) for n in ("rests_on_cap", "interval_rests_on_cap")}


def _listed(names: Iterable[str]) -> str | None:
    return " ".join(names) or None


def _figure_columns(figures: Mapping[str, Estimate], names: Sequence[str]) -> Row:
    return {
        name + suffix: value
        for name in names
        for suffix, value in zip(("", "_p05", "_p95"), figures.get(name, [None] * 3), strict=True)
    }


def _period_rows(study: StudyResults) -> Iterator[Row]:
    if periods := study.periods:
        figures = _figure_columns(periods.figures, list(periods.figures))
        yield {"verdict": periods.verdict, **figures, **_cap_columns(periods)}


def _trial_row(trial: Trial, own: Trial) -> Row:
    return {
        "trial": trial.label,
        "settings": " ".join(f"{name}={value}" for name, value in trial.changes.items()) or None,
        "verdict": trial.verdict,
        "holds": trial.verdict and trial.verdict == own.verdict,
        **dict(zip(_TRIAL_ENDS, trial.estimates + trial.interval, strict=True)),
        "any_format_gain_max": trial.any_format_gain_max,
        "rests_on_cap": _listed(
            compress(_TRIAL_ENDS, trial.rests_on_cap + trial.interval_rests_on_cap)
        ),
        **_verdict_counts(trial.verdicts),
        "note": trial.note,
    }


def _equilibrium_rows(found: Equilibria) -> Iterator[Row]:
    for outcome in found.outcomes:
        checks = {
            "observed_price": found.observed_price,
            "self_check": found.self_check(outcome.end),
        }
        yield {"auction": found.auction, **vars(outcome), **checks}


def _diagnostic_row(diagnostic: Diagnostic) -> Row:
    columns = ("title", "outcome", "p_value", "reading", "remedy")
    return {"diagnostic": diagnostic.name, **{name: getattr(diagnostic, name) for name in columns}}


def _verdict_counts(verdicts: Mapping[Verdict, int]) -> Row:
    return {name.replace("-", "_"): verdicts.get(name, 0) for name in get_args(Verdict)}


def _bidder_rows(bidders: BidderOutcomes | None, kind: str) -> Iterator[Row]:
    if bidders:
        columns = {name: column.tolist() for name, column in bidders.columns.items()}
        for place, name in enumerate(bidders.names):
            yield {
                kind: name,
                "group": bidders.groups[place] or None,
                **{key: column[place] for key, column in columns.items()},
                "rests_on_cap": _listed(
                    n for n, flags in bidders.rests_on_cap.items() if flags[place]
                ),
            }


def _step_rows(result: AuctionResult, source: object, names: Sequence[str]) -> Iterator[Row]:
    if source and result.steps:
        numbers = result.steps.number.tolist()
        rows = _owned_rows(result, result.steps.owner, source, names)
        for number, row in zip(numbers, rows, strict=True):
            yield {"auction": None, "bidder": None, "step": number} | row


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
        yield from _owned_rows(result, values.owner, values, _CELL_COLUMNS + _CELL_PERCENTILES)


def _owned_rows(
    result: AuctionResult, owners: Ints, source: object, names: Sequence[str]
) -> Iterator[Row]:
    columns = [getattr(source, name).tolist() for name in names]
    for owner, *entries in zip(owners.tolist(), *columns, strict=True):
        yield {
            "auction": result.auction.name,
            "bidder": result.auction.bidders[owner],
            **dict(zip(names, entries, strict=True)),
        }


def or_missing(row: Row) -> Row:
    return {
        column: None if isinstance(value, float) and not math.isfinite(value) else value
        for column, value in row.items()
    }
