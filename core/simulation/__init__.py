"""Bid books simulated from a computed equilibrium, with the true values behind them."""

from core.simulation._designs import DESIGNS, Design, sample_file
from core.simulation.books import simulate

__all__ = ["DESIGNS", "Design", "sample_file", "simulate"]
