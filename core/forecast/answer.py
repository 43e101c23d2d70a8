"""The answer for one market or several, in the file's units and the user's way round."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from core.arrays import Floats
from core.auction.formats import UNIFORM
from core.forecast.assumptions import ASSUMPTIONS
from core.forecast.fitted import FittedMarket
from core.forecast.markets import Market
from core.forecast.ranges import Effect, Uncertainty, grade_of, ranged, uncertainty_of
from core.forecast.scale import added
from core.results.forecast import FitGrade, ForecastVerdict, MarketForecast, Ranged, scaled
from core.settings import BaseSettings

_GRADES: tuple[FitGrade, ...] = "good", "fair", "poor"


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
    """For markets of one format."""
    markets = [each.fitted for each in effects]
    proceeds, sign = added(each.formed.proceeds for each in markets), markets[0].formed.sign

    def total(tick_money: Callable[[Effect], Floats]) -> Ranged:
        return _total(effects, list(map(tick_money, effects)), settings.confidence)

    def in_currency(each: Effect) -> Floats:
        return each.fitted.formed.tick_currency * each.times_sold

    # The change in price is a mean over what is sold today. Money is on what would then be sold.
    money = total(lambda each: each.fitted.formed.tick_money)
    points = scaled(money, 1 / proceeds.point_money)
    miss = math.fsum(each.formed.tick_money @ each.leading.price_misses for each in markets)
    return replace(
        without_figures([each.market for each in markets], None),
        observed_price=proceeds.revenue / proceeds.price_unit_money,
        model_price=(proceeds.revenue + sign * miss) / proceeds.price_unit_money,
        price_change=scaled(money, sign / proceeds.price_unit_money),
        gain_bp=points,
        is_in_yield=proceeds.is_in_yield,
        gain_money=total(lambda each: each.fitted.formed.tick_money * each.times_sold),
        gain_in_all=total(in_currency),
        gain_a_year=total(lambda each: in_currency(each) / each.fitted.market.period.years),
        fit=max(map(grade_of, markets), key=_GRADES.index),
        confidence=settings.confidence,
        verdict=verdict_of(money, points, settings.material_bp),
        caveats=tuple(dict.fromkeys(text for each in markets for text in _caveats(each, settings))),
    )


def _total(effects: Sequence[Effect], moneys: Sequence[Floats], confidence: float) -> Ranged:
    """`moneys` say what a tick is worth, by market and situation."""
    pairs = list(zip(effects, moneys, strict=True))
    gain = math.fsum(float(money @ each.point) for each, money in pairs)
    parts = [
        Uncertainty() if each.is_exact else uncertainty_of(each, money)
        for each, money in pairs
        if each.replicates is not None and math.isfinite(gain)
    ]
    if len(parts) < len(effects):
        return Ranged(gain)
    of_size = (Uncertainty(float(np.sum(money * each.size_error)) ** 2) for each, money in pairs)
    return ranged(gain, [*parts, *of_size], confidence)


def verdict_of(money: Ranged, points: Ranged, material_bp: float) -> ForecastVerdict:
    if money.low > 0:
        return "other-better"
    if money.high < 0:
        return "observed-better"
    return (
        "about-equal" if -material_bp <= points.low and points.high <= material_bp else "undecided"
    )


def _caveats(fitted: FittedMarket, settings: BaseSettings) -> Iterator[str]:
    formed, lead = fitted.formed, fitted.leading.reading
    yield from _deciding(fitted)
    if formed.has_surprises and not formed.has_reference and settings.knows_level is None:
        yield (
            "These auctions have no reference price or yield, so the book cannot show what bidders "
            "knew of the market. The best estimate takes them to know "
            + ("only the earlier auctions. " if lead.view else "the price level. ")
            + "A column of reference prices would narrow the range."
        )
    if not formed.has_surprises and (settings.common_value or settings.knows_level == "no"):
        yield (
            "The price level here holds no surprise that bidders could be unsure of. So they are "
            "taken to know it, with no winner's curse, whatever the settings say."
        )
    is_cursed = any(each.reading.view and each.reading.common_value for each in fitted.weighted)
    if is_cursed and fitted.market.other_format == UNIFORM.name:
        yield (
            "These bids allow a winner's curse, and tend to understate a strong one. If dealers "
            "mostly resell, a uniform price may do worse than this forecast says."
        )
    if lead.supply_fear:
        yield (
            "The bids fit only if bidders fear swings in the supply that the book does not show. "
            "The forecast takes them to be as fearful under the other format."
        )
    if not all(each.has_converged for each in fitted.readings):
        yield "The solver found no equilibrium for some readings, and the range omits them."
    yield from (*fitted.market.omissions, *fitted.market.period.caveats)


def _deciding(fitted: FittedMarket) -> Iterator[str]:
    """The cautions of the assumptions that, changed alone, turn the answer round."""
    gains = {
        each.reading: float(fitted.formed.tick_money @ each.effects) for each in fitted.allowed
    }
    turns = [(one, other) for one, other in combinations(gains, 2) if gains[one] * gains[other] < 0]
    for each in ASSUMPTIONS:
        if any(each.put(one, each.of(other)) == other for one, other in turns):
            yield each.caution
