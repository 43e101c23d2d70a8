"""Bid books simulated from a computed equilibrium, with the true values behind them."""

from core.simulation._designs import DESIGNS, Design
from core.simulation.books import simulate
from core.simulation.samples import sample_file

__all__ = ["DESIGNS", "Design", "sample_file", "simulate"]
