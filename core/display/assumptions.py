"""The answer under each of the forecast's assumptions, as pictures and in words."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.auction.book import BidBook
from core.display.wording import Wording, range_name
from core.forecast.assumptions import ASSUMPTIONS, COMMON_VALUE, VIEW, Assumption
from core.results.diagnostic import Picture, Series
from core.results.forecast import Forecast, Interpretation, MarketForecast
from core.settings.base import BaseSettings

TITLE = "What the answer assumes"
NOTHING_OPEN = "These bids leave no assumption about the bidders open to a ruling."
_MATERIAL_IN_YIELD, _MATERIAL_IN_PRICE = (0.1, 0.25, 0.5, 1, 2, 5), (0.5, 10, 50, 100, 200)
_AXES = {
    VIEW.name: "How bids differ: share that is view, not taste (%)",
    COMMON_VALUE.name: "Share of the level that is a common value (%)",
}
_ENDS = np.array([0.0, 100.0])


def assumption_pictures(market: MarketForecast, book: BidBook) -> dict[str, Picture]:
    """Plot the gain against each assumption that was varied, by title."""
    along = {each: _readings_along(market, each) for each in (VIEW, COMMON_VALUE)}
    return {
        each.title: _picture(market, book, each, readings)
        for each, readings in along.items()
        if len(readings) > 1
    }


def about_pictures(market: MarketForecast) -> str:
    """Say what the `assumption_pictures` show, or why there are none."""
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
    return [f"{each.title}. {each.meaning}" for each in ASSUMPTIONS]


def ruled_out_sentence(settings: BaseSettings) -> str:
    stated = ((each, getattr(settings, each.setting)) for each in ASSUMPTIONS if each.setting)
    excluded = [each.excluded(value) for each, value in stated if value is not None]
    if not excluded:
        return "The analyst ruled nothing out: the range spans each explanation that fits the bids."
    return (
        f"Ruled out by the analyst, whatever the bids allow: {'; '.join(excluded)}. If that is "
        "wrong, the range does not hold."
    )


def before_sentence(before: MarketForecast, book: BidBook) -> str:
    """Give the answer as it was before the user ruled on an assumption."""
    words = Wording(before, book)
    ends = f" (range: {words.between(before.gain_bp)})" * math.isfinite(before.gain_bp.low)
    return f"Before this ruling, {words.other} would {words.change(before.gain_bp.value)}{ends}."


def material_choices(market: MarketForecast, book: BidBook) -> dict[float, str]:
    """Offer round values for the least gain that matters, and the present one, with texts."""
    usual = _MATERIAL_IN_YIELD if market.is_in_yield else _MATERIAL_IN_PRICE
    words = Wording(market, book)
    return {each: words.exactly(each) for each in sorted({*usual, market.material_bp})}


def open_assumptions(forecast: Forecast, settings: BaseSettings) -> list[Assumption[Any]]:
    """List the assumptions that the user has ruled on, or could move the answer by ruling on."""
    varied = {name for each in forecast.wholes for name in each.evidence.varied}
    return [
        each
        for each in ASSUMPTIONS
        if each.setting and (each.setting in varied or getattr(settings, each.setting) is not None)
    ]


def curse_sentence(market: MarketForecast, book: BidBook, name: str = "") -> str:
    """Say what the strongest winner's curse that the bids allow would mean in this market."""
    start, along = "The winner's curse", _readings_along(market, COMMON_VALUE)
    if any(np.isnan(each.view) for each in market.interpretations):
        return f"{start} is left out of this forecast. Run it again to allow for it."
    if not along or not along[0].view:
        return (
            "Bidders know where the market stands when they bid, so none fears having misjudged it."
        )
    about = f"{start}: those who resell win most when they overrate the market, so they hold back."
    if not (allowed := [each for each in along if each.is_allowed and each.common_value]):
        is_tried = any(each.common_value for each in along)
        why = "These bids reject a strong curse" if is_tried else "This forecast leaves that out"
        return f"{about} {why}."
    words = Wording(market, book)
    how = "strongest curse that the bids allow" if along[1:] else "curse that was ruled in"
    cursed = f"{words.change(allowed[-1].gain_bp)} with the {how}"
    # The best estimate has other views in it too, so the curse is set against none at this view.
    if math.isfinite(along[0].gain_bp) and not along[0].common_value:
        cursed = f"{words.change(along[0].gain_bp)} with no curse, and {cursed}"
    which = f" ({name})" * bool(name)
    return f"{about} If bidders are unsure of the market, {words.other} would {cursed}{which}."


def _readings_along(market: MarketForecast, varied: Assumption[Any]) -> list[Interpretation]:
    """Return the longest series of readings that differ in this assumption alone."""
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
