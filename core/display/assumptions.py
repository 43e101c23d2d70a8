"""The answer under each of the forecast's assumptions, as pictures and in words."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.auction.book import BidBook
from core.auction.formats import format_named
from core.display.forecast import Wording, range_name
from core.forecast.assumptions import ASSUMPTIONS, COMMON_VALUE, VIEW, Assumption
from core.results.diagnostic import Picture, Series
from core.results.forecast import Interpretation, MarketForecast

TITLE = "What the answer assumes"
_AXES = {
    VIEW.name: "How bids differ: share that is view, not taste (%)",
    COMMON_VALUE.name: "Share of the level that is a common value (%)",
}
_ENDS = np.array([0.0, 100.0])


def assumption_pictures(market: MarketForecast, book: BidBook) -> dict[str, Picture]:
    """By title, for those that were varied."""
    along = {each: _along(market, each) for each in (VIEW, COMMON_VALUE)}
    return {
        each.title: _picture(market, book, each, readings)
        for each, readings in along.items()
        if len(readings) > 1
    }


def about_pictures(market: MarketForecast) -> str:
    """What they show, or why there are none."""
    readings = market.interpretations
    if any(np.isnan(each.view) for each in readings):
        return "This forecast does not allow for what bidders know. Run it again to do so."
    if not any(each.view for each in readings):
        return (
            "Bidders are taken to know the price level: either the settings say so, or the level "
            "holds no surprise beyond the reference and the earlier auctions. So there is no "
            "winner's curse to allow for."
        )
    return (
        "Each dot is the answer under one reading of the bids. Hollow ones fit them too badly to "
        "count. One that fits far worse, or has no equilibrium, has no dot."
    )


def meanings() -> list[str]:
    """A sentence or two for each assumption."""
    return [f"{each.title}. {each.meaning}" for each in ASSUMPTIONS]


def curse_sentence(market: MarketForecast, book: BidBook) -> str:
    """What the strongest winner's curse that the bids allow would mean."""
    start, along = f"{COMMON_VALUE.title}:", _along(market, COMMON_VALUE)
    if any(np.isnan(each.view) for each in market.interpretations):
        return f"{start} this forecast leaves it out. Run it again to allow for it."
    if not along or not along[0].view:
        return f"{start} there is none here, since bidders are taken to know the price level."
    about = f"{start} dealers who resell win most when they have guessed too high."
    if not (allowed := [each for each in along if each.is_allowed and each.common_value]):
        is_tried = any(each.common_value for each in along)
        why = "These bids reject a strong curse" if is_tried else "The settings rule that out"
        return f"{about} {why}."
    words, other = Wording(market, book), format_named(market.other_format).noun
    return (
        f"{about} With the strongest curse that the bids allow, {other} would {words.verb} "
        f"{words.change(allowed[-1].gain_bp)}."
    )


def _along(market: MarketForecast, varied: Assumption[Any]) -> list[Interpretation]:
    """The longest row of readings that differ in this assumption alone."""
    held = COMMON_VALUE if varied is VIEW else VIEW
    rows: dict[float, list[Interpretation]] = {}
    for each in market.interpretations:
        if not (each.is_variant or np.isnan(each.view)):
            rows.setdefault(getattr(each, held.name), []).append(each)
    longest = max(rows.items(), key=lambda row: (len(row[1]), row[0]), default=(0.0, []))[1]
    return sorted(longest, key=lambda each: getattr(each, varied.name))


def _picture(
    market: MarketForecast,
    book: BidBook,
    varied: Assumption[Any],
    readings: Sequence[Interpretation],
) -> Picture:
    words = Wording(market, book)
    x = np.array([100 * getattr(each, varied.name) for each in readings])
    y = words.factor * np.array([each.gain_bp for each in readings])
    is_allowed = np.array([each.is_allowed for each in readings])
    point, low, high = (np.full(2, words.factor * each) for each in market.gain_bp)
    return Picture(
        x_label=_AXES[varied.name],
        y_label=f"Gain from switching ({words.unit.strip()})",
        series=[
            Series(range_name(market), "band", _ENDS, low, high),
            Series("Best estimate", "dashes", _ENDS, point),
            Series("Allowed", "points", x[is_allowed], y[is_allowed]),
            Series("Rejected", "points", x[~is_allowed], y[~is_allowed], is_greyed=True),
        ],
    )
