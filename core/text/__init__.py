"""Words and numbers as people read them. Nothing here knows of auctions."""
