"""What an analyst changes in the bids after importing them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from core.auction.amounts import AMOUNT_SPEC, selling
from core.auction.book import BidBook, BidLine, make_book
from core.errors import InputError
from core.text.reprs import short_repr


@dataclass(frozen=True, kw_only=True)
class Edits:
    """An analyst's changes to a book. An entry that matches nothing in the bids has no effect.

    excluded_lines: each entry removes one line, so one of two equal lines can stay.
    groups: by bidder, a group that replaces the file's.
    amounts: by auction, what the office has decided to sell, in the file's units.
    """

    excluded_auctions: frozenset[str] = frozenset()
    excluded_bidders: frozenset[str] = frozenset()
    excluded_lines: tuple[BidLine, ...] = ()
    groups: Mapping[str, str] = field(default_factory=dict)
    amounts: Mapping[str, float] = field(default_factory=dict)

    __repr__ = short_repr

    def __post_init__(self) -> None:
        for name in ("excluded_auctions", "excluded_bidders"):
            names = getattr(self, name)
            object.__setattr__(self, name, frozenset([names] if isinstance(names, str) else names))
        lines = tuple(sorted((BidLine(*line) for line in self.excluded_lines), key=repr))
        object.__setattr__(self, "excluded_lines", lines)
        checked = replace(AMOUNT_SPEC, optional=False).checked
        amounts = {n: checked(f"The amount of auction {n}", own) for n, own in self.amounts.items()}
        object.__setattr__(self, "amounts", amounts)


def struck_lines(lines: Iterable[BidLine], edits: Edits) -> list[bool]:
    """For each line, whether it is one of the `excluded_lines`."""
    waiting, struck = Counter(edits.excluded_lines), []
    for line in lines:
        struck.append(waiting.get(line, 0) > 0)
        if struck[-1]:
            waiting[line] -= 1
    return struck


def edited(book: BidBook, lines: Iterable[BidLine], edits: Edits) -> BidBook:
    """Return the book that its `lines` would have given, had the files been edited."""
    if edits == Edits():
        return book
    lines = [line for line in lines if line.auction not in edits.excluded_auctions]
    gone = {line.bidder for line in lines} & edits.excluded_bidders
    lines = [line for line in lines if line.bidder not in gone]
    struck = struck_lines(lines, edits)
    kept = [line for line, is_struck in zip(lines, struck, strict=True) if not is_struck]
    if not kept:
        raise InputError("That would leave out every bid.")
    terms, facts = {}, {}
    for auction in book.auctions:
        amount = edits.amounts.get(auction.name)
        terms[auction.name] = auction.terms if amount is None else selling(auction.terms, amount)
        for name, own in zip(auction.bidders, auction.bidder_facts, strict=True):
            is_regrouped = name in edits.groups
            facts[auction.name, name] = (
                replace(own, group=edits.groups[name]) if is_regrouped else own
            )
    result = make_book(kept, terms, book.quoting, facts)
    counts = len(book.auctions) - len(result.auctions), len(gone), sum(struck)
    return replace(result, excluded=counts)
