"""The bidder browser: one bid, its value band, and where the stop-out might have fallen."""
