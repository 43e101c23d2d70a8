"""The views that need only the bids: plans, auction day, reports, history and the dealers."""
