"""Stage 7: what was read but looks wrong, and what was stated but not read."""
