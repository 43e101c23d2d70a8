"""What a reader must be told before trusting a figure."""
