"""Whether the verdict holds under other settings."""
