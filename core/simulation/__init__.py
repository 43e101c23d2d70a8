"""Bid books simulated from a computed equilibrium, with the true values behind them."""

from core.simulation._designs import DESIGNS, Design
from core.simulation.books import simulate

__all__ = ["DESIGNS", "Design", "simulate"]
