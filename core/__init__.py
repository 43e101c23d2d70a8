"""Stopout without its window. Each package's `__all__` is its public interface."""

__version__ = "0.2.0"
