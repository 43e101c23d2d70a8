"""The papers' own tests of the truthful gain, which take the estimated values as exact."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress, groupby, product

import numpy as np

from core.auction.formats import format_named
from core.diagnostics._check import (
    ALL,
    DiagnosticKind,
    named_picture,
    p_text,
    starred,
    with_footnote,
)
from core.diagnostics._gains import PrivateGains
from core.diagnostics._means import AuctionSet, mean_gain_columns
from core.numerics.confidence import in_percent
from core.results.auction import AuctionResult
from core.results.diagnostic import Diagnostic, Picture, Series, Table
from core.results.estimate import ENDS
from core.results.table import Row, spaced
from core.results.tables.paper_tests import EX_ANTE_TESTS, MEAN_GAINS, TIMINGS
from core.results.verdict import verdict
from core.settings.base import BaseSettings
from core.text.numbers import percent
from core.text.words import counted, listed

MEAN_GAIN = DiagnosticKind(
    "mean_gain",
    "Test of the mean gain",
    "This is Marszalec's test, for replication. Decide by the verdict, which also allows for "
    "error in the values.",
)
EX_ANTE = DiagnosticKind(
    "ex_ante",
    "Ex-ante test",
    "This is Kang and Puller's test, for replication. It asks whether one side is ahead whoever "
    "turns up, and takes the estimated values as exact; it is no interval for the mean gain.",
)
_AXIS = "Gain from truthful bids (%)"


def mean_gain(sets: Sequence[AuctionSet], private: PrivateGains, confidence: float) -> Diagnostic:
    """Tests whether the mean truthful gain is zero, as in Marszalec (2016), Table 4."""
    rows: Table = []
    for (format, security, results), timing in product(sets, TIMINGS):
        own = [gains for each in results if (gains := private[timing].get(each.auction.name))]
        for place, end in enumerate(ENDS if len(own) > 1 else ()):
            means, sides = np.array([g.mean[place] for g in own]), (g.side(place) for g in own)
            is_capped = any(each.rests_on_cap[place] for each in own)
            rows.append(
                {"format": format.name, "security": security, "timing": timing, "end": end}
                | mean_gain_columns(means, sides, confidence)
                | {"rests_on_cap": "gain interval_low interval_high" if is_capped else None}
            )
    if not (whole := [row for row in rows if row["security"] == ALL]):
        return MEAN_GAIN.lacks(
            "estimated values in two auctions of one format, from pools that are alike"
        )
    ex_post = [row for row in whole if row["timing"] == "ex-post"]
    reading = " ".join(map(_mean_sentence, ex_post[::2], ex_post[1::2]))
    return MEAN_GAIN.found(
        "described",
        with_footnote(f"{reading} These t-tests take the estimated values as exact."),
        tables={MEAN_GAINS.name: rows},
        picture=_mean_picture(whole, confidence),
    )


def _mean_picture(rows: Table, confidence: float) -> Picture:
    names = dict.fromkeys(f"{TIMINGS[row['timing']]}, {row['end']} values" for row in rows)
    places, series = np.arange(len(names), dtype=np.float64), []
    for format, own in groupby(rows, key=lambda row: row["format"]):
        ends = 100 * np.array([(row["interval_low"], row["interval_high"]) for row in own]).T
        label = f"{format_named(format).label}: {in_percent(confidence)} interval of the mean"
        series.append(Series(label, "ranges", places[: ends.shape[1]], *ends))
    return named_picture("Comparison", names, _AXIS, series)


def _mean_sentence(low: Row, high: Row) -> str:
    means = [
        f"{starred(percent(row['gain'], signed=True), row['rests_on_cap'])} at "
        f"{row['end']} values ({p_text(row['p_value'])})"
        for row in (low, high)
    ]
    return (
        f"Over {low['auctions']:,} {format_named(low['format']).adjective} auctions, the mean gain "
        f"from truthful bids is {listed(means)}; the actual format is ahead in "
        f"{low['actual_higher']:,} and {high['actual_higher']:,} of them."
    )


def ex_ante_test(
    results: Sequence[AuctionResult], private: PrivateGains, settings: BaseSettings
) -> Diagnostic:
    """Judges each auction over drawn sets of bidders, as in Kang and Puller (2008), Table V.

    The spread runs from its bottom at the band's low end to its top at the high end.
    """
    rows: Table = []
    for auction in (each.auction for each in results):
        if own := private["ex-ante"].get(auction.name):
            (low, high), money = np.diag(own.spread).tolist(), np.diag(own.spread_money).tolist()
            on_cap = compress(ENDS, own.rests_on_cap)
            rows.append(
                {
                    "auction": auction.name,
                    "format": auction.format,
                    "result": verdict(low, high),
                    "spread_low": low,
                    "spread_high": high,
                    "spread_money_low": money[0],
                    "spread_money_high": money[1],
                    "confidence": settings.confidence,
                    "rests_on_cap": spaced(f"spread_{e} spread_money_{e}" for e in on_cap),
                }
            )
    if not rows:
        return EX_ANTE.lacks(
            "ex-ante draws" if results else "estimated values from a pool that is alike"
        )
    said, series, places = [], [], np.arange(len(rows), dtype=np.float64)
    spreads = 100 * np.array([[row[f"spread_{end}"] for row in rows] for end in ENDS])
    for name in dict.fromkeys(row["format"] for row in rows):
        format, is_own = format_named(name), np.array([row["format"] == name for row in rows])
        counts = Counter(row["result"] for row in compress(rows, is_own))
        said.append(
            f"Of {counted(counts.total(), f'{format.adjective} auction')}, the actual format is "
            f"ahead in {counts['actual-higher']:,}, truthful bids in "
            f"{counts['benchmark-higher']:,}, and neither in {counts['inconclusive']:,}."
        )
        series.append(Series(format.label, "ranges", places[is_own], *spreads[:, is_own]))
    if capped := sum(row["rests_on_cap"] is not None for row in rows):
        said.append(f"In {counted(capped, 'auction')} the spread rests on the value cap.")
    level = in_percent(settings.confidence)
    return EX_ANTE.found(
        "described",
        f"A side is ahead if it is so over the middle {level} of "
        f"{counted(settings.ex_ante_draws, 'drawn set')} of bidders, at both ends of the band of "
        f"values. {' '.join(said)}",
        tables={EX_ANTE_TESTS.name: rows},
        picture=named_picture("Auction", (row["auction"] for row in rows), _AXIS, series),
    )
