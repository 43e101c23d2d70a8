"""The forecast works on a book without names, so that no sentence that it makes can hold one.

Its sentences are saved, and go into exports as they are, also where names are coded.
"""

from collections.abc import Iterable
from dataclasses import replace

from core.auction import Auction, BidBook
from core.results.forecast import GroupForecast


class Pseudonyms:
    def __init__(self, book: BidBook) -> None:
        facts = (own for each in book.auctions for own in each.bidder_facts)
        self._bidders = _numbered("bidder", (n for each in book.auctions for n in each.bidders))
        self._groups = _numbered("group", (each.group for each in facts if each.group))
        self.book = replace(book, auctions=tuple(map(self._auction, book.auctions)))

    def of_group(self, name: str) -> str:
        """A name that is no group's stays as it is."""
        return self._groups.get(name, name)

    def revealed(self, groups: Iterable[GroupForecast]) -> tuple[GroupForecast, ...]:
        """Under their own names, in a field that the coding of names knows."""
        real = {pseudonym: name for name, pseudonym in self._groups.items()}
        named = (replace(each, group=real.get(each.group, each.group)) for each in groups)
        return tuple(sorted(named, key=lambda each: each.group) if real else named)

    def _auction(self, auction: Auction) -> Auction:
        return replace(
            auction,
            bidders=tuple(self._bidders[name] for name in auction.bidders),
            bidder_facts=tuple(
                replace(own, group=self._groups[own.group]) if own.group else own
                for own in auction.bidder_facts
            ),
        )


def _numbered(kind: str, names: Iterable[str]) -> dict[str, str]:
    """They sort as the names do."""
    return {name: f"<{kind} {place:06}>" for place, name in enumerate(sorted(set(names)))}
