"""From tables of rivals' demand to each auction's result."""
