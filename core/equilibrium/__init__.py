"""Games, best responses, and the solver."""
