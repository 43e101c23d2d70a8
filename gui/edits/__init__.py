"""Leaving out auctions, bidders or lines, and naming groups."""
