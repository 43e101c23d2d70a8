"""All counterfactuals of a comparison, and what bidders or groups would gain."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from core.auction import Auction, Quoting
from core.auction.spelling import money_text, money_unit
from core.display.ranges import Look, Ranges
from core.display.shown_tables import shown_rows
from core.display.table import (
    Column,
    Explained,
    Rows,
    Span,
    marked,
    spanning,
    without_empty_columns,
)
from core.drawing import colours
from core.drawing.framing import full_range
from core.numerics.confidence import in_percent
from core.results.auction import Comparison, taken
from core.results.benchmarks import AT_MOST, COUNTERFACTUALS, Benchmark
from core.results.estimate import ENDS, limits_of
from core.results.incidence import AWARD, EXPECTED_SURPLUS, PAYMENT, SURPLUS_CHANGE, TRUTHFUL_AWARD
from core.results.quantity import GROUP, Quantity
from core.results.tables.bidders import bidder_records
from core.results.units import BASIS_POINTS, MONEY, SHARE, Unit
from core.study import BidderOutcomes
from core.text.numbers import amount, short_amount, span, titled

_Ends = tuple[float, float]
_LOOKS = (
    Look(colours.BLUE, "Gains"),
    Look(colours.RED, "Loses"),
    Look(colours.GREY, "Either, or neither"),
)


class BenchmarkLine(NamedTuple):
    """One counterfactual at both ends of the band. An upper bound's low end is NaN."""

    label: str
    help: str
    share: _Ends
    interval: _Ends
    """The `share` with sampling error."""
    money: _Ends
    points: _Ends
    capped: tuple[bool, bool]
    interval_capped: tuple[bool, bool]


def counterfactual_lines(comparison: Comparison) -> list[BenchmarkLine]:
    lines = (_line(comparison, each) for each in COUNTERFACTUALS)
    return [line for line in lines if not math.isnan(line.money[1])]


def _line(comparison: Comparison, benchmark: Benchmark) -> BenchmarkLine:
    most = comparison.figures.get(benchmark.name(AT_MOST))
    ends = ("", AT_MOST) if most else ENDS

    def values(unit: Unit) -> _Ends:
        low, high = (comparison.figures.get(benchmark.name(end, unit)) for end in ends)
        return low.value if low else math.nan, high.value if high else math.nan

    def among(names: tuple[str, ...]) -> tuple[bool, bool]:
        low, high = map(benchmark.name, ends)
        return low in names, high in names

    if most:
        interval = math.nan, limits_of(comparison, benchmark.name(AT_MOST))[1]
    else:
        interval = comparison.interval(benchmark.stem)
    return BenchmarkLine(
        benchmark.long_label,
        benchmark.help,
        share=values(SHARE),
        interval=interval if comparison.replicates else (math.nan, math.nan),
        money=values(MONEY),
        points=values(BASIS_POINTS),
        capped=among(comparison.rests_on_cap),
        interval_capped=among(comparison.interval_rests_on_cap),
    )


def _surplus_changes(confidence: float) -> list[Quantity]:
    return [q for each in SURPLUS_CHANGE.values() for q in (each, *each.limits(confidence))]


def overview_table(comparison: Comparison, quoting: Quoting) -> Rows:
    factor, currency = money_unit(quoting)
    columns = [
        Column("Counterfactual"),
        Column("Basis points", amount, "Of yield."),
        Column("Share (%)", amount, "In percent of the money paid."),
        Column(f"{in_percent(comparison.confidence)} range (%)", amount, "With sampling error."),
        Column(titled("Money", currency), short_amount),
    ]

    def cell(ends: _Ends, capped: tuple[bool, bool], times: float) -> Span | float:
        low, high = (marked(times * end, own) for end, own in zip(ends, capped, strict=True))
        return high if math.isnan(low) else spanning((low, high))

    rows = [
        [
            Explained(line.label, line.help),
            cell(line.points, line.capped, 1.0),
            cell(line.share, line.capped, SHARE.factor),
            cell(line.interval, line.interval_capped, SHARE.factor),
            cell(line.money, line.capped, factor),
        ]
        for line in counterfactual_lines(comparison)
    ]
    return without_empty_columns(columns, rows)


def surplus_sentence(bidders: BidderOutcomes, place: int, quoting: Quoting) -> str:
    """Say what surplus one bidder could expect, in money."""
    columns, (low, high) = bidders.columns, EXPECTED_SURPLUS.values()
    limits = low.limits(bidders.confidence)[0], high.limits(bidders.confidence)[1]
    inner, outer = (
        [columns[each.name][place] for each in ends if each.name in columns]
        for ends in ((low, high), limits)
    )
    spell = partial(money_text, quoting=quoting)
    text = f"Its expected surplus is {span(map(spell, inner))}"
    if outer and np.isfinite(outer).all():
        text += f", or {span(map(spell, outer))} with sampling error"
    is_capped = bidders.rests_on_cap[high.name][place]
    return text + ("; the upper end rests on the value cap." if is_capped else ".")


def _names(bidders: BidderOutcomes) -> list[str]:
    return [name or "(no group)" for name in bidders.names]


def largest(bidders: BidderOutcomes, count: int) -> BidderOutcomes:
    """Keep the `count` bidders who won most, in that order."""
    return taken(bidders, np.argsort(-bidders.columns[AWARD.name], kind="stable")[:count])


def incidence_ranges(bidders: BidderOutcomes, quoting: Quoting) -> Ranges:
    factor, currency = money_unit(quoting)
    columns = {name: factor * own for name, own in bidders.columns.items()}
    changes = [columns[each.name] for each in _surplus_changes(bidders.confidence)]
    outer = np.column_stack([np.fmin.reduce(changes), np.fmax.reduce(changes)])
    has_error = np.isfinite(changes[1]).any()
    inner = np.column_stack([columns[each.name] for each in SURPLUS_CHANGE.values()])
    # Whiskers far longer than every bar may run off the plot.
    reach = 1.5 * np.abs(inner).max() or np.inf
    return Ranges(
        names=_names(bidders),
        inner=inner,
        outer=outer if has_error else outer * np.nan,
        looks=[_LOOKS[0 if low > 0 else 1 if high < 0 else 2] for low, high in outer],
        title=titled("Change in surplus", currency),
        limits=full_range(np.clip(outer, -reach, reach)),
    )


def bidders_table(
    bidders: BidderOutcomes, kind: Quantity, auction: Auction, *, brief: bool = False
) -> Rows:
    """Tabulate who would gain. `kind` is `BIDDER` or `GROUP`; any `auction` gives the units."""
    records = (
        record | {kind.name: name}
        for record, name in zip(bidder_records(bidders, kind), _names(bidders), strict=True)
    )
    further = () if brief else (*TRUTHFUL_AWARD.values(), PAYMENT)
    quantities = [
        *dict.fromkeys([kind, GROUP]),
        *_surplus_changes(bidders.confidence),
        AWARD,
        *further,
    ]
    return shown_rows(quantities, records, auction, compact=True)
