"""The game that one auction's bidders faced: best responses, and each format's equilibrium."""
