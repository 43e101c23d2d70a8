"""Simulated bids, and the true outcomes behind them."""

from fractions import Fraction

import numpy as np
from scipy.optimize import brentq

from core.equilibrium.game import Curve, Game
from core.equilibrium.solver import SolverOptions, choose_grid, solve
from core.equilibrium.vickrey import vickrey
from core.progress import Monitor
from tests.helpers import DATA, read, rows_of

TICK = 0.005


class KnownValues:
    def __init__(self, format):
        self.book = read(DATA / f"known-values/{format}-bids.csv", format=format).book
        self._curves = {
            (row["auction"], row["bidder"]): [
                float(row[key]) for key in ("first_unit_value", "slope", "capacity")
            ]
            for row in rows_of(DATA / f"known-values/{format}-truth.csv")
        }

    def curves(self, result):
        """By bidder: the first unit's value, the slope and the capacity."""
        auction = result.auction
        return np.transpose([self._curves[auction.name, name] for name in auction.bidders])

    def values(self, result, owner, quantity):
        first, slope, _ = self.curves(result)
        return first[owner] - slope[owner] * quantity

    def truthful_price(self, result):
        first, slope, capacity = self.curves(result)

        def excess(price):
            return np.clip((first - price) / slope, 0, capacity).sum() - result.auction.supply

        return brentq(excess, 90, 110)

    def game(self):
        """With all the true curves as its types."""
        ends = np.arange(1, 25) / 72
        curves = [
            Curve(0, 1 / len(self._curves), ends, first - slope * (720 * ends - 5))
            for first, slope, _ in self._curves.values()
        ]
        return Game(
            curves=curves,
            everyone=((((0, 8),), 1.0),),
            scale=self.book.auctions[0].scale,
            floor=min(auction.level.min() for auction in self.book.auctions),
            origin=98.98,
            lot=Fraction(1, 72),
        )

    def point_errors(self, result):
        """In ticks, at the steps whose value is identified."""
        points = result.points
        errors = points.raw_value - self.values(result, result.steps.owner, points.quantity)
        return errors[np.isfinite(errors)] / TICK


def solve_once(game, format, **options):
    """The expected price, which is NaN unless the run converges, and the run."""
    grid = choose_grid(game, format, vickrey(game), Monitor())
    run = solve(game, format, grid, SolverOptions(**options), Monitor())
    totals = run.outcome.totals
    return game.origin + totals.payment / totals.sold if run.has_converged else np.nan, run
