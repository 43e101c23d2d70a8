"""What is shown until the user chooses."""

import numpy as np

from core.auction import Auction, clear
from core.caveats.notes import why_not_cleared


def largest_winner(auction: Auction) -> str:
    """The largest competitive winner, or if the auction cannot be cleared, the largest bidder."""
    lots = auction.lots.astype(np.float64)
    if not why_not_cleared(auction):
        lots = auction.lots_within_limit * clear(auction).filled
    return auction.bidders[int(np.bincount(auction.owner, lots, len(auction.bidders)).argmax())]
