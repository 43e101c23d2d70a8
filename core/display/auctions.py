"""Each auction's gain, as a table and as ranges."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from core.display.answer import VERDICT_NAMES
from core.display.ranges import Ranges, verdict_looks
from core.display.table import Column, Rows, marked
from core.drawing.curves import typical_range
from core.spelling import amount, fixed, price_decimals
from core.study import AuctionResult

_GAIN_HELP = (
    "The auctioneer's gain from truthful bids at a uniform price, at the {} end of the band."
)
_signed = partial(amount, signed=True)


def auction_table(results: Sequence[AuctionResult], settled: Sequence[bool]) -> Rows:
    quoting = results[0].auction.scale.quoting
    decimals = price_decimals(results[0].auction)
    price, finer = partial(fixed, decimals=decimals), partial(fixed, decimals=decimals + 1)
    low, high = _GAIN_HELP.format("low"), _GAIN_HELP.format("high")
    # The figure, which of estimate, 5th and 95th percentile, its factor, and its column.
    figures = [
        ("truthful_gain_low", 0, 100, Column("Gain %, low", _signed, low)),
        ("truthful_gain_high", 0, 100, Column("high", _signed, high)),
        (
            "truthful_gain_low",
            1,
            100,
            Column("low, 5%", _signed, "The lower end of its 90% interval."),
        ),
        (
            "truthful_gain_high",
            2,
            100,
            Column("high, 95%", _signed, "The upper end of its 90% interval."),
        ),
        ("efficiency_loss_max", 0, 100, Column("Efficiency loss %", amount, "An upper bound.")),
        ("truthful_gain_money_low", 0, 1, Column("Gain in money, low", _signed, low)),
        ("truthful_gain_money_high", 0, 1, Column("high", _signed, high)),
        ("truthful_gain_bp_low", 0, 1, Column("Gain in bp, low", _signed, low)),
        ("truthful_gain_bp_high", 0, 1, Column("high", _signed, high)),
        ("ex_ante_gain_low", 0, 100, Column("Ex ante %, low", _signed, "Over drawn bidders.")),
        ("ex_ante_gain_high", 0, 100, Column("high", _signed, "Over drawn bidders.")),
        ("bidder_surplus_low", 0, 100, Column("Bidders' surplus %, low", amount)),
        ("bidder_surplus_high", 0, 100, Column("high", amount)),
        ("truthful_price_low", 0, 1, Column("Truthful price, low", finer)),
        ("truthful_price_high", 0, 1, Column("high", finer)),
        ("vickrey_price_low", 0, 1, Column("Vickrey price, low", finer, "The average paid.")),
        ("vickrey_price_high", 0, 1, Column("high", finer, "The average paid.")),
    ]
    values = [[_figure(result, *each[:3]) for result in results] for each in figures]
    known = [
        (each[3], own)
        for each, own in zip(figures, values, strict=True)
        if any(map(math.isfinite, own))
    ]
    outcomes = {
        "stop_out": Column("Stop-out", price),
        "average_price": Column("Average price", finer),
        "revenue": Column("Revenue" if quoting.side == "sale" else "Cost", amount),
    }
    actual = [
        (column, [getattr(result.clearing, name, math.nan) for result in results])
        for name, column in outcomes.items()
    ]
    table = [
        (Column("Auction"), [result.auction.name for result in results]),
        (Column("Verdict"), list(map(_verdict, results, settled))),
        *known[:5],
        *actual,
        *known[5:],
        (
            Column("Note"),
            [" ".join(r.notes) * done for r, done in zip(results, settled, strict=True)],
        ),
    ]
    columns, contents = zip(*table, strict=True)
    return list(columns), [list(row) for row in zip(*contents, strict=True)]


def gain_ranges(results: Sequence[AuctionResult], settled: Sequence[bool]) -> Ranges:
    """In basis points if every auction has a yield."""
    compared = {x: each.comparison for x, each in enumerate(results) if each.comparison}
    in_points = bool(compared) and all(
        np.isfinite(each.estimates("truthful_gain_bp")).all() for each in compared.values()
    )
    stem, factor = ("truthful_gain_bp", 1) if in_points else ("truthful_gain", 100)
    inner, outer = np.full((2, len(results), 2), np.nan)
    for place, each in compared.items():
        inner[place] = each.estimates(stem)
        outer[place] = each.interval(stem) if each.replicates else np.nan
    verdicts = [
        compared[x].verdict if x in compared and settled[x] else None for x in range(len(results))
    ]
    return Ranges(
        names=[result.auction.name for result in results],
        inner=inner * factor,
        outer=outer * factor,
        looks=verdict_looks(verdicts),
        title=f"Truthful gain ({'basis points' if in_points else '%'})",
        unit=" bp" if in_points else "%",
        limits=typical_range(*(inner * factor).T),
    )


def _verdict(result: AuctionResult, is_settled: bool) -> str:
    if not is_settled:
        return "…"
    return VERDICT_NAMES[result.comparison.verdict] if result.comparison else "Not estimated"


def _figure(result: AuctionResult, name: str, part: int, factor: float) -> float:
    if (comparison := result.comparison) is None:
        return math.nan
    value = comparison.figures[name][part] * factor
    capped = comparison.interval_rests_on_cap if part else comparison.rests_on_cap
    return marked(value, name in capped)
