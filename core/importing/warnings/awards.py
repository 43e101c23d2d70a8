"""Whether clearing the bids gives the awards that the file reports."""

from dataclasses import dataclass, replace

import numpy as np

from core.auction import Auction, BidBook, Clearing, clear
from core.auction.formats import PAY_AS_BID
from core.importing.findings import Log
from core.importing.sheet import cell_text


@dataclass(frozen=True, kw_only=True)
class AwardCheck:
    """How well clearing the bids gives the awards that the file reports."""

    auctions: int
    """The number of auctions that have both awards and a supply."""
    reproduced: int
    largest_gap: float
    """The most by which a bidder's award in the file differs from ours, in the file's units."""

    def __str__(self) -> str:
        gap = cell_text(float(f"{self.largest_gap:.4g}"))
        if self.reproduced < self.auctions:
            return (
                f"Clearing the bids reproduces the file's awards in only {self.reproduced} of "
                f"{self.auctions} auctions."
            )
        where = f"all {self.auctions} auctions" if self.auctions > 1 else "the auction"
        rounding = f", apart from rounding of at most {gap}" if self.largest_gap else ""
        return f"Clearing the bids reproduces the file's awards in {where}{rounding}."


def check_awards(book: BidBook, log: Log) -> AwardCheck | None:
    gaps, reproduced = [], 0
    for auction in book.auctions:
        stated = [facts.awarded for facts in auction.bidder_facts]
        if auction.supply is None or all(each is None for each in stated):
            continue
        theirs = np.array([np.nan if each is None else each for each in stated])
        # Who wins what does not depend on the format.
        clearing = clear_as_bid(auction)
        gap = np.nan_to_num(np.abs(clearing.awards - theirs))
        gap[gap < 1e-9 * auction.supply] = 0
        rationed = np.zeros(len(gap), dtype=bool)
        rationed[auction.owner[(clearing.filled > 0) & (clearing.filled < 1)]] = True
        bidders = int(rationed.sum())
        rounding = _rounding(auction, theirs[rationed], bidders)
        if lot := auction.terms.award_lot:
            priced = theirs - auction.quantity(auction.noncompetitive_lots)
            if _are_multiples(theirs[rationed], lot) or _are_multiples(priced[rationed], lot):
                rounding = max(rounding, lot * max(bidders / 2, 1))
        wrong = gap > rationed * rounding
        gaps.append(float(gap.max()))
        if not wrong.any():
            reproduced += 1
            continue
        worst = int(np.argmax(gap * wrong))
        message = (
            f"Auction {auction.name}: the file awards {auction.bidders[worst]} "
            f"{cell_text(theirs[worst])}, but clearing the bids gives "
            f"{clearing.awards[worst]:.10g}. Check the supply, the reserve, and which quotes win."
            " An award limit, non-competitive bids or rounding to a lot may also explain it."
        )
        log.add("warning", message, kind="auctions whose awards are not reproduced")
    if not gaps:
        return None
    check = AwardCheck(auctions=len(gaps), reproduced=reproduced, largest_gap=max(gaps))
    log.add("note", str(check))
    return check


def clear_as_bid(auction: Auction) -> Clearing:
    """Clear an auction as pay-as-bid, whatever its own format is and even if it has none."""
    return clear(replace(auction, terms=replace(auction.terms, format=PAY_AS_BID.name)))


def _rounding(auction: Auction, awards: np.ndarray, bidders: int) -> float:
    """Return how far rounding may move a pro-rata award, if one bidder gets the remainder."""
    lot = float(auction.lot)
    units = [10.0**power for power in range(-6, 13) if 10.0**power <= max(lot, 1)] + [lot]
    whole = [unit for unit in units if _are_multiples(awards, unit)]
    return max(whole, default=1e-6) * max(bidders / 2, 1)


def _are_multiples(amounts: np.ndarray, unit: float) -> bool:
    counts = np.nan_to_num(amounts) / unit
    return bool(np.allclose(counts, np.rint(counts), 0, 1e-6))
