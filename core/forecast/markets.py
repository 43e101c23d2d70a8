"""Which auctions make one market, and whether they are enough to forecast from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from core.auction import Auction, BidBook, Format
from core.auction.book import natural_order
from core.auction.far_steps import without_far_steps
from core.auction.formats import FORMATS, PAY_AS_BID, UNIFORM
from core.auction.tenors import ALL_AUCTIONS
from core.forecast._periods import FormatPeriod, periods_of
from core.forecast._thin import joined_name, why_joined, with_thin_joined
from core.forecast.constants import FEWEST_AUCTIONS, FEWEST_BIDDERS, FEWEST_BIDS, THIN_ATTENDANCE
from core.rivals.likeness import like_auctions, usual_days
from core.text.words import counted, listed

_MOST_NAMED = 3
_FAR_NOT_COUNTED = " Losing bids far beyond the rest do not count."
_RANGE_ONLY = (
    "Bidders are taken to know the announced range, and not the amount. The forecast leaves out "
    "that the office may sell less when bids are weak. If it often does, rely on the range less."
)


class Market(NamedTuple):
    """The auctions of one security in one format, which are forecast together."""

    security: str
    format: Format
    auctions: tuple[Auction, ...]
    """They are in order of time, without steps that a reserve rejects or that lie far off."""
    note: str | None
    """What is lacking, if the auctions cannot be forecast."""
    period: FormatPeriod = FormatPeriod()
    omissions: tuple[str, ...] = ()
    """What is left out of `auctions`, or assumed of them, a sentence each."""

    @property
    def other_format(self) -> Format:
        return PAY_AS_BID.name if self.format == UNIFORM.name else UNIFORM.name

    @property
    def is_joined(self) -> bool:
        """Whether it pools tenors of different maturities, in yields."""
        return len({each.tenor for each in self.auctions if each.terms.days}) > 1

    def is_called(self, name: str | None) -> bool:
        """Whether the name is the market's, or a tenor's or an issue's in it. None fits any."""
        within = (own for each in self.auctions for own in (each.tenor, each.terms.security))
        return name in (None, self.security, *within)


def form_markets(book: BidBook) -> list[Market]:
    """A market for each tenor and format, with thin tenors joined. There is always at least one."""
    known = [a for a in book.auctions if a.format is not None and a.supply_lots is not None]
    if not known:
        format = next((a.format for a in book.auctions if a.format), None)
        note = f"A forecast needs each auction's {'supply' if format else 'format and supply'}."
        return [Market(ALL_AUCTIONS, format or PAY_AS_BID.name, book.auctions, note)]
    sets = with_thin_joined(like_auctions(known))
    return sorted(map(_market, sets, periods_of(sets)), key=_order)


def present_formats(markets: Sequence[Market]) -> list[Format]:
    """The formats in which some security is still sold, in an order that is always the same."""
    used = {each.format for each in markets if each.period.is_present}
    return [format for format in FORMATS if format in used]


def _market(auctions: Sequence[Auction], period: FormatPeriod) -> Market:
    admitted = [_as_announced(each).admitted() for each in auctions]
    priced = [a for a in admitted if len(a.competitors) and a.competitive_supply_lots]
    near = without_far_steps(priced)
    attendance = [len(each.competitors) for each in near] + [0] * (len(admitted) - len(near))
    usable = [
        a for a in near if len(a.competitors) >= max(THIN_ATTENDANCE * np.median(attendance), 2)
    ]
    format, name = auctions[0].format, joined_name(auctions)
    assert format is not None
    far = sum(len(each.level) for each in priced) - sum(len(each.level) for each in near)
    if note := _what_is_needed(usable):
        return Market(name, format, tuple(admitted), note + _FAR_NOT_COUNTED * bool(far), period)
    kept = {each.name for each in usable}
    thin = [each.name for each in admitted if each.name not in kept]
    has_range = any(each.terms.supply_max for each in usable)
    remarks = *_omissions(thin, far), *why_joined(auctions), *[_RANGE_ONLY] * has_range
    return Market(name, format, tuple(usable), None, period, remarks)


def _as_announced(auction: Auction) -> Auction:
    """The auction with the top of its announced range as supply, and the unsold part withdrawn."""
    top = round((auction.terms.supply_max or 0) / auction.lot)
    unsold = max(top - (auction.supply_lots or 0), 0)
    return replace(
        auction,
        supply_lots=(auction.supply_lots or 0) + unsold,
        withdrawn_lots=auction.withdrawn_lots + unsold,
    )


def _omissions(thin: Sequence[str], far_steps: int) -> Iterator[str]:
    if thin:
        which = f" ({listed(thin)})" if len(thin) <= _MOST_NAMED else ""
        yield (
            f"This leaves out {counted(len(thin), 'auction')}{which} with too few bidders, or "
            "with nothing left for them to bid for. The answer does not speak for such auctions."
        )
    if far_steps:
        yield (
            f"This leaves out {counted(far_steps, 'losing step')} far beyond the rest, such as "
            "bids at a price cap. That matters only if such bids could come to win."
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


def _order(market: Market) -> tuple[Any, ...]:
    return usual_days(market.auctions), natural_order(market.security), market.format
