"""The answer for one market or several, in the file's units and the user's way round."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.arrays import Floats
from core.forecast._details import formats_of, groups_of
from core.forecast._markets import Market
from core.forecast._outcomes import outcomes_of
from core.forecast._range import Doubt, Variants, doubt_about, grade_of, ranged
from core.forecast._readings import Inquiry
from core.forecast._scale import added
from core.results.forecast import FitGrade, ForecastVerdict, MarketForecast, Ranged, scaled
from core.settings import BaseSettings

_GRADES: tuple[FitGrade, ...] = "good", "fair", "poor"


class Effect(NamedTuple):
    """What another format or a policy does to the price in one market."""

    inquiry: Inquiry
    ticks: Floats
    """By situation."""
    variants: Variants | None = None
    """Once the range is made."""
    times_sold: Floats | float = 1.0
    """By situation, what is then sold as a multiple of today's."""
    is_exact: bool = False
    """Whether nothing changes, so that there is no doubt about it."""


def without_figures(markets: Sequence[Market], note: str | None) -> MarketForecast:
    """For markets of one format together."""
    years = [each.period.years for each in markets]
    return MarketForecast(
        security=markets[0].security,
        format=markets[0].format,
        other_format=markets[0].other_format,
        auctions=tuple(auction.name for each in markets for auction in each.auctions),
        years=max(years) if all(map(math.isfinite, years)) else math.nan,
        note=note,
    )


def answer(effects: Sequence[Effect], settings: BaseSettings) -> MarketForecast:
    """For markets of one format, each with a chosen reading."""
    inquiries = [each.inquiry for each in effects]
    chosen = [each.chosen for each in inquiries if each.chosen]
    proceeds = added(each.proceeds for each in inquiries)
    sign = inquiries[0].market.auctions[0].scale.quoting.sign

    def total(worth_of_tick: Callable[[Effect], Floats]) -> Ranged:
        return _total(effects, list(map(worth_of_tick, effects)), settings.confidence)

    # The change in price is a mean over what is sold today. Money is on what would then be sold.
    money = total(lambda each: each.inquiry.tick_money)
    points, miss = scaled(money, 1 / proceeds.point_money), sum(each.price_miss for each in chosen)
    return replace(
        without_figures([each.market for each in inquiries], None),
        observed_price=proceeds.revenue / proceeds.price_unit_money,
        model_price=(proceeds.revenue + sign * miss) / proceeds.price_unit_money,
        price_change=scaled(money, sign / proceeds.price_unit_money),
        gain_bp=points,
        is_in_yield=proceeds.is_in_yield,
        gain_money=total(lambda each: each.inquiry.tick_money * each.times_sold),
        gain_in_all=total(lambda each: each.inquiry.tick_currency * each.times_sold),
        gain_a_year=total(
            lambda e: e.inquiry.tick_currency * e.times_sold / e.inquiry.market.period.years
        ),
        fit=max(map(grade_of, chosen), key=_GRADES.index),
        confidence=settings.confidence,
        verdict=_verdict(money, points, settings.material_bp),
        caveats=tuple(dict.fromkeys(text for each in inquiries for text in _caveats(each))),
    )


def _total(effects: Sequence[Effect], worths: Sequence[Floats], confidence: float) -> Ranged:
    """`worths` say what a tick is worth, by market and situation."""
    pairs = list(zip(effects, worths, strict=True))
    gain = math.fsum(float(worth @ each.ticks) for each, worth in pairs)
    doubts = [
        Doubt() if each.is_exact else doubt_about(each.inquiry, each.variants, worth)
        for each, worth in pairs
        if each.variants is not None and math.isfinite(gain)
    ]
    return ranged(gain, doubts, confidence) if len(doubts) == len(effects) else Ranged(gain)


def details(inquiry: Inquiry, seed: int) -> MarketForecast:
    """The fields that the range does not change."""
    chosen, proceeds = inquiry.chosen, inquiry.proceeds
    assert chosen is not None
    tick = inquiry.market.auctions[0].scale.quoting.sign * float(inquiry.tick_money.sum())
    price, tick = (each / proceeds.price_unit_money for each in (proceeds.revenue, tick))
    book, model = outcomes_of(chosen, price, tick, seed)
    return replace(
        without_figures([inquiry.market], None),
        formats=formats_of(inquiry),
        groups=groups_of(inquiry, chosen),
        book_outcomes=book,
        model_outcomes=model,
    )


def _verdict(money: Ranged, points: Ranged, material_bp: float) -> ForecastVerdict:
    if money.low > 0:
        return "other-better"
    if money.high < 0:
        return "observed-better"
    return (
        "about-equal" if -material_bp <= points.low and points.high <= material_bp else "undecided"
    )


def _caveats(inquiry: Inquiry) -> list[str]:
    assert inquiry.chosen is not None
    reading, found = inquiry.chosen.reading, []
    if reading.supply_doubt or reading.level_doubt:
        found.append(
            "The bids fit only if bidders are less sure of the outcome than the book warrants. The "
            "forecast takes them to be as unsure under the other format."
        )
    if inquiry.has_closer_reading:
        found.append(
            "A reading that assumes more doubt fits the bids more closely than the one behind the "
            "best estimate. Go by the range, and not by that estimate."
        )
    if inquiry.is_doubt_unbounded:
        found.append(
            "The bids do not rule out more doubt than the range allows for, which would favour a "
            "uniform price further."
        )
    if not inquiry.tells_doubts:
        found.append(
            "These bids cannot show how unsure bidders are. The range allows for a little more "
            "doubt than the book warrants; much more would favour a uniform price."
        )
    if not all(each.has_converged for each in inquiry.tried.values()):
        found.append("The solver found no equilibrium for some readings, and the range omits them.")
    return [*found, *inquiry.market.omissions, *inquiry.market.period.caveats]
