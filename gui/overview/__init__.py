"""The bids described, by auction and by bidder."""
