"""What is open, the work on it, and the user's folders. It holds no widgets."""
