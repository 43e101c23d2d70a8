"""A mean over auctions with its t-test, and the sets of auctions over which one is taken."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from core.auction import Auction
from core.auction.formats import AUCTION_FORMATS, AuctionFormat
from core.diagnostics._check import ALL
from core.numerics.arrays import Floats
from core.numerics.confidence import tails
from core.results.auction import AuctionResult
from core.results.table import Row
from core.results.verdict import Verdict
from core.rivals.likeness import like_auctions
from core.settings.base import BaseSettings


class Mean(NamedTuple):
    """All but the first are NaN for a single auction."""

    value: float
    standard_error: float
    low: float
    high: float
    p_value: float
    """Two-sided, of a mean of zero."""


class AuctionSet(NamedTuple):
    """Auctions of one format."""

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
    """Marszalec's (2016) summary: the mean gain with its test, and how often each side is ahead."""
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
    """Its two ends come first; draws are along the last axis."""
    ends: Floats = np.quantile(draws, tails(confidence), axis=-1)
    return ends


def security_label(like: Sequence[Auction], sets: int) -> str:
    return ALL if sets == 1 else like[0].tenor


def sets_of(results: Sequence[AuctionResult], settings: BaseSettings) -> Iterator[AuctionSet]:
    """Each format's auctions together, and then by security if there are several."""
    for format in AUCTION_FORMATS.values():
        own = {each.auction.name: each for each in results if each.auction.format == format.name}
        if not own:
            continue
        yield AuctionSet(format, ALL, list(own.values()))
        sets = like_auctions([each.auction for each in own.values()], settings)
        for like in sets if len(sets) > 1 else ():
            yield AuctionSet(format, security_label(like, len(sets)), [own[a.name] for a in like])
