"""Arrays, confidence levels, and how kernels are compiled. Nothing here knows of auctions."""
