"""Descriptions of the bids, and tests of what the estimators assume."""
