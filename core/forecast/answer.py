"""The answer for one market or several, in the file's units and the user's way round."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from core.forecast.assumptions import ASSUMPTIONS
from core.forecast.caveats import caveats_of, lacks_reference
from core.forecast.fitted import FittedMarket
from core.forecast.markets import Market
from core.forecast.ranges import (
    Effect,
    Uncertainty,
    format_effect,
    grade_of,
    ranged,
    uncertainty_of,
)
from core.forecast.scale import Proceeds, added
from core.forecast.trial import noise_of
from core.numerics.arrays import Floats
from core.results.conclusion import TIMES_THE_AUCTIONS, Evidence, verdict_of
from core.results.forecast import FitGrade, MarketForecast, Ranged, scaled
from core.settings.base import BaseSettings

_GRADES: tuple[FitGrade, ...] = "good", "fair", "poor"


def without_figures(markets: Sequence[Market], note: str | None) -> MarketForecast:
    """A forecast that only names these markets, which are of one format, and gives a note."""
    years = [each.period.years for each in markets]
    return MarketForecast(
        security=markets[0].security,
        format=markets[0].format,
        other_format=markets[0].other_format,
        auctions=tuple(auction.name for each in markets for auction in each.auctions),
        years=max(years) if all(map(math.isfinite, years)) else math.nan,
        note=note,
    )


def with_gain(
    markets: Sequence[Market], money: Ranged, proceeds: Proceeds, settings: BaseSettings
) -> MarketForecast:
    """A forecast with the price, basis points and verdict that follow from a gain in money."""
    sign = markets[0].auctions[0].scale.quoting.sign
    points = scaled(money, 1 / proceeds.point_money)
    return replace(
        without_figures(markets, None),
        observed_price=proceeds.revenue / proceeds.price_unit_money,
        price_change=scaled(money, sign / proceeds.price_unit_money),
        gain_bp=points,
        confidence=settings.confidence,
        verdict=verdict_of(points, settings.material_bp),
        material_bp=settings.material_bp,
    )


def format_answer(markets: Sequence[FittedMarket], settings: BaseSettings) -> MarketForecast:
    """The answer on the other format, with its caveats and what further data would do."""
    found = answer(effects := list(map(format_effect, markets)), settings)
    moneys = [each.formed.tick_money for each in markets]
    point_money = added(each.formed.proceeds for each in markets).point_money
    evidence = Evidence(
        lacks_reference=any(lacks_reference(each, settings) for each in markets),
        narrowed=tuple(
            scaled(_total(effects, moneys, settings.confidence, times), 1 / point_money)
            for times in TIMES_THE_AUCTIONS
        ),
        noise_bp=noise_of([e.market.auctions for e in markets], is_in_yield=found.is_in_yield),
        varied=tuple(
            each.setting
            for each in ASSUMPTIONS
            if each.setting
            and any(len({each.of(r.reading) for r in m.readings}) > 1 for m in markets)
        ),
    )
    return replace(found, caveats=caveats_of(markets, settings), evidence=evidence)


def answer(effects: Sequence[Effect], settings: BaseSettings) -> MarketForecast:
    """Add up an effect over markets of one format: in price, basis points and money."""
    markets = [each.fitted for each in effects]
    proceeds, sign = added(each.formed.proceeds for each in markets), markets[0].formed.sign

    def total(tick_money: Callable[[Effect], Floats]) -> Ranged:
        return _total(effects, list(map(tick_money, effects)), settings.confidence)

    def in_currency(each: Effect) -> Floats:
        return each.fitted.formed.tick_currency * each.times_sold

    def in_interest(each: Effect) -> Floats:
        return each.fitted.formed.tick_interest * each.times_sold / each.fitted.market.period.years

    # The change in price is a mean over what is sold today. Money is on what would then be sold.
    money = total(lambda each: each.fitted.formed.tick_money)
    miss = math.fsum(each.formed.tick_money @ each.leading.price_misses for each in markets)
    return replace(
        with_gain([each.market for each in markets], money, proceeds, settings),
        model_price=(proceeds.revenue + sign * miss) / proceeds.price_unit_money,
        is_in_yield=proceeds.is_in_yield,
        gain_money=total(lambda each: each.fitted.formed.tick_money * each.times_sold),
        gain_in_all=total(in_currency),
        gain_a_year=total(lambda each: in_currency(each) / each.fitted.market.period.years),
        interest_saved_a_year=total(in_interest),
        fit=max(map(grade_of, markets), key=_GRADES.index),
    )


def _total(
    effects: Sequence[Effect], moneys: Sequence[Floats], confidence: float, times: int = 1
) -> Ranged:
    """The effects' sum and range, with `times` as many auctions. `moneys` are a tick's worth."""
    pairs = list(zip(effects, moneys, strict=True))
    gain = math.fsum(float(money @ each.point) for each, money in pairs)
    parts = [
        Uncertainty() if each.is_exact else uncertainty_of(each, money, times)
        for each, money in pairs
        if each.replicates is not None and math.isfinite(gain)
    ]
    if len(parts) < len(effects):
        return Ranged(gain)
    of_size = (Uncertainty(float(np.sum(money * each.size_error)) ** 2) for each, money in pairs)
    return ranged(gain, [*parts, *of_size], confidence)
