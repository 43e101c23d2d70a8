"""Stage 5: rows become the steps of bids, each with its own quantity."""
