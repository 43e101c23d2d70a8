"""A design's types of bidder, their equilibrium, and bids drawn from it."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

from core.auction import Format, PriceScale
from core.auction.formats import WITH_EXPECTED_PAYMENTS
from core.equilibrium.game import Claim, Curve, Game
from core.equilibrium.grid import PriceGrid
from core.equilibrium.play import Move
from core.equilibrium.solver import SolverOptions, choose_grid, solve
from core.equilibrium.vickrey import vickrey
from core.errors import InputError
from core.numerics.arrays import Floats, Ints
from core.numerics.sequences import midpoints, scattered
from core.progress import Monitor
from core.simulation._designs import Design, by_tenor

_TYPES = 256
_FLOOR_DEVIATIONS = 3


class Bid(NamedTuple):
    """A drawn bid and the values behind it, in ticks from the auction's reference and in lots."""

    levels: Ints
    lots: Ints
    first_value: float
    fall: float
    """How far the value falls with each lot."""


class SimulatedMarket:
    """A design's game, solved under one format, from whose equilibrium bids are drawn."""

    def __init__(self, design: Design, bidders: int, format: Format, monitor: Monitor) -> None:
        groups = design._groups
        counts = np.diff(np.rint(np.cumsum([0, *(g.share for g in groups)]) * bidders)).astype(int)
        self.strata = np.repeat(np.arange(len(groups)), counts).tolist()
        """Each bidder's group."""
        self.supply = round(sum(groups[stratum].lots for stratum in self.strata) / design._cover)
        self.withdrawals = [round(share * self.supply) for share in design._withdrawals]
        self.scale = PriceScale(tick=design._tick, quoting=design._quoting, days=design._days)
        self.scale = replace(self.scale, origin=round(self.scale.level(design._quote)))
        self._origin, self._tick = float(self.scale.signed_price(0)), self.scale.tick_size(0)
        self.floor = round(
            min(g.mean - g.fall - _FLOOR_DEVIATIONS * g.deviation / 2 for g in groups)
        )
        strata = [(stratum, int(count)) for stratum, count in enumerate(counts)]
        shares = np.array(self.withdrawals) / self.supply
        claims = [Claim(len(groups), shares, shares * 0 + 1 / len(shares))] if len(shares) else []
        self._game = game = Game(
            curves=list(self._curves(design)),
            everyone=(((*strata, *((claim.stratum, 1) for claim in claims)), 1.0),),
            scale=self.scale,
            floor=self.floor,
            origin=self._origin,
            lot=Fraction(1, self.supply),
            most_steps=design.settings.max_steps,
            claims=claims,
        )
        moves: list[Move] = []
        # On every tick: bids that are best on a coarser grid could be bettered in the file's own.
        grid = PriceGrid(*choose_grid(game, format, vickrey(game), monitor)[:2], stride=1)
        run = solve(game, format, grid, SolverOptions(aim=0.001), monitor, moves=moves)
        if not run.has_converged:
            raise InputError(
                f"With {bidders} bidders the solver finds no equilibrium (regret "
                f"{run.outcome.regret:.1%}), so nothing is simulated. Try another number."
            )
        self.regret, self._levels = run.outcome.regret, run.grid.levels(game)
        self.price = float(self.scale.price(0)) + design._quoting.sign * run.outcome.totals.price
        """The expected average price, where the reference is the design's own."""
        self.usual_level = round(run.outcome.totals.price / self._tick)
        self._moves = [[m for m in moves if m.block == place] for place in range(len(game.blocks))]

    def draw(self, stratum: int, random: np.random.Generator) -> Bid | None:
        """Draw a type, and a bid from its mixture. It is None if the type bids for nothing."""
        blocks = self._game.blocks
        places = [place for place, block in enumerate(blocks) if block.stratum == stratum]
        types = [(place, own) for place in places for own in range(len(blocks[place].reach))]
        if (pick := int(random.integers(_TYPES))) >= len(types):
            return None
        place, own = types[pick]
        shares = np.array([move.share for move in self._moves[place]])
        weights = shares * np.append(np.cumprod(1 - shares[:0:-1])[::-1], 1)
        move = self._moves[place][random.choice(len(weights), p=weights / weights.sum())]
        lots = np.diff(move.bids[own], prepend=0)
        first, fall = self._shapes[blocks[place].labels[own]]
        return Bid(self._levels[lots > 0], lots[lots > 0], first, fall) if lots.any() else None

    def _curves(self, design: Design) -> Iterator[Curve]:
        """Yield each group's types, on a lattice that fills their distribution evenly."""
        self._shapes: list[tuple[float, float]] = []
        points = np.column_stack([midpoints(_TYPES), scattered(np.arange(_TYPES))]).tolist()
        for stratum, group in enumerate(design._groups):
            ends: Floats = np.arange(1.0, group.lots + 1)
            for rank, steepness in points:
                first = NormalDist(group.mean, group.deviation).inv_cdf(rank)
                fall = group.fall * (0.5 + steepness) / group.lots
                values = self._origin + self._tick * (first - fall * (ends - 0.5))
                yield Curve(stratum, 1 / _TYPES, ends / self.supply, values, len(self._shapes))
                self._shapes.append((first, fall))


def true_prices(design: Design, monitor: Monitor | None = None) -> dict[Format, float]:
    """Each format's expected average price, solved from the design's true types, over its tenors.

    Auctions' references wander, so it is the difference between the two that a sample should show.
    """
    return {
        format.name: fmean(
            SimulatedMarket(each, design.bidders, format.name, monitor or Monitor()).price
            for each in by_tenor(design)
        )
        for format in WITH_EXPECTED_PAYMENTS
    }
