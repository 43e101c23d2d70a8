"""Stage 2: where the tables are, what their headers say, and which rows are bids."""
