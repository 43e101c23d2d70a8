"""Stage 1: a file becomes sheets of cells. Each format has a reader, which interprets nothing."""
