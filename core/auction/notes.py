"""A book's further rules and its tick, in words."""

from collections.abc import Collection, Sequence

import numpy as np

from core.auction._auction import Auction
from core.auction._facts import BidderFacts, Terms
from core.auction.book import UNNAMED, BidBook
from core.auction.formats import HYBRID
from core.auction.ticks import plainly
from core.text.words import counted


def rule_notes(book: BidBook) -> list[str]:
    """Describe each further rule that any auction has, such as an award limit."""
    notes = (rule(book.auctions) for rule in (_hybrid, mean_rounding, _limits, _totals, _lots))
    return [note for note in notes if note]


def _hybrid(auctions: Sequence[Auction]) -> str | None:
    own = [each for each in auctions if each.format == HYBRID.name]
    if not own:
        return None
    paid = "pay no more" if own[0].scale.quoting.side == "sale" else "get no less"
    return f"Hybrid format{_where(own, auctions)}: winners {paid} than the mean accepted price."


def mean_rounding(auctions: Sequence[Auction]) -> str | None:
    """Say how the hybrid's mean is rounded, if it is."""
    own = [e for e in auctions if e.format == HYBRID.name and e.terms.mean_decimals is not None]
    if not own:
        return None
    quoting, decimals = own[0].scale.quoting, sorted({e.terms.mean_decimals or 0 for e in own})
    noun = {"price": "price", "yield": "yield"}.get(quoting.quote, "rate")
    way = "up" if quoting.direction > 0 else "down"
    places = " or ".join(counted(each, "decimal") for each in decimals)
    return (
        f"The mean accepted {noun} is rounded {way} to {places}{_where(own, auctions)}. Payments "
        "follow that, while bidders' values and forecasts take the mean unrounded."
    )


def _limits(auctions: Sequence[Auction]) -> str | None:
    general = [text for each in auctions if (text := _limit(each.terms))]
    own = {
        name
        for each in auctions
        for name, facts in zip(each.bidders, each.bidder_facts, strict=True)
        if _limit(facts)
    }
    parts = []
    if general:
        size = general[0] if len(set(general)) == 1 else "a limit that varies by auction"
        parts.append(f"one bidder may win at most {size}{_where(general, auctions)}")
    if own:
        parts.append(f"a limit of its own holds for {counted(len(own), 'bidder')}")
    cut = sum(len(np.unique(each.owner[each.lots_within_limit < each.lots])) for each in auctions)
    effect = f"It cuts {counted(cut, 'bid') if cut else 'no bid'}."
    return f"Award limit: {'; '.join(parts)}. {effect}" if parts else None


def _limit(stated: Terms | BidderFacts) -> str:
    amount, share = stated.award_limit, stated.award_limit_share
    sizes = [amount and _amount(amount), share and f"{plainly(100 * share)}% of the supply"]
    return " and ".join(size for size in sizes if size)


def _totals(auctions: Sequence[Auction]) -> str | None:
    totals = [
        float(each.quantity(lots))
        for each in auctions
        if UNNAMED in each.bidders
        and (lots := each.noncompetitive_lots[each.bidders.index(UNNAMED)])
    ]
    if not totals:
        return None
    return (
        f"Non-competitive bids with no bidder named take {_span(totals)} of the supply"
        f"{_where(totals, auctions)}."
    )


def _lots(auctions: Sequence[Auction]) -> str | None:
    lots = [each.terms.award_lot for each in auctions if each.terms.award_lot]
    return f"Awards are rounded to {_span(lots)}{_where(lots, auctions)}." if lots else None


def _amount(amount: float) -> str:
    return f"{amount:,.15g}"


def _span(amounts: Collection[float]) -> str:
    return " to ".join(map(_amount, sorted({min(amounts), max(amounts)})))


def _where(some: Collection[object], auctions: Sequence[Auction]) -> str:
    return f", in {len(some):,} of {len(auctions):,} auctions" if len(some) < len(auctions) else ""


# Four prices drawn from a grid lie on a coarser one too, one time in six.
_FEWEST_TO_TELL = 5


def tick_text(book: BidBook) -> str:
    """Write the tick with its unit, as "0.005%"."""
    return plainly(book.tick) + ("" if book.quoting.quote == "price" else "%")


def tick_note(book: BidBook) -> str:
    """Say what the tick is, and where it comes from."""
    if book.quoting.tick is not None:
        return f"The tick is {tick_text(book)}, as you set it."
    if is_tick_assumed(book):
        return f"The tick is assumed to be {tick_text(book)}."
    divided = "bid" if book.quoting._counts_from_zero else "difference between bids"
    usual = f"The tick is {tick_text(book)}, the largest step that divides every {divided}."
    return tick_doubt(book) or usual


def is_tick_assumed(book: BidBook) -> bool:
    most = max(len(np.unique(auction.level)) for auction in book.auctions)
    return book.quoting.tick is None and most == 1


def tick_doubt(book: BidBook) -> str | None:
    """Return a warning if the tick was not stated and the bids say too little about it."""
    noun = "price" if book.quoting.quote == "price" else "rate"
    if is_tick_assumed(book):
        reason = f"No auction has bids at more than one {noun}, so they cannot tell the tick"
        return f"{reason}. It is assumed to be {tick_text(book)}, and the results depend on that."
    count = len(np.unique(np.concatenate([auction.level for auction in book.auctions])))
    if book.quoting.tick is None and 0 < count < _FEWEST_TO_TELL:
        reason = f"The tick of {tick_text(book)} is inferred from only {count} different {noun}s"
        return f"{reason}. The true one may be smaller, and the results depend on it."
    return None
