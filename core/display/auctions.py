"""Each auction's gain, as a table and as ranges."""

from collections.abc import Sequence

import numpy as np

from core.display.ranges import Ranges, verdict_looks
from core.display.shown_tables import in_yields, shown_rows
from core.display.table import Rows
from core.drawing.framing import typical_range
from core.numerics.confidence import USUAL
from core.results.benchmarks import (
    AT_MOST,
    BIDDER_SURPLUS,
    EFFICIENCY_LOSS,
    EX_ANTE_GAIN,
    TRUTHFUL_GAIN,
    TRUTHFUL_PRICE,
    VICKREY_PRICE,
)
from core.results.quantity import AUCTION, AVERAGE_PRICE, DATE, NOTE, REVENUE, STOP_OUT, VERDICT
from core.results.tables.comparisons import outcome_record
from core.results.units import BASIS_POINTS, SHARE, Unit
from core.study import AuctionResult
from core.text.numbers import titled

_MAIN = EFFICIENCY_LOSS.quantity(AT_MOST), STOP_OUT, AVERAGE_PRICE, REVENUE
_FURTHER = (
    *(*EX_ANTE_GAIN.quantities(SHARE), *BIDDER_SURPLUS.quantities(SHARE)),
    *(*TRUTHFUL_PRICE.quantities(), *VICKREY_PRICE.quantities(), NOTE),
)


def auction_table(
    results: Sequence[AuctionResult], settled: Sequence[bool], *, brief: bool = False
) -> Rows:
    """Tabulate each auction's gain and outcome, in yields if the book is read in yields."""
    records, auctions = [], [each.auction for each in results]
    for result, is_settled in zip(results, settled, strict=True):
        waiting = {} if is_settled else {"verdict": "…", "note": None}
        records.append({"verdict": "Not estimated"} | outcome_record(result) | waiting)
    level = next((each.comparison.confidence for each in results if each.comparison), USUAL)
    unit = _gain_unit(results)
    low, high = TRUTHFUL_GAIN.quantities(unit)
    gain = low, high, low.limits(level)[0], high.limits(level)[1]
    others = (q for u in TRUTHFUL_GAIN.units if u is not unit for q in TRUTHFUL_GAIN.quantities(u))
    quantities = AUCTION, DATE, *gain, VERDICT, *_MAIN, *(() if brief else (*others, *_FURTHER))
    return shown_rows(quantities, records, auctions[0], compact=True, in_yields=in_yields(auctions))


def _gain_unit(results: Sequence[AuctionResult]) -> Unit:
    """Choose basis points if every auction has a yield, and otherwise a share of revenue."""
    stem = TRUTHFUL_GAIN.stem_in(BASIS_POINTS)
    points = [each.comparison.estimates(stem) for each in results if each.comparison]
    return BASIS_POINTS if points and np.isfinite(points).all() else SHARE


def gain_ranges(results: Sequence[AuctionResult], settled: Sequence[bool]) -> Ranges:
    compared = {x: each.comparison for x, each in enumerate(results) if each.comparison}
    unit = _gain_unit(results)
    stem, factor = TRUTHFUL_GAIN.stem_in(unit), unit.factor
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
        title=titled(TRUTHFUL_GAIN.label, unit.heading),
        unit=unit.symbol,
        limits=typical_range(*(inner * factor).T),
    )
