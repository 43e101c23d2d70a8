"""The order of auctions: in time, and by tenor."""

import datetime
from collections.abc import Sequence

from core.auction import Auction
from core.auction.book import natural_order
from core.rivals.likeness import usual_days


def by_date(auctions: Sequence[Auction]) -> list[Auction]:
    """Sorts auctions by date, with the undated first. Those of one day keep their order."""
    return sorted(auctions, key=lambda each: each.terms.date or datetime.date.min)


def latest_auction(auctions: Sequence[Auction]) -> Auction:
    """Gives the last auction. Of several on that day, it prefers one that is not yet decided."""
    *earlier, last = by_date(auctions)
    of_day = (each for each in (last, *earlier) if each.terms.date == last.terms.date)
    return next((each for each in of_day if each.supply is None and each.terms.date), last)


def by_tenor(auctions: Sequence[Auction]) -> dict[str, list[Auction]]:
    """Groups auctions by tenor, with the shortest tenor first and each in the order of time."""
    found: dict[str, list[Auction]] = {}
    for auction in auctions:
        found.setdefault(auction.tenor, []).append(auction)
    names = sorted(found, key=lambda name: (usual_days(found[name]), natural_order(name)))
    return {name: by_date(found[name]) for name in names}
