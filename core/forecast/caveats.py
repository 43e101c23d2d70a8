"""What a reader of a forecast should know, with what it means for the choice; the gravest first."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from core.auction.formats import UNIFORM
from core.forecast.assumptions import ASSUMPTIONS, Assumption, ModelReading
from core.forecast.fitted import FittedMarket
from core.forecast.ranges import format_effect
from core.settings.base import BaseSettings

_TOGETHER = (
    "The bids can be explained in several ways, which disagree on which format is better. No one "
    "assumption decides it, so do not rest a change on the best estimate."
)
SIGN_CAVEATS = (*(each.caution for each in ASSUMPTIONS), _TOGETHER)
"""The caveats which say that the other format gains under one reading and loses under another."""
_CURSE = (
    "Dealers who buy to resell may be more wary of overpaying than their bids show. If yours "
    "mostly resell, a uniform price may do worse than this forecast says."
)
_FEAR = (
    "The bids make sense only if bidders fear swings in the supply that the book does not show. "
    "If they hold back for another reason, the true figure may lie outside the range."
)
_UNSOLVED = (
    "Some ways to explain the bids could not be worked through. The range omits them, so it may "
    "be too narrow."
)
_NO_SURPRISE = (
    "The price level here holds no surprise that bidders could be unsure of. So they are taken to "
    "know it, with no winner's curse, and ruling that in changes nothing."
)


def caveats_of(markets: Sequence[FittedMarket], settings: BaseSettings) -> tuple[str, ...]:
    """The caveats on the total of these markets, which are of one format."""
    asks_for_doubt = bool(settings.common_value) or settings.knows_level == "no"
    is_cursed = any(r.reading.view and r.reading.common_value for m in markets for r in m.weighted)
    is_cursed &= settings.common_value is None
    said = (
        *_deciding(markets),
        _FEAR * any(each.leading.reading.supply_fear for each in markets),
        _UNSOLVED * any(not own.has_converged for each in markets for own in each.readings),
        _CURSE * (is_cursed and markets[0].market.other_format == UNIFORM.name),
        *(_no_reference(each) for each in markets if lacks_reference(each, settings)),
        _NO_SURPRISE * (asks_for_doubt and not any(e.formed.has_surprises for e in markets)),
        *(text for each in markets for text in each.market.period.caveats),
        *(text for each in markets for text in each.market.omissions),
    )
    return tuple(dict.fromkeys(filter(None, said)))


def lacks_reference(fitted: FittedMarket, settings: BaseSettings) -> bool:
    formed = fitted.formed
    return formed.has_surprises and not formed.has_reference and settings.knows_level is None


def _no_reference(fitted: FittedMarket) -> str:
    known = "only the earlier auctions" if fitted.leading.reading.view else "the price level"
    return (
        "These auctions have no reference price or yield, so the book cannot show what bidders "
        f"knew of the market. The best estimate takes them to know {known}, and the range is "
        "wider than it would be with a reference."
    )


def _deciding(markets: Sequence[FittedMarket]) -> Iterator[str]:
    """The cautions of the assumptions that, changed alone, turn the markets' total round."""
    gains = [
        {each.reading: float(own.formed.tick_money @ each.effects) for each in own.allowed}
        for own in markets
    ]
    if not _spans_zero([list(each.values()) for each in gains]):
        return
    points = [float(each.formed.tick_money @ format_effect(each).point) for each in markets]
    alone = [
        each.caution
        for each in ASSUMPTIONS
        if _spans_zero([_along(each, *market) for market in zip(gains, points, strict=True)])
    ]
    yield from alone or [_TOGETHER]


def _along(varied: Assumption[Any], gains: dict[ModelReading, float], point: float) -> list[float]:
    """The gains of readings that differ in one assumption: a set that spans zero, or the widest."""
    rows: dict[ModelReading, list[float]] = defaultdict(list)
    for reading, gain in gains.items():
        rows[varied.put(reading, None)].append(gain)
    varying = (each for each in rows.values() if len(each) > 1)
    return max(varying, key=lambda row: (_spans_zero([row]), max(row) - min(row)), default=[point])


def _spans_zero(by_market: Sequence[Sequence[float]]) -> bool:
    return math.fsum(map(min, by_market)) < 0 < math.fsum(map(max, by_market))
