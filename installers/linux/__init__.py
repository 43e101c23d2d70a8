"""The archive for Linux."""
