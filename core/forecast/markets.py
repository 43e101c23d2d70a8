"""Which auctions make one market, and whether they are enough to forecast from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.auction import Auction, BidBook, Format
from core.auction.far_steps import without_far_steps
from core.auction.formats import FORMATS, PAY_AS_BID, UNIFORM
from core.forecast._periods import Period, periods_of
from core.forecast.constants import FEWEST_AUCTIONS, FEWEST_BIDDERS, FEWEST_BIDS, THIN_ATTENDANCE
from core.rivals.likeness import like_auctions, security_name, usual_days
from core.words import counted, listed

_MOST_NAMED = 3
_FAR_NOT_COUNTED = " Losing bids far beyond the rest do not count."


class Market(NamedTuple):
    security: str
    format: Format
    auctions: tuple[Auction, ...]
    """In the order of time, and without steps that a reserve rejects or that lie far off."""
    note: str | None
    """What is needed, if they cannot be forecast."""
    period: Period = Period()
    omissions: tuple[str, ...] = ()
    """What is left out of `auctions`, a sentence each."""

    @property
    def other_format(self) -> Format:
        return PAY_AS_BID.name if self.format == UNIFORM.name else UNIFORM.name


def form_markets(book: BidBook) -> list[Market]:
    """At least one. Securities that are sold too seldom join others of like maturity."""
    known = [a for a in book.auctions if a.format is not None and a.supply_lots is not None]
    if not known:
        format = next((a.format for a in book.auctions if a.format), None)
        note = f"A forecast needs each auction's {'supply' if format else 'format and supply'}."
        return [Market("All auctions", format or PAY_AS_BID.name, book.auctions, note)]
    sets = like_auctions(known)
    rare = {a.name: a for own in sets if len(own) < FEWEST_AUCTIONS for a in own}
    unnamed = [replace(a, terms=replace(a.terms, security=None)) for a in rare.values()]
    sets = [own for own in sets if len(own) >= FEWEST_AUCTIONS]
    sets += [[rare[a.name] for a in own] for own in like_auctions(unnamed)]
    return sorted(map(_market, sets, periods_of(sets)), key=_order)


def present_formats(markets: Sequence[Market]) -> list[Format]:
    """Those in which some security is now sold, in an order that no further auction changes."""
    used = {each.format for each in markets if each.period.is_present}
    return [format for format in FORMATS if format in used]


def _market(auctions: Sequence[Auction], period: Period) -> Market:
    admitted = [each.admitted() for each in auctions]
    priced = [a for a in admitted if len(a.competitors) and a.competitive_supply_lots]
    near = without_far_steps(priced)
    attendance = [len(each.competitors) for each in near] + [0] * (len(admitted) - len(near))
    usable = [
        a for a in near if len(a.competitors) >= max(THIN_ATTENDANCE * np.median(attendance), 2)
    ]
    format, name = auctions[0].format, security_name(auctions)
    assert format is not None
    far = sum(len(each.level) for each in priced) - sum(len(each.level) for each in near)
    if note := _what_is_needed(usable):
        return Market(name, format, tuple(admitted), note + _FAR_NOT_COUNTED * bool(far), period)
    kept = {each.name for each in usable}
    thin = [each.name for each in admitted if each.name not in kept]
    return Market(name, format, tuple(usable), None, period, tuple(_omissions(thin, far)))


def _omissions(thin: Sequence[str], far_steps: int) -> Iterator[str]:
    if thin:
        which = f" ({listed(thin)})" if len(thin) <= _MOST_NAMED else ""
        yield (
            f"This leaves out {counted(len(thin), 'auction')}{which} with too few bidders, or "
            "with nothing left for them to bid for."
        )
    if far_steps:
        yield (
            f"This leaves out {counted(far_steps, 'losing step')} far beyond the rest, such as "
            "bids at a price cap. They say nothing of values."
        )


def _what_is_needed(auctions: Sequence[Auction]) -> str | None:
    bidders = [len(each.competitors) for each in auctions]
    if len(auctions) < FEWEST_AUCTIONS:
        return (
            f"A forecast needs at least {FEWEST_AUCTIONS} like auctions with competing bids, "
            f"and this has {len(auctions) or 'none'}."
        )
    if np.median(bidders) < FEWEST_BIDDERS:
        return f"A forecast needs at least {FEWEST_BIDDERS} bidders in most auctions."
    if sum(bidders) < FEWEST_BIDS:
        return (
            f"A forecast needs at least {FEWEST_BIDS} bids in all, and these auctions have "
            f"{counted(sum(bidders), 'bid')}. More auctions would give them."
        )
    if np.mean([a.lots.sum() > a.competitive_supply_lots for a in auctions]) <= 0.5:
        return "A forecast needs bids for more than the supply in most auctions."
    if np.mean([np.ptp(each.level) > 0 for each in auctions]) <= 0.5:
        return "A forecast needs bids at more than one price in most auctions."
    return None


def _order(market: Market) -> tuple[float, str, str]:
    return usual_days(market.auctions), market.security, market.format
