"""Simulated markets whose price under each format is known, for testing the forecast."""

import datetime
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from statistics import NormalDist

import numpy as np

from core.auction import BidderFacts, BidLine, PriceScale, Quoting, Terms, make_book
from core.equilibrium.game import Curve, Game
from core.equilibrium.grid import PriceGrid
from core.equilibrium.solver import SolverOptions, choose_grid, solve
from core.equilibrium.vickrey import vickrey
from core.progress import Monitor
from core.study import Settings, run_study

OTHER = {"discriminatory": "uniform", "uniform": "discriminatory"}
TYPES = 128
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Group:
    """The first lot's value is normal, in ticks; its fall over all lots is within ±50%."""

    bidders: int
    lots: int
    mean: float
    deviation: float
    fall: float


@dataclass(frozen=True)
class Design:
    groups: tuple[Group, ...]
    supply: int
    auctions: int = 40
    quoting: Quoting = field(default_factory=lambda: Quoting(per=100))
    tick: Fraction = Fraction(1, 200)
    quote: float = 98.8
    """At the reserve."""
    drift: float = 0.0
    """In ticks an auction."""
    has_reference: bool = False
    is_ragged: bool = False
    """Each auction has its own size, and quantities are rounded to no common lot."""
    noncompetitive: int = 0
    names_groups: bool = False
    grid: PriceGrid | None = None
    """For the truth, where the solver would not take every tick by itself."""

    def scale(self, shift=0):
        plain = PriceScale(tick=self.tick, quoting=self.quoting, days=91)
        origin = round(plain.level(self.quote)) + shift
        return PriceScale(tick=self.tick, quoting=self.quoting, days=91, origin=origin)


@cache
def equilibrium(design, format):
    """The game in ticks from the reserve, its run, and all that was played."""
    curves = []
    for stratum, group in enumerate(design.groups):
        ends = np.arange(1.0, group.lots + 1)
        for place in range(TYPES):
            first = NormalDist(group.mean, group.deviation).inv_cdf((place + 0.5) / TYPES)
            values = first - group.fall * (0.5 + place * _GOLDEN % 1) * (ends - 0.5) / group.lots
            curves.append(Curve(stratum, 1 / TYPES, ends / design.supply, values))
    game = Game(
        curves=curves,
        everyone=((tuple(enumerate(group.bidders for group in design.groups)), 1.0),),
        scale=PriceScale(tick=Fraction(1), quoting=Quoting()),
        floor=0,
        origin=0.0,
        lot=Fraction(1, design.supply),
    )
    grid, moves = design.grid or choose_grid(game, format, vickrey(game), Monitor()), []
    run = solve(game, format, grid, SolverOptions(aim=0.0005), Monitor(), moves=moves)
    assert run.has_converged
    assert run.grid.stride == 1
    return game, run, moves


def true_gain(design, format, other=None):
    """The auctioneer's from the other format, in ticks."""
    before, after = (
        equilibrium(design, each)[1].outcome.totals.price
        for each in (format, other or OTHER[format])
    )
    return after - before


def simulated(design, format, seed, *, first=0, types=None, **facts):
    """Lines, terms and bidders' facts for `make_book`. `facts` join each auction's terms.

    `types` gets each bid's true values, by lot and in ticks.
    """
    (game, run, moves), random = equilibrium(design, format), np.random.default_rng(seed)
    levels, lines, terms, bidders, shift = run.grid.levels(game), [], {}, {}, 0
    strata = [s for s, group in enumerate(design.groups) for _ in range(group.bidders)]
    played = [[move for move in moves if move.block == s] for s in range(len(design.groups))]
    shares = np.array([move.share for move in played[0]])
    weights = shares * np.append(np.cumprod(1 - shares[:0:-1])[::-1], 1)
    for place in range(first, first + design.auctions):
        name, shift = f"A{place:03}", shift + round(random.normal(0, design.drift))
        scale, lot = design.scale(shift), random.uniform(70, 130) if design.is_ragged else 10
        for number, stratum in enumerate(strata):
            bids = played[stratum][random.choice(len(weights), p=weights / weights.sum())].bids
            if (own := random.integers(TYPES)) >= len(bids):
                continue
            if types is not None:
                block = game.blocks[stratum]
                types[name, f"B{number}"] = block.values[: block.reach[own], own]
            steps = np.diff(np.rint(lot * bids[own]), prepend=0)
            for price in np.flatnonzero(steps):
                quote = float(scale.quote(levels[price]))
                lines.append(BidLine(name, f"B{number}", quote, float(steps[price])))
            if design.names_groups:
                bidders[name, f"B{number}"] = BidderFacts(group=f"G{stratum}")
        if design.noncompetitive:
            lines.append(BidLine(name, "Retail", None, round(lot * design.noncompetitive)))
        terms[name] = Terms(
            format=format,
            supply=round(lot * design.supply) + round(lot * design.noncompetitive),
            days=91,
            date=datetime.date(2024, 1, 8) + datetime.timedelta(weeks=place),
            reference=float(scale.quote(30)) if design.has_reference else None,
            reserve=None if design.drift else float(scale.quote(0)),
            **facts,
        )
    return lines, terms, bidders


def value_errors(design, format, seed, **settings):
    """In ticks, of `marginal` at steps that are neither last nor nearly sure to win or lose."""
    types, errors = {}, []
    book = simulated_book(design, format, seed, types)
    asked = Settings(**{"method": "marginal", "pool": "all", "bootstrap": 0, **settings})
    for result in run_study(book, asked).results:
        auction, points, chance = result.auction, result.points, result.steps.win_chance
        levels = (points.value - design.quote) / float(design.tick)
        for step in np.flatnonzero(auction.has_next & (chance > 0.1) & (chance < 0.9)):
            true = types[auction.name, auction.bidders[auction.owner[step]]]
            at = np.interp(points.quantity[step] / 10, np.arange(len(true)) + 0.5, true)
            errors.append(levels[step] - at)
    return np.array(errors)[np.isfinite(errors)]


def simulated_book(design, format, seed, types=None):
    lines, terms, bidders = simulated(design, format, seed, types=types)
    return make_book(lines, terms, design.quoting, bidders)


def gain_in_ticks(market, design):
    """The point and the ends of the range, as `true_gain` counts."""
    tick = design.scale().tick_size(30) * design.quoting.sign
    value, *ends = np.array(market.price_change) / tick
    return value, min(ends), max(ends)
