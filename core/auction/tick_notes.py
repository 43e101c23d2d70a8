"""What the user is told about a book's tick."""

import numpy as np

from core.auction.book import BidBook
from core.auction.ticks import plainly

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
