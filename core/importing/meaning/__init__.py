"""Stage 3: guesses are checked against the cells, and columns with no role are judged."""
