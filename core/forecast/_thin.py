"""Tenors with too few auctions, where no other tenor has enough for them to borrow from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.auction import Auction, BidderFacts, BidLine, make_book
from core.auction.book import in_order_of_time
from core.auction.tenors import OTHER_SECURITIES
from core.desk.order import by_tenor
from core.forecast.constants import FEWEST_AUCTIONS
from core.rivals.likeness import reference_level
from core.text.words import listed

_Sets = list[list[Auction]]
_MOST_NAMED = 4


def with_thin_joined(sets: _Sets) -> _Sets:
    """Join a format's thin sets: in yields if they have them, or as bid if they have only names."""
    found: _Sets = []
    for kind in dict.fromkeys(map(_kind, sets)):
        alike = [own for own in sets if _kind(own) == kind]
        named = [own for own in alike if len(own) < FEWEST_AUCTIONS and _has_only_name(own)]
        dated = [own for own in alike if all(map(has_yield, own))]
        counts = list(map(len, dated))
        if not max(counts, default=0) < FEWEST_AUCTIONS <= sum(counts):
            dated = []
        named = [own for own in named if own not in dated]
        found += [own for own in alike if own not in named and own not in dated]
        found += [_in_turn(named)] if named else []
        found += [_in_yields(_in_turn(dated))] if dated else []
    return found


def has_yield(auction: Auction) -> bool:
    """Whether the auction's maturity is known, and each of its bids has a yield."""
    scale = auction.scale
    return bool(auction.terms.days and np.isfinite(scale.rate(scale.price(auction.level))).all())


def joined_name(auctions: Sequence[Auction]) -> str:
    tenors = list(by_tenor(auctions))
    if len(tenors) > 1 and _has_only_name(auctions):
        return OTHER_SECURITIES
    return listed(tenors) if len(tenors) <= _MOST_NAMED else f"{len(tenors)} tenors"


def why_joined(auctions: Sequence[Auction]) -> Iterator[str]:
    """Yield the sentence that says why the auctions were joined, unless they are of one tenor."""
    if len({each.tenor for each in auctions}) == 1:
        return
    if _has_only_name(auctions):
        yield (
            "Securities that are seldom sold are taken to be alike, since the book gives neither "
            "their tenors nor their maturities."
        )
    else:
        yield (
            f"No tenor has the {FEWEST_AUCTIONS} auctions that a forecast needs, so they borrow "
            "from each other: dealers are taken to bid alike in all, in basis points."
        )


def _kind(auctions: Sequence[Auction]) -> object:
    """What sets must share to be joined: their format, and whether their bonds are indexed."""
    return auctions[0].format, auctions[0].terms.index_ratio is None


def _has_only_name(auctions: Sequence[Auction]) -> bool:
    return not any(each.terms.days or each.terms.tenor for each in auctions)


def _in_turn(sets: _Sets) -> list[Auction]:
    return in_order_of_time([each for own in sets for each in own], lambda each: each.terms.date)


def _in_yields(auctions: list[Auction]) -> list[Auction]:
    """The auctions with prices turned to yields, on a grid as fine as the median auction's."""
    quoting = auctions[0].scale.quoting
    if quoting.quote != "price":
        return auctions
    ticks = (
        np.ptp(a.scale.rate(a.scale.price(np.median(a.level) + np.arange(2)))) for a in auctions
    )
    tick = float(f"{np.median(list(ticks)):.1g}")
    lines, terms, facts = [], {}, dict[tuple[str, str], BidderFacts]()
    for each in auctions:
        name, scale, stated = each.name, each.scale, each.terms
        quotes = np.round(scale.rate(scale.price(each.level)) / tick) * tick
        steps = zip(each.owner, quotes.tolist(), each.quantity(each.lots).tolist(), strict=True)
        lines += [BidLine(name, each.bidders[owner], quote, size) for owner, quote, size in steps]
        unpriced = zip(each.bidders, each.quantity(each.noncompetitive_lots).tolist(), strict=True)
        lines += [BidLine(name, bidder, None, size) for bidder, size in unpriced if size]
        facts |= {(name, n): own for n, own in zip(each.bidders, each.bidder_facts, strict=True)}
        reference = None if reference_level(each) is None else stated.reference
        reserve, reference = (q and float(scale.rate(q)) for q in (stated.reserve, reference))
        terms[name] = replace(
            stated, reserve=reserve, reference=reference, closing=None, tenor=each.tenor
        )
    book = make_book(lines, terms, replace(quoting, quote="yield", tick=tick), facts)
    return [book[each.name] for each in auctions]
