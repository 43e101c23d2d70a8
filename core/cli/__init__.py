"""`stopout read` and `stopout run`. Internal: scripts rely on the commands, not on this code."""
