"""The further rules that a book's auctions have, in words."""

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
    notes = (rule(book.auctions) for rule in (_hybrid, _limits, _totals, _lots))
    return [note for note in notes if note]


def _hybrid(auctions: Sequence[Auction]) -> str | None:
    own = [each for each in auctions if each.format == HYBRID.name]
    if not own:
        return None
    paid = "pay no more" if own[0].scale.quoting.side == "sale" else "get no less"
    return f"Hybrid format{_where(own, auctions)}: winners {paid} than the mean accepted price."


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
