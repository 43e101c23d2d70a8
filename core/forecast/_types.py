"""The types of one kind of bidder, signal by signal, whose best responses are the observed bids.

Numbers in brackets are those of the equations in docs/forecast-model.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.equilibrium.capping import halfway, rebate_slopes, rebates
from core.equilibrium.game import Block
from core.equilibrium.response import AWARD, NO_BONUS, PAYMENT, best_bids, bid_terms, distinct_bids
from core.forecast._frame import TRACE, ObservedKind
from core.forecast._values import Choices, Law, Scores, candidates, even_traits, fit_laws
from core.forecast.assumptions import Reading
from core.forecast.constants import (
    CANDIDATES,
    LIVE_STEP,
    SCORED_BIDS,
    SHORT_SHARE,
    STEP_COSTS,
    STEPS_ALLOWED,
    TYPES,
)
from core.forecast.situations import Situation
from core.progress import Monitor
from core.rivals.drawn import Drawn

# Under a cap at the average price, the turns in which best bids are sought.
_CLIMBS = 3
# In widths from the average price.
_CALIBRATED_AT = np.array([-2, -1, -0.5, 0, 0.5, 1, 2, 3.5])
# The search for best bids takes types so many at a time.
_LANES = 8


class Prospects(NamedTuple):
    """What any bid would bring to a bidder with one signal, against the observed rivals (4)."""

    knots: Floats
    terms: Floats
    rivals: Drawn | None
    """Under a cap at the average price, whose rebate the `terms` leave out."""
    common_value: float
    """What the signal foretells of it."""

    def scores(self, bids: Ints, counts: Floats, step_cost: float) -> Scores:
        sums = bid_terms(self.terms, bids)
        sums[:, PAYMENT] += step_cost * np.count_nonzero(np.diff(bids, prepend=0), axis=1)
        if self.rivals:
            sums[:, PAYMENT] -= rebates(self.rivals, self.knots, bids)
        return Scores(sums, bids[:, -1], counts)

    def best_bids(self, block: Block, most_steps: int | None, bonus: Floats) -> Ints:
        own = block.loadings, block.reach, most_steps, block.step_cost
        return best_bids(self.terms, *own, bonus)[0]

    def bonus(self, block: Block, most_steps: int | None) -> Floats:
        """The rebate's slopes near the types' best bids."""
        bonus = NO_BONUS
        if self.rivals is None:
            return bonus
        for _ in range(_CLIMBS):
            bids = self.best_bids(block, most_steps, bonus)
            bonus = halfway(bonus, rebate_slopes(self.rivals, self.knots, bids))
        return bonus

    def live_steps(self, bids: Ints) -> Floats:
        """By bid, the number of its steps that have a fair chance of winning."""
        end, start = self.knots[np.array(np.tril_indices(len(self.knots), -1))]
        is_live = self.terms[:, AWARD : AWARD + 1] > LIVE_STEP * (end - start)[:, None, None]
        return bid_terms(is_live.astype(np.float64), bids)[:, 0]


class SignalFit(NamedTuple):
    """The bidders of one kind who have one signal."""

    prospects: Prospects
    law: Law
    block: Block
    answers: Ints
    """The types' best bids against the observed rivals."""


class Menu(NamedTuple):
    """The bids among which a kind's types choose: some of each signal's."""

    bids: Ints
    chances: Floats
    made: Sequence[slice]
    """By signal, where its own lie."""
    sizes: Ints
    """The last knots of all the kind's bids, in ascending order."""


def menu_of(observed: ObservedKind, kinds: int) -> Menu:
    """A bid too small to reach the first knot counts as staying away."""
    bids, chances = observed.bids, observed.chances
    is_made, weights = bids[0, :, -1] > 0, chances.sum(axis=(0, 1))
    distinct, which = distinct_bids(bids[:, is_made].reshape(-1, bids.shape[2]))
    most = round(SCORED_BIDS * kinds**-0.5 * len(chances) ** -0.75)
    sums = (np.bincount(which, each[:, is_made].ravel()) for each in chances)
    own = [_thinned(each.astype(np.float64), most) for each in sums]
    ends = np.cumsum([0, *(len(kept) for kept, _ in own)]).tolist()
    kept, shares = map(np.concatenate, zip(*own, strict=True))
    sizes = bids[0, is_made & (weights > TRACE**0.5 * weights[is_made].max()), -1]
    # A type with room for none of the bids would seem to like them all.
    sizes = np.maximum(sizes, distinct[kept, -1].min())
    return Menu(distinct[kept], shares, list(map(slice, ends[:-1], ends[1:])), np.sort(sizes))


def fit_types(
    situation: Situation,
    reading: Reading,
    observed: ObservedKind,
    menu: Menu,
    prospects: Sequence[Prospects],
    rough: Sequence[SignalFit] | None,
    monitor: Monitor,
) -> list[SignalFit]:
    """By signal. A `rough` fit tells where candidates are needed, and about what a step costs."""
    most, last, effort = situation.most_steps, observed.kind.knots[-1], len(situation.kinds) ** -0.5
    unit, count = situation.spread * last, round(CANDIDATES * effort)
    cost = rough[0].block.step_cost if rough else float(unit * STEP_COSTS[0])
    kept = _LANES * max(round(TYPES * effort / len(prospects) / _LANES), 1)
    sizes = menu.sizes[int(SHORT_SHARE * len(menu.sizes)) * (reading.few_steps == "short") :]
    centres = situation.price + observed.places - [own.common_value for own in prospects]
    choices = []
    for signal, (own, made) in enumerate(zip(prospects, menu.made, strict=True)):
        monitor.check()
        scores = own.scores(menu.bids, menu.chances, cost)
        won = max(np.average(scores.sums[made, AWARD], weights=menu.chances[made]) / last, 0.05)
        traits = rough[signal].law.traits_around(count) if rough else even_traits(count // 2)
        types = candidates(traits, reading.shape, centres[signal], situation.spread, won, sizes)
        choices.append(Choices(types, scores, made, reading.shape.softness * unit))
    laws = fit_laws(choices)
    blocks = [
        _block(law, idle._replace(step_cost=cost), kept, centre + situation.width * _CALIBRATED_AT)
        for law, idle, centre in zip(laws, observed.idle, centres, strict=True)
    ]
    bonuses = [own.bonus(block, most) for own, block in zip(prospects, blocks, strict=True)]
    if reading.few_steps != "habit":
        cost = _step_cost(menu, prospects, blocks, bonuses, unit * STEP_COSTS, most)
        blocks = [block._replace(step_cost=cost) for block in blocks]
    return [
        SignalFit(own, law, block, own.best_bids(block, most, bonus))
        for own, law, block, bonus in zip(prospects, laws, blocks, bonuses, strict=True)
    ]


def _block(law: Law, idle: Block, count: int, prices: Floats) -> Block:
    """So few types would miss the law's demand by luck, so they are weighted to keep it."""
    types, chosen = law.types, law.representatives(count)
    is_wanted = np.arange(idle.basis.shape[1])[:, None] < types.reach
    values = np.where(is_wanted, idle.basis.T @ types.loadings, -np.inf)
    chances = law.choices.total * law.calibrated(
        chosen, np.sum(values > prices[:, None, None], axis=1) * 1.0
    )
    loadings = types.loadings[:, chosen]
    return idle._replace(loadings=loadings, reach=types.reach[chosen], chances=chances)


def _step_cost(
    menu: Menu,
    prospects: Sequence[Prospects],
    blocks: Sequence[Block],
    bonuses: Sequence[Floats],
    costs: Floats,
    most_steps: int | None,
) -> float:
    """At which best responses have as many live steps as the bids do."""
    seen = zip(prospects, menu.made, strict=True)
    wanted = STEPS_ALLOWED * sum(
        own.live_steps(menu.bids[at]) @ menu.chances[at] for own, at in seen
    )
    steps: list[float] = []
    for cost in costs:
        steps.append(0.0)
        for own, block, bonus in zip(prospects, blocks, bonuses, strict=True):
            bids = own.best_bids(block._replace(step_cost=cost), most_steps, bonus)
            steps[-1] += float(own.live_steps(bids) @ block.chances)
        if steps[-1] <= wanted:
            break
    falling = np.minimum.accumulate(steps)
    return float(np.exp(np.interp(-wanted, -falling, np.log(costs[: len(steps)]))))


def _thinned(chances: Floats, most: int) -> tuple[Ints, Floats]:
    """Some places, with the chance of each. Of very many, evenly spaced ones stand for the rest."""
    total, counted = chances.sum(), np.flatnonzero(chances > TRACE**0.5 * chances.max())
    if len(counted) <= most:
        return counted, chances[counted]
    picks = np.searchsorted(np.cumsum(chances), (np.arange(most) + 0.5) * total / most)
    kept, times = np.unique(picks, return_counts=True)
    return kept, times * total / most
