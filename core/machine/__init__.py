"""What Stopout asks of the computer: worker threads, and folders for its caches."""
