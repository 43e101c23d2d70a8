"""Stage 6: stated facts and the user's choices become each auction's terms."""
