"""Bids that do not go with the stated tick, or that alone decide the inferred one."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from core.auction import BidBook, Quoting
from core.auction.ticks import common_gap, grid_of, off_grid, plainly
from core.errors import InputError
from core.importing.findings import Log
from core.importing.steps.lines import Step

# So many prices lie on a coarser grid by chance less than once in a hundred books.
_FEWEST_TO_COMPARE = 8
_MOST_LINES_OF_A_SLIP = 2


def refuse_strays(steps: Sequence[Step], quoting: Quoting, log: Log) -> None:
    if quoting.tick is None:
        return
    try:
        grid = grid_of([[step.quote for step in steps if step.quote is not None]], quoting)
    except InputError as error:
        log.add("error", str(error), option="tick")
        return
    for step in steps:
        if step.quote is not None and step.quote in grid.strays:
            message = f"The quote {off_grid(step.quote, grid)} Correct it, or change the tick."
            log.add("error", message, step.price_place, option="tick", kind="quotes off the grid")


def flag_fine_tick(steps: Sequence[Step], book: BidBook, log: Log) -> None:
    if book.quoting.tick is None:
        _flag_lone_quote(steps, book, log)
        _flag_securities(book, log)


def _flag_lone_quote(steps: Sequence[Step], book: BidBook, log: Log) -> None:
    """Warn of one quote that alone makes the book's tick finer, as a mistyped digit would."""
    levels = np.unique(np.concatenate([auction.level for auction in book.auctions]))
    if len(levels) <= _FEWEST_TO_COMPARE:
        return
    # Leaving a price out joins the gaps on its two sides.
    gaps = np.diff(levels)
    before = np.pad(np.gcd.accumulate(gaps), (2, 0))[:-1]
    after = np.pad(np.gcd.accumulate(gaps[::-1])[::-1], (0, 2))[1:]
    without = np.gcd.reduce([before, np.pad(gaps[1:] + gaps[:-1], 1), after])
    if without.max() == 1:
        return
    scale, lone = book.auctions[0].scale, levels[without.argmax()]
    quotes = Counter(step.quote for step in steps if step.quote is not None)
    own = {quote for quote in quotes if abs(quote - scale.quote(lone)) < book.tick / 2}
    if sum(quotes[quote] for quote in own) <= _MOST_LINES_OF_A_SLIP:
        step = next(step for step in steps if step.quote in own)
        message = (
            f"The quote {plainly(min(own))} alone makes the tick {plainly(scale.tick)}; without it "
            f"the tick would be {plainly(scale.tick * int(without.max()))}. Is it mistyped?"
        )
        log.add("warning", message, step.price_place, kind="quotes that decide the tick")


def _flag_securities(book: BidBook, log: Log) -> None:
    by_security = defaultdict(list)
    for auction in book.auctions:
        if auction.terms.security:
            by_security[auction.tenor].append(auction.level)
    for security, own in by_security.items():
        levels = np.unique(np.concatenate(own))
        if len(levels) >= _FEWEST_TO_COMPARE and (gap := common_gap(levels)) > 1:
            tick = book.auctions[0].scale.tick
            message = (
                f"The bids for {security} all lie on a grid of {plainly(tick * gap)}, but a book "
                f"has one tick, here {plainly(tick)}. If its rules differ, import it on its own."
            )
            log.add("warning", message, kind="securities on a coarser grid")
