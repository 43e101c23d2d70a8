"""What other formats would have done with the estimated values. Internal."""
