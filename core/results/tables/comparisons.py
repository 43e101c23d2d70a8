"""The actual format against truthful bidding: in all, by auction, and between two periods."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import get_args

from core.auction import BidderFacts
from core.auction.amounts import award_limit
from core.desk.gauge import clearing_quotes
from core.numerics.confidence import percentile_name, tails
from core.results import units
from core.results.auction import AuctionResult, Comparison
from core.results.benchmarks import ADVANTAGE, IN_AUCTIONS, IN_TOTALS
from core.results.quantity import (
    AUCTION,
    AUCTION_COUNT,
    AVERAGE_PRICE,
    DATE,
    FORMAT,
    INTERVAL_RESTS_ON_CAP,
    NOTE,
    RESTS_ON_CAP,
    REVENUE,
    SECURITY,
    SOLD,
    STOP_OUT,
    SUPPLY,
    TENOR,
    VERDICT,
    Quantity,
)
from core.results.study import Periods, StudyResults, StudyTable
from core.results.table import Row, date_cell, spaced
from core.results.tables.desk import QUOTES
from core.results.verdict import VERDICT_NAMES, Verdict
from core.values.band import STATUSES

VERDICT_COUNTS = {
    verdict: Quantity(
        verdict.replace("-", "_"),
        VERDICT_NAMES[verdict],
        units.COUNT,
        "Auctions with this verdict.",
    )
    for verdict in get_args(Verdict)
}
EX_ANTE_SPREAD = Quantity(
    "ex_ante_spread",
    "Ex ante spread",
    units.SHARE,
    "Across drawn sets of bidders: the gain's 5th percentile at low values, and its 95th at high.",
).ends()
_STATUS_SHARES = {
    s: Quantity(
        f"share_{s}", f"Share {s}", units.SHARE, "Of the quantity won, by the status of its band."
    )
    for s in STATUSES
}
_OF_CLEARING = (
    STOP_OUT,
    AVERAGE_PRICE,
    REVENUE,
    SOLD,
    Quantity(
        "rationing",
        "Filled at the stop-out",
        units.SHARE,
        "The share of the bids at the stop-out that was accepted.",
    ),
)
_CHOICES = (
    Quantity("method", "Method", units.TEXT, "The estimator of values."),
    Quantity(
        "delta",
        "Price deviation",
        units.COUNT,
        "The move, in ticks, against which each bid is tested.",
    ),
    Quantity(
        "quantity_step",
        "Quantity deviation",
        units.QUANTITY,
        "The move in quantity against which each step is tested.",
    ),
    Quantity(
        "value_cap",
        "Value cap",
        units.PRICE,
        "The value that is assumed where the bids set no limit.",
    ),
    Quantity("pool_size", "Bids in the pool", units.COUNT, "Those from which rivals are drawn."),
    Quantity(
        "effective_auctions",
        "Auctions in the pool",
        units.MEAN_COUNT,
        "In effect, allowing for their weights.",
    ),
    Quantity(
        "exact_lattice",
        "Exact lattice",
        units.YES_OR_NO,
        "Whether quantities were counted in whole lots, with no coarser grid.",
    ),
    Quantity("pool", "Pool", units.AUCTION_NAME, "Named by its first auction."),
    Quantity(
        "pool_is_alike",
        "Pool is alike",
        units.YES_OR_NO,
        "Whether its auctions' bids differ by no more than chance.",
    ),
)
_WITH_INTERVALS = {
    each.name: each.with_interval() for each in (*IN_AUCTIONS, *ADVANTAGE.quantities())
}


def _estimate_columns(quantities: Sequence[Quantity]) -> list[Quantity]:
    return [column for each in quantities for column in _WITH_INTERVALS[each.name]]


def _comparison_columns(quantities: Sequence[Quantity]) -> list[Quantity]:
    shares, caps = _STATUS_SHARES.values(), (RESTS_ON_CAP, INTERVAL_RESTS_ON_CAP)
    return [VERDICT, *_estimate_columns(quantities), *EX_ANTE_SPREAD, *shares, *caps]


def _estimates(source: Comparison | Periods, confidence: float) -> Row:
    return {
        "verdict": source.verdict,
        **{
            column.name: value
            for name, estimate in source.figures.items()
            for column, value in zip(_WITH_INTERVALS[name], estimate, strict=True)
        },
        **{
            percentile_name(name, share): end
            for name, ends in source.limits.items()
            for share, end in zip(tails(confidence), ends, strict=True)
        },
        "rests_on_cap": spaced(source.rests_on_cap),
        "interval_rests_on_cap": spaced(source.interval_rests_on_cap),
    }


def _comparison(comparison: Comparison) -> Row:
    row = _estimates(comparison, comparison.confidence)
    row["ex_ante_spread_low"], row["ex_ante_spread_high"] = comparison.ex_ante_spread
    return row | {_STATUS_SHARES[s].name: share for s, share in comparison.won_by_status.items()}


def verdict_columns(verdicts: Mapping[Verdict, int]) -> Row:
    return {column.name: verdicts.get(verdict, 0) for verdict, column in VERDICT_COUNTS.items()}


def _summary_records(study: StudyResults) -> Iterator[Row]:
    """Yield a row for each format, after one for the whole study if there are several."""
    both = [("both", study.summary)] if len(study.by_format) > 1 and study.summary else []
    for format, summary in [*both, *study.by_format.items()]:
        yield {
            "format": format,
            "auctions": sum(summary.verdicts.values()),
            "revenue": summary.revenue,
            **verdict_columns(summary.verdicts),
            **_comparison(summary.comparison),
            "pooling": summary.pooling or None,
        }


def outcome_record(result: AuctionResult) -> Row:
    """Return the part of an auction's row that is quick to make: its outcome and comparison."""
    auction = result.auction
    return {
        "auction": auction.name,
        "format": auction.format,
        "supply": auction.supply,
        "bidders": len(auction.bidders),
        **{each.name: getattr(result.clearing, each.name, None) for each in _OF_CLEARING},
        "note": spaced(result.notes),
        **(_comparison(result.comparison) if result.comparison else {}),
        "date": date_cell(auction),
    }


def auction_record(result: AuctionResult) -> Row:
    auction, terms = result.auction, result.auction.terms
    return {
        **outcome_record(result),
        "security": terms.security,
        "tenor": auction.tenor,
        "accrued_interest": terms.bond.accrued_interest if terms.bond else None,
        "index_ratio": terms.index_ratio,
        "tick": float(auction.scale.tick),
        **{each.name: getattr(result.values, each.name, None) for each in _CHOICES},
        "award_limit": limit if math.isfinite(limit := award_limit(terms, BidderFacts())) else None,
        "bids_at_limit": int(auction.admitted().at_limit.sum()),
        "noncompetitive": float(auction.quantity(auction.noncompetitive_lots.sum())),
        **dict(zip(QUOTES, clearing_quotes(auction, result.clearing), strict=True)),
    }


SUMMARY = StudyTable(
    name="summary",
    title="Summary",
    columns=(
        FORMAT,
        AUCTION_COUNT,
        REVENUE,
        *VERDICT_COUNTS.values(),
        *_comparison_columns(IN_TOTALS),
        Quantity("pooling", "Pooling", units.TEXT, "From which auctions rivals were drawn."),
    ),
    records=_summary_records,
)
AUCTIONS = StudyTable(
    name="auctions",
    title="Results by auction",
    columns=(
        AUCTION,
        FORMAT,
        SUPPLY,
        Quantity("bidders", "Bidders", units.COUNT),
        *_OF_CLEARING,
        NOTE,
        *_comparison_columns(IN_AUCTIONS),
        DATE,
        SECURITY,
        TENOR,
        Quantity(
            "accrued_interest", "Accrued interest", units.PRICE_GAP, "On a bond, at settlement."
        ),
        Quantity("index_ratio", "Index ratio", help="Of an indexed bond. Money includes it."),
        Quantity("tick", "Tick", help="The least step between two bids, as they are quoted."),
        *_CHOICES,
        replace(SUPPLY, name="award_limit", label="Award limit", help="The general one."),
        Quantity(
            "bids_at_limit",
            "Bids at their limit",
            units.COUNT,
            "Those that the award limit cuts short.",
        ),
        replace(SUPPLY, name="noncompetitive", label="Non-competitive", help="Such bids, in all."),
        *QUOTES.values(),
    ),
    records=lambda study: map(auction_record, study.results),
)
PERIODS = StudyTable(
    name="periods",
    title="The two periods",
    columns=(
        VERDICT,
        *_estimate_columns(ADVANTAGE.quantities()),
        RESTS_ON_CAP,
        INTERVAL_RESTS_ON_CAP,
    ),
    records=lambda study: [_estimates(study.periods, study.confidence)] if study.periods else [],
)
