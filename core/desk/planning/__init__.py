"""What the next auction is likely to bring, and what its size does to that."""
