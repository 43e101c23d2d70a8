"""What a study found: its estimates, the quantities that they are of, and its tables."""
