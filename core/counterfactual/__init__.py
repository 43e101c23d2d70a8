"""The papers' benchmarks: what truthful bids would have done with the estimated values."""
