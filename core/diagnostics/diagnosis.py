"""A study's second opinion, and the tests of what it assumes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.auction import Auction, BidBook
from core.caveats.notes import why_not_cleared, why_not_estimated
from core.desk.alike import alike_in
from core.diagnostics import _dependence, _signals
from core.diagnostics._common_value import common_value, fit_securities
from core.diagnostics._efficiency import efficiency
from core.diagnostics._elasticity import elasticity
from core.diagnostics._gains import private_gains
from core.diagnostics._means import sets_of
from core.diagnostics._panel import make_panel
from core.diagnostics._point_estimates import point_estimates
from core.diagnostics._revenue_tests import ex_ante_test, mean_gain
from core.diagnostics._secondary_market import secondary_market
from core.diagnostics._two_models import PrivateGain, two_models
from core.diagnostics.topup import Bands, topup
from core.errors import InputError
from core.progress import Monitor
from core.results.auction import AuctionResult
from core.results.benchmarks import TRUTHFUL_GAIN
from core.results.diagnostic import Diagnostic
from core.results.study import StudyResults
from core.results.tables.common_value import COMMON_VALUES
from core.results.tables.paper_tests import POINT_PRICES
from core.rivals.groups import bidder_groups
from core.rivals.likeness import like_auctions, reference_level
from core.settings.base import BaseSettings
from core.text.words import counted

_IDENTIFIED = ("ok", "crossed")
_ALLOWED_FOR = "These results already allow for {}, so nothing need be changed."


def diagnose(
    study: StudyResults, settings: BaseSettings, monitor: Monitor, *, has_intervals: bool
) -> tuple[Diagnostic, ...]:
    """Runs every diagnostic but the worth of a step, in the order in which they are shown."""
    auctions = [
        auction.admitted()
        for auction in study.book.auctions
        if not (why_not_cleared(auction) or why_not_estimated(auction))
    ]
    estimated = [result for result in study.results if result.values]
    # An auction from a pool that is not alike is left out of every comparison.
    judged = [each for each in estimated if each.comparison and each.comparison.is_from_like_pools]
    private = {
        result.auction.name: PrivateGain(own.interval(TRUTHFUL_GAIN.stem), own.ex_ante_spread)
        for result in judged
        if (own := result.comparison)
    }
    gains, sets = private_gains(estimated, settings, monitor), list(sets_of(judged, settings))
    fits = fit_securities(auctions, settings, monitor)
    common, points = common_value(fits), point_estimates(fits, gains, settings, monitor)
    monitor.report("Testing the assumptions", 0, 0)
    return (
        _asking_for_reference(common, auctions),
        two_models(common.tables.get(COMMON_VALUES.name, []), private, has_error=has_intervals),
        topup([_bands(each) for each in estimated], settings.topup_share, settings.confidence),
        *_about_bids(study.book, auctions, settings, monitor),
        *about_values(study, settings.confidence),
        elasticity(auctions),
        mean_gain(sets, gains, settings.confidence),
        ex_ante_test(judged, gains, settings),
        efficiency(sets, settings),
        points,
        secondary_market(
            sets, gains, points.tables.get(POINT_PRICES.name, []), settings.confidence
        ),
    )


def _about_bids(
    book: BidBook, auctions: Sequence[Auction], settings: BaseSettings, monitor: Monitor
) -> list[Diagnostic]:
    checks = _dependence.INDEPENDENCE, _dependence.AFFILIATION
    if not auctions:
        return [check.lacks("auctions with two bidders") for check in checks]
    try:
        panel = make_panel(auctions, settings.controls)
    except InputError as error:
        return [check.found("lacks-data", str(error)) for check in checks]
    independence = _dependence.independence(panel, settings.seed, monitor, settings.confidence)
    found = [
        _dependence.with_pairs_left(independence, alike_in(book)),
        _dependence.affiliation(panel, settings.seed, monitor, settings.confidence),
    ]
    if settings.affiliation == "affiliated":
        return [replace(each, remedy=_ALLOWED_FOR.format("affiliated values")) for each in found]
    return [_asking_for_reference(each, auctions) for each in found]


def _asking_for_reference(found: Diagnostic, auctions: Sequence[Auction]) -> Diagnostic:
    """Advises importing a reference if the test fails, since a known price level can fail it."""
    lacking = [each.name for each in auctions if reference_level(each) is None]
    if found.outcome != "fails" or not lacking:
        return found
    advice = "A reference price, such as the secondary market's, may explain it: import one."
    if any(each.terms.reference is not None for each in auctions):
        advice = (
            "The reference is used only if every auction has one near its bids. It is missing "
            f"or far off in {counted(len(lacking), 'auction')}, first in {lacking[0]}."
        )
    return replace(found, remedy=f"{found.remedy} {advice}")


def about_values(study: StudyResults, confidence: float) -> list[Diagnostic]:
    """Tests the values of the largest set of like auctions. Ungrouped bidders are split by size."""
    if not (results := [result for result in study.results if result.values]):
        checks = _signals.SLOPES, _signals.DENSITY, _signals.WINNINGS
        return [check.lacks("estimated values") for check in checks]
    sets = like_auctions([result.auction for result in results])
    by_name, like = {result.auction.name: result for result in results}, max(sets, key=len)
    groups = {each.name: own.groups for each in like if (own := by_name[each.name].bidders)}
    if not (is_grouped := any(map(any, groups.values()))):
        groups = bidder_groups([each.admitted() for each in like], "size")
    signals = _signals.recover_signals([_valued(by_name[a.name], groups[a.name]) for a in like])
    found = [_signals.slopes(signals, confidence), _signals.density(signals)]
    if is_grouped:
        found = [replace(each, remedy=_ALLOWED_FOR.format("these groups")) for each in found]
    found.append(_signals.winnings(signals, confidence))
    if len(sets) == 1:
        return found
    scope = f" Only the {len(like)} like auctions from {like[0].name} are used."
    return [replace(each, reading=each.reading + scope) for each in found]


def _valued(result: AuctionResult, groups: Sequence[str]) -> _signals.Valued:
    """Takes the raw estimates, since the band is forced to fall. Bounds give their midpoints."""
    auction, values, points, steps = result.auction, result.values, result.points, result.steps
    assert values is not None
    assert steps is not None
    if points:
        owner, quantity, status = steps.owner, points.quantity, points.status
        value = points.raw_value
    else:
        owner, quantity, status = values.owner, (values.start + values.end) / 2, values.status
        value = (values.raw_low + values.raw_high) / 2
    is_known = np.isin(status, _IDENTIFIED) & np.isfinite(value)
    is_known &= (value - values.value_cap) * auction.scale.quoting.sign < 0
    # The cells of a step share their deviations, so they count as one value.
    step = np.arange(len(value)) * len(steps.owner) // len(value)
    kept, place, counts = np.unique(step[is_known], return_inverse=True, return_counts=True)
    supply = auction.competitive_supply
    won = np.bincount(values.owner, values.won, len(auction.bidders)) / supply
    return _signals.Valued(
        bidders=auction.bidders,
        groups=[group or "other" for group in groups],
        won=np.where(np.isin(np.arange(len(won)), owner), won, np.nan),
        owner=steps.owner[kept],
        quantity=np.bincount(place, quantity[is_known]) / counts / supply,
        value=np.bincount(place, value[is_known]) / counts,
        name=auction.name,
    )


def _bands(result: AuctionResult) -> Bands:
    values, sign = result.values, result.auction.scale.quoting.sign
    assert values is not None
    assert result.clearing is not None
    outer = np.fmin(values.low, values.outer_low), np.fmax(values.high, values.outer_high)
    low, high = (end * sign for end in outer[::sign])
    is_capped = values.status == "capped"
    return Bands(result.auction, result.clearing, values.owner, values.end, low, high, is_capped)
