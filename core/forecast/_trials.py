"""Fitted markets solved again under a policy."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.auction import Format
from core.equilibrium.game import Game
from core.equilibrium.grid import Grid, grid_over, stop_out_span
from core.equilibrium.solver import Run
from core.equilibrium.vickrey import vickrey
from core.forecast._faults import Fault, attempted
from core.forecast._levers import Change, resized, ruled
from core.forecast._readings import Inquiry
from core.forecast._solution import Effort, Solution, run_of
from core.forecast._terms import changes_of
from core.forecast._workers import Workers
from core.forecast.policy import Policy
from core.progress import Monitor

VICKREY_PRICES = 256
NO_FIGURE = "there is no figure for this policy"
# An auction that sells less than this share has no price to speak of.
_HARDLY_ANY = 0.02
# The share of a grid that is its margins, which a new one adds again.
_MARGINS = 0.2


class Played(NamedTuple):
    """One situation under a policy. Without a `run` or a `fault`, nobody would bid."""

    before: Solution
    game: Game
    run: Run | None
    supply_factor: float = 1.0
    fault: Fault | None = None

    @property
    def sells(self) -> bool:
        return self.run is not None and self.run.standing.totals.sold > _HARDLY_ANY

    @property
    def has_price(self) -> bool:
        return self.run is not None and self.sells and self.run.has_converged

    @property
    def effect(self) -> float:
        """In ticks, against today's format and terms."""
        return self.before.effect_of(self.run, self.times_sold) if self.run else np.nan

    @property
    def times_sold(self) -> float:
        """All that is sold, as a multiple of today's. Non-competitive bids get what they did."""
        assert self.run is not None
        unpriced, today = self.before.situation.noncompetitive_share, self.before.observed
        won = self.supply_factor * self.run.standing.totals.sold / today.standing.totals.sold
        return unpriced + (1 - unpriced) * won


def played(
    before: Solution,
    change: Change,
    formats: tuple[Format, Format],
    effort: Effort,
    monitor: Monitor,
    like: Run | None = None,
) -> Played:
    """`formats` are the policy's, and the one that the solution has as its other.

    A `like` run under the same policy gives the grid.
    """
    found = attempted(partial(_played, before, change, formats, effort, monitor, like), NO_FIGURE)
    return Played(before, before.game, None, fault=found) if isinstance(found, Fault) else found


def _played(
    before: Solution,
    change: Change,
    formats: tuple[Format, Format],
    effort: Effort,
    monitor: Monitor,
    like: Run | None,
) -> Played:
    (format, other), game = formats, _under(before, change)
    known = {before.situation.format: before.observed, other: before.other}
    if game is before.game and format in known:
        return Played(before, game, known[format])
    if max(block.values[0].max() for block in game.blocks) <= game.floor:
        return Played(before, game, None)
    grid = like.grid if like else _grid(before, game)
    run = run_of(game, format, grid, effort, monitor, like or known.get(format))
    return Played(before, game, run, change.supply_factor)


def tried_in(
    inquiries: Sequence[Inquiry],
    asked: Sequence[tuple[Policy, Format]],
    workers: Workers,
    worth: float,
) -> list[list[Played]]:
    """For each policy and format, every situation of every market, under its chosen reading."""
    tasks: list[Callable[[], Played]] = []
    for (policy, format), inquiry in product(asked, inquiries):
        assert inquiry.chosen is not None
        formats, changes = (format, inquiry.market.other_format), changes_in(inquiry, policy)
        for place, before in enumerate(inquiry.chosen.solutions):
            terms = before, changes[place], formats, Effort(), workers.monitor
            is_as_today = format not in inquiry.formats and _changes_nothing(before, changes[place])
            if is_as_today and attempted(partial(inquiry.compare, 0), NO_FIGURE) is None:
                tasks.append(partial(Played, before, before.game, inquiry.further[format][place]))
            else:
                tasks.append(partial(played, *terms))
    found, count = workers.run(tasks, worth), len(tasks) // max(len(asked), 1)
    return [found[place * count : (place + 1) * count] for place in range(len(asked))]


def changes_in(inquiry: Inquiry, policy: Policy) -> list[Change]:
    return changes_of(policy, inquiry.situations, inquiry.market.auctions[-1])


def tick_moneys(inquiries: Sequence[Inquiry]) -> Floats:
    return np.concatenate([each.tick_money for each in inquiries])


def gain_of(inquiries: Sequence[Inquiry], found: Sequence[Played]) -> float:
    """In money, on today's quantities; NaN unless every situation has a price."""
    effects = [each.effect if each.has_price else np.nan for each in found]
    return float(tick_moneys(inquiries) @ effects)


def _under(before: Solution, change: Change) -> Game:
    return ruled(resized(before.game, change), change)


def _changes_nothing(before: Solution, change: Change) -> bool:
    return attempted(partial(_under, before, change), NO_FIGURE) is before.game


def _grid(before: Solution, game: Game) -> Grid:
    """Today's, moved as far as truthful stop-outs move. The solver refits it if need be."""
    today, spans = before.observed.grid, []
    for own in (before.game, game):
        truthful = vickrey(own, VICKREY_PRICES)
        spans.append(stop_out_span(own.level_of(truthful.prices), truthful.reached, own.floor))
    low, high = np.subtract(spans[1], spans[0]) + np.array([today.low, today.high])
    low = max(low, game.floor)
    margin = _MARGINS * max(high - low, 0) / 2
    return grid_over(low + margin, max(high - margin, low + margin + 1), game.floor)
