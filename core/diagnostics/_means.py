"""A mean over auctions with its t-test, and the sets of auctions over which one is taken."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.formats import AUCTION_FORMATS, AuctionFormat
from core.diagnostics._check import ALL
from core.numerics.arrays import Floats
from core.numerics.confidence import tails
from core.numerics.on_demand import stats
from core.results.auction import AuctionResult
from core.results.table import Row
from core.results.verdict import Verdict
from core.rivals.likeness import like_auctions
from core.settings.base import BaseSettings


class Mean(NamedTuple):
    """A mean with its t-test. For a single auction, all fields but the value are NaN."""

    value: float
    standard_error: float
    low: float
    high: float
    p_value: float
    """This is two-sided, and tests for a mean of zero."""


class AuctionSet(NamedTuple):
    """The results of one format's auctions, for one security or for `ALL`."""

    format: AuctionFormat
    security: str
    results: Sequence[AuctionResult]


def mean_of(values: Floats, confidence: float) -> Mean:
    mean = float(values.mean())
    if len(values) < 2:
        return Mean(mean, np.nan, np.nan, np.nan, np.nan)
    # SciPy gives no answer where nothing varies, as when every gain is zero.
    if np.ptp(values) <= 1e-9 * abs(mean):
        return Mean(mean, 0.0, mean, mean, float(mean == 0))
    test = stats.ttest_1samp(values, 0)
    low, high = map(float, test.confidence_interval(confidence))
    return Mean(mean, float(stats.sem(values)), low, high, float(test.pvalue))


def mean_gain_columns(gains: Floats, sides: Iterable[Verdict], confidence: float) -> Row:
    """Sums up as Marszalec (2016) does: the mean gain, its test, and how often each side leads."""
    mean, counts = mean_of(gains, confidence), Counter(sides)
    return {
        "auctions": len(gains),
        "gain": mean.value,
        "standard_error": mean.standard_error,
        "interval_low": mean.low,
        "interval_high": mean.high,
        "confidence": confidence,
        "p_value": mean.p_value,
        "actual_higher": counts["actual-higher"],
        "other_higher": counts["benchmark-higher"],
        "ties": counts["inconclusive"],
    }


def central_range(draws: Floats, confidence: float) -> Floats:
    """Takes the central range along the last axis of the draws, and gives a row for each end."""
    ends: Floats = np.quantile(draws, tails(confidence), axis=-1)
    return ends


def security_label(like: Sequence[Auction], sets: int) -> str:
    return ALL if sets == 1 else like[0].tenor


def sets_of(results: Sequence[AuctionResult], settings: BaseSettings) -> Iterator[AuctionSet]:
    """Yields each format's auctions together, and then by security if there are several."""
    for format in AUCTION_FORMATS.values():
        own = {each.auction.name: each for each in results if each.auction.format == format.name}
        if not own:
            continue
        yield AuctionSet(format, ALL, list(own.values()))
        sets = like_auctions([each.auction for each in own.values()], settings)
        for like in sets if len(sets) > 1 else ():
            yield AuctionSet(format, security_label(like, len(sets)), [own[a.name] for a in like])
