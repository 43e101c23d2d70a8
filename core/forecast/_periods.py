"""When each set of like auctions was held: whether its format is still in use, and for how long."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from core.auction import Auction
from core.auction.book import in_order_of_time, natural_order
from core.drawing.dates import date_text
from core.results.money import breaks, has_ended, years_of
from core.text.words import counted

_Auctions = Sequence[Auction]
_MOST_SPELT = 2
# A security gets a caveat if it was sold for less than this share of the time in its figure.
_THROUGHOUT = 0.8


class FormatPeriod(NamedTuple):
    is_present: bool = True
    """Whether the security has not gone over to another format since."""
    years: float = math.nan
    """The time that the auctions stand for; NaN unless each has a date."""
    caveats: tuple[str, ...] = ()


def periods_of(sets: Sequence[_Auctions]) -> list[FormatPeriod]:
    """The period of each set of auctions, which is of one security and one format."""
    by_name = sorted((a for own in sets for a in own), key=lambda a: natural_order(a.name))
    turn = {a: place for place, a in enumerate(in_order_of_time(by_name, lambda a: a.terms.date))}
    lasts = [max(own, key=turn.__getitem__) for own in sets]

    def is_replaced(own: _Auctions, last: Auction) -> bool:
        return any(
            _share_a_security(own, other) or (end.terms.date and has_ended(own, end.terms.date))
            for other, end in zip(sets, lasts, strict=True)
            if end.format != last.format and turn[end] > turn[last]
        )

    kinds = [
        (last.format, not is_replaced(own, last)) for own, last in zip(sets, lasts, strict=True)
    ]
    periods = []
    for own, (format, is_present) in zip(sets, kinds, strict=True):
        beside = [
            a for o, k in zip(sets, kinds, strict=True) if k == (format, is_present) for a in o
        ]
        has_changed = any(o[0].format != format and _share_a_security(own, o) for o in sets)
        periods.append(_period(own, beside, is_present=is_present, has_changed=has_changed))
    return periods


def _period(
    own: _Auctions, beside: _Auctions, *, is_present: bool, has_changed: bool
) -> FormatPeriod:
    """The time that the `own` auctions stand for, among those `beside` them in a total.

    Securities that are added up share one span, so one that follows another is not counted twice.
    One that `has_changed` its format has only the part that it spent in this one.
    """
    dates = [each.terms.date for each in own if each.terms.date]
    if len(dates) < len(own):
        return FormatPeriod(is_present)
    if has_changed:
        beside = [a for a in beside if a.terms.date and min(dates) <= a.terms.date <= max(dates)]
    alone, years, caveats = years_of(own), years_of(beside), []
    years = alone if alone > years else years
    if gaps := breaks(beside):
        spans = [f"from {date_text(last)} to {date_text(first)}" for last, first in gaps]
        which = " and ".join(spans) if len(gaps) <= _MOST_SPELT else f"the first {spans[0]}"
        caveats.append(
            f"Money a year leaves out {counted(len(gaps), 'break')} in the auctions, {which}. "
            "If auctions went on in that time, look for a mistyped date or missing bids."
        )
    if alone < _THROUGHOUT * years:
        caveats.append(
            "Not every security was sold throughout. Money a year is for an average year of the "
            "book, and each security's figure is its part of that."
        )
    return FormatPeriod(is_present, years, tuple(caveats))


def _share_a_security(one: _Auctions, other: _Auctions) -> bool:
    return bool({each.tenor for each in one} & {each.tenor for each in other})
