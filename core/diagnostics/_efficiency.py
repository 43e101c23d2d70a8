"""Whether one format allocated better than the other: Kang and Puller (2008), section IV(iii).

A band of values only bounds an auction's loss, and the formats' bands differ in width. So one
format's least loss is set against the other's most, by Welch's test across auctions.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.auction.formats import PAY_AS_BID, UNIFORM
from core.counterfactual.from_bands import efficiency_losses
from core.diagnostics._check import ALL, DiagnosticKind, starred, with_footnote
from core.diagnostics._means import AuctionSet
from core.numerics.arrays import Floats
from core.numerics.confidence import in_percent
from core.numerics.on_demand import stats
from core.results.auction import AuctionResult
from core.results.benchmarks import AT_MOST, EFFICIENCY_LOSS
from core.results.diagnostic import Diagnostic, Picture, Series
from core.results.table import Row, spaced
from core.results.tables.paper_tests import EFFICIENCY_LOSSES, EFFICIENCY_MEANS, EFFICIENCY_TEST
from core.settings.base import BaseSettings
from core.text.numbers import percent, span
from core.uncertainty.welch import welch_margin
from core.values.methods import METHODS

EFFICIENCY = DiagnosticKind(
    "efficiency",
    "Efficiency by format",
    "The formats were used in different auctions, so whatever else changed between them is in the "
    "difference too. Kang and Puller's figures come from their own method, with one value a step.",
)
_FORMATS = PAY_AS_BID, UNIFORM


class _Losses(NamedTuple):
    """One format's efficiency losses: a row of the least and one of the most, by auction."""

    estimated: Floats
    with_error: Floats
    is_capped: Sequence[bool]


def efficiency(sets: Sequence[AuctionSet], settings: BaseSettings) -> Diagnostic:
    whole = {each.format.name: each.results for each in sets if each.security == ALL}
    both = [[r for r in whole.get(each.name, ()) if _has_loss(r)] for each in _FORMATS]
    if min(map(len, both)) < 2:
        return EFFICIENCY.lacks(
            f"estimated values in two {PAY_AS_BID.adjective} and two {UNIFORM.adjective} auctions, "
            "from pools that are alike"
        )
    first, second = losses = [_losses(results, settings) for results in both]
    ends = ("low", second), ("high", first)
    capped = spaced(f"difference_{end} interval_{end}" for end, own in ends if any(own.is_capped))
    compared = {"estimated": (first.estimated, second.estimated)}
    if any(each.comparison and each.comparison.replicates for results in both for each in results):
        compared["with-error"] = first.with_error, second.with_error
    tests = [
        {"values": key, **difference(*own, settings.confidence)} for key, own in compared.items()
    ]
    means, series = [], []
    rows: list[Row] = []
    for format, results, own in zip(_FORMATS, both, losses, strict=True):
        means.append(
            {"format": format.name, "auctions": len(results)}
            | _loss_columns(own.estimated.mean(axis=1), is_capped=any(own.is_capped))
        )
        places = len(rows) + np.arange(len(results), dtype=np.float64)
        rows += [
            {"auction": each.auction.name, "format": format.name} | _loss_columns(ends, is_capped=c)
            for each, ends, c in zip(results, own.estimated.T, own.is_capped, strict=True)
        ]
        low, high = 100 * own.estimated
        series.append(
            Series(format.label, "bars", places, high)
            if np.array_equal(low, high)
            else Series(f"{format.label}: somewhere in this range", "ranges", places, low, high)
        )
    methods = {each.values.method for results in both for each in results if each.values}
    has_bounds = not any(METHODS[name].has_one_value_a_step for name in methods)
    return EFFICIENCY.found(
        "described",
        _reading(means, tests[-1 if has_bounds else 0], has_bounds=has_bounds),
        tables={
            EFFICIENCY_TEST.name: [row | {"rests_on_cap": capped} for row in tests],
            EFFICIENCY_MEANS.name: means,
            EFFICIENCY_LOSSES.name: rows,
        },
        picture=Picture(
            x_label="Auction",
            y_label="Efficiency loss (%)",
            series=series,
            x_names={float(place): str(row["auction"]) for place, row in enumerate(rows)},
        ),
    )


def difference(first: Floats, second: Floats, confidence: float) -> Row:
    """The first format's mean loss less the second's. Each has rows as in `_Losses`."""
    pairs = (first[0], second[1]), (first[1], second[0])
    low, high = (float(a.mean() - b.mean()) for a, b in pairs)
    below, above = (welch_margin(a, b, confidence) for a, b in pairs)
    # The bounds reject equal losses only from the end that is nearer to zero.
    p_value, (nearer, margin) = 1.0, (pairs[0], below) if low > 0 else (pairs[1], above)
    if low > 0 or high < 0:
        moments = (part for own in nearer for part in (own.mean(), own.std(ddof=1), len(own)))
        p_value = float(stats.ttest_ind_from_stats(*moments, equal_var=False)[1]) if margin else 0.0
    return {
        "difference_low": low,
        "difference_high": high,
        "interval_low": low - below,
        "interval_high": high + above,
        "confidence": confidence,
        "p_value": p_value,
    }


def _has_loss(result: AuctionResult) -> bool:
    assert result.comparison is not None
    return bool(np.isfinite(result.comparison.figures[EFFICIENCY_LOSS.name(AT_MOST)].value))


def _losses(results: Sequence[AuctionResult], settings: BaseSettings) -> _Losses:
    estimated, with_error, is_capped = [], [], []
    for result in results:
        values, comparison = result.values, result.comparison
        assert values is not None
        assert comparison is not None
        outer = np.fmin(values.low, values.outer_low), np.fmax(values.high, values.outer_high)
        estimated.append(efficiency_losses(result, values.low, values.high, settings))
        with_error.append(efficiency_losses(result, *outer, settings))
        capped = comparison.rests_on_cap + comparison.interval_rests_on_cap
        is_capped.append(EFFICIENCY_LOSS.name(AT_MOST) in capped)
    return _Losses(np.transpose(estimated), np.transpose(with_error), is_capped)


def _loss_columns(ends: Floats, *, is_capped: bool) -> Row:
    low, high = ends.tolist()
    return {"loss_low": low, "loss_high": high, "rests_on_cap": "loss_high" if is_capped else None}


def _reading(means: Sequence[Row], test: Row, *, has_bounds: bool) -> str:
    first, second = (
        starred(span([percent(row["loss_low"]), percent(row["loss_high"])]), row["rests_on_cap"])
        for row in means
    )
    low, high = test["interval_low"], test["interval_high"]
    level = f"{in_percent(test['confidence'])} confidence"
    if not has_bounds:
        said = (
            f"The difference is {span(percent(end, signed=True) for end in (low, high))} at "
            f"{level} if the values are exact. That is no verdict: with one value a step, errors "
            "in the values count as losses."
        )
    elif low > 0 or high < 0:
        caveat = "" if test["values"] == "with-error" else ", ignoring sampling error in the values"
        better = UNIFORM if low > 0 else PAY_AS_BID
        said = f"At {level}, the {better.adjective} auctions were more efficient{caveat}."
    else:
        said = f"At {level}, the bids do not show that either was more efficient."
    return with_footnote(
        f"On average the awards lose {first} of the best surplus in {PAY_AS_BID.adjective} "
        f"auctions, and {second} in {UNIFORM.adjective} ones. {said}"
    )
