"""A tenor with too few auctions takes the other tenors' answer, in basis points."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.auction.currency import currency_factor
from core.forecast._thin import has_yield
from core.forecast.answer import with_gain
from core.forecast.constants import FEWEST_AUCTIONS
from core.forecast.markets import Market
from core.forecast.scale import added, interest_share, proceeds_of
from core.results.forecast import MarketForecast, Ranged, scaled
from core.settings.base import BaseSettings
from core.text.words import counted, listed

_SUMS = "gain_money", "gain_in_all", "gain_a_year", "interest_saved_a_year"


def may_borrow(market: Market) -> bool:
    own = market.auctions
    is_priced = all(len(each.level) and each.competitive_supply_lots for each in own)
    is_thin = market.note is not None and len(own) < FEWEST_AUCTIONS
    is_thin &= not any(each.terms.index_ratio for each in own)
    return is_thin and market.period.is_present and is_priced and all(map(has_yield, own))


def borrowed(
    market: Market, whole: MarketForecast, lenders: Sequence[MarketForecast], settings: BaseSettings
) -> MarketForecast:
    """A thin market's forecast: the `whole` of the `lenders`, in a range that spans all theirs."""
    ends = np.array([each.gain_bp for each in (whole, *lenders)])
    points = Ranged(whole.gain_bp.value, float(ends[:, 1].min()), float(ends[:, 2].max()))
    parts = [proceeds_of([each]) for each in market.auctions]
    worths = np.array([e.point_money for e in parts]) * list(map(currency_factor, market.auctions))
    proceeds, in_currency = added(parts), math.fsum(worths)
    in_interest = float(worths @ list(map(interest_share, market.auctions)))
    caveat = (
        f"{market.security} has only {counted(len(parts), 'auction')}, too few for a forecast of "
        f"its own. It borrows that of {listed([str(each.security) for each in lenders])}, in "
        "basis points, with a range that spans theirs."
    )
    money = scaled(points, proceeds.point_money)
    return replace(
        with_gain([market], money, proceeds, settings),
        gain_money=money,
        gain_in_all=scaled(points, in_currency),
        gain_a_year=scaled(points, in_currency / market.period.years),
        interest_saved_a_year=scaled(points, in_interest / market.period.years),
        is_in_yield=True,
        caveats=(caveat,),
    )


def with_borrowers(
    whole: MarketForecast,
    borrowers: Sequence[MarketForecast],
    markets: Sequence[Market],
    settings: BaseSettings,
) -> MarketForecast:
    """Add the borrowers to the whole. Their errors are the lenders', so the ranges' ends add."""
    parts = whole, *borrowers
    sums: dict[str, Any] = {
        name: Ranged(*np.sum([getattr(e, name) for e in parts], axis=0).tolist()) for name in _SUMS
    }
    proceeds = added(proceeds_of(each.auctions) for each in markets)
    return replace(
        with_gain(markets, sums["gain_money"], proceeds, settings),
        **sums,
        # What it borrows would narrow in another way, once it had auctions enough of its own.
        evidence=whole.evidence._replace(narrowed=()),
        is_in_yield=True,
        fit=whole.fit,
        caveats=tuple(text for each in parts for text in each.caveats),
    )
