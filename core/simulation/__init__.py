"""Bid books simulated from a computed equilibrium, with the true values behind them."""

from core.simulation._books import simulate
from core.simulation._designs import DESIGNS, Design

__all__ = ["DESIGNS", "Design", "simulate"]
