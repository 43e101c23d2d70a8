"""The types of one kind of bidder, signal by signal, whose best responses are the observed bids.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.equilibrium.capping import damped_slopes, rebate_slopes, rebates
from core.equilibrium.game import Block
from core.equilibrium.response import NO_BONUS, best_bids, bid_terms, distinct_bids
from core.equilibrium.terms import AWARD, PAYMENT, span_sizes
from core.forecast._choices import BidChoices
from core.forecast._frame import TRACE, ObservedKind
from core.forecast._values import ValueLaws, candidates, even_traits, fit_laws
from core.forecast.assumptions import ModelReading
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
from core.numerics.arrays import LANES, Floats, Ints
from core.rivals.drawn import DrawnRivals

# Under a cap at the average price, the turns in which best bids are sought.
_CLIMBS = 3
# The types keep the law's mean demand at these prices, in widths from the average price.
_CALIBRATED_AT = np.array([-2, -1, -0.5, 0, 0.5, 1, 2, 3.5])


class Prospects(NamedTuple):
    """What any bid would bring against the observed rivals (4), for each signal."""

    knots: Floats
    terms: Floats
    rivals: Sequence[DrawnRivals]
    """Drawn rivals, only under a cap at the average, whose rebate the `terms` leave out."""
    common_values: Floats
    """The common value that each signal foretells."""

    def of_signal(self, signal: int) -> "Prospects":
        own = slice(signal, signal + 1)
        return Prospects(self.knots, self.terms[own], self.rivals[own], self.common_values[own])

    def scores(self, bids: Ints, step_cost: float) -> Floats:
        """By signal and bid, the sums of its steps' terms, with their cost in the payment."""
        sums = bid_terms(self.terms, bids)
        sums[..., PAYMENT] += step_cost * sums[..., -1]
        for own, rivals in zip(sums, self.rivals, strict=False):
            own[:, PAYMENT] -= rebates(rivals, self.knots, bids)
        return sums


class KindFit(NamedTuple):
    """The fit for one kind of bidder: for each signal, a few types that stand for its law."""

    prospects: Prospects
    laws: ValueLaws
    loadings: Floats
    reach: Ints
    chances: Floats
    step_cost: float
    most_steps: int | None
    bonus: Floats = NO_BONUS
    """The slopes of any rebate, near the types' best bids."""

    def answers(self) -> Ints:
        """The types' best bids against the observed rivals."""
        own = self.loadings, self.reach, self.most_steps, self.step_cost, self.bonus
        return best_bids(self.prospects.terms, *own)[0]

    def blocks(self, idle: Sequence[Block]) -> list[Block]:
        return [
            each._replace(loadings=loadings, reach=reach, chances=chances, step_cost=self.step_cost)
            for each, loadings, reach, chances in zip(
                idle, self.loadings, self.reach, self.chances, strict=True
            )
        ]


class Menu(NamedTuple):
    """The bids among which a kind's types choose: some of each signal's."""

    bids: Ints
    chances: Floats
    first: Ints
    """Where each signal's own bids start, and then the number of bids."""
    sizes: Ints
    """The last knots of all the kind's bids, in ascending order."""

    def totals(self, values: Floats) -> Floats:
        """For each signal, the sum of chance × value over its own bids, from values by both."""
        return np.add.reduceat(values * self.chances, self.first[:-1], axis=1).diagonal()


def menu_of(observed: ObservedKind, kinds: int) -> Menu:
    """Choose a kind's menu. A bid too small to reach the first knot counts as staying away."""
    bids, chances = observed.bids, observed.chances
    is_made, weights = bids[0, :, -1] > 0, chances.sum(axis=(0, 1))
    distinct, which = distinct_bids(bids[:, is_made].reshape(-1, bids.shape[2]))
    most = round(SCORED_BIDS * kinds**-0.5 * len(chances) ** -0.75)
    sums = (np.bincount(which, each[:, is_made].ravel()) for each in chances)
    own = [_thinned(each.astype(np.float64), most) for each in sums]
    first = np.cumsum([0, *(len(kept) for kept, _ in own)])
    kept, shares = map(np.concatenate, zip(*own, strict=True))
    sizes = bids[0, is_made & (weights > TRACE**0.5 * weights[is_made].max()), -1]
    # A type with room for none of the bids would seem to like them all.
    sizes = np.maximum(sizes, distinct[kept, -1].min())
    return Menu(distinct[kept], shares, first, np.sort(sizes))


def fit_types(
    situation: Situation,
    reading: ModelReading,
    observed: ObservedKind,
    menu: Menu,
    prospects: Prospects,
    rough: KindFit | None,
) -> KindFit:
    """Fit one kind's types and step cost. A `rough` fit tells where candidates are needed."""
    last, signals = observed.kind.knots[-1], len(observed.idle)
    effort = len(situation.kinds) ** -0.5
    count = round(CANDIDATES * effort) // (1 if rough else 2)
    unit = situation.spread * last
    cost = rough.step_cost if rough else float(unit * STEP_COSTS[0])
    sums = prospects.scores(menu.bids, cost)
    made = np.add.reduceat(menu.chances, menu.first[:-1])
    won = np.maximum(menu.totals(sums[..., AWARD]) / made / last, 0.05)

    traits = rough.laws.traits_around(count) if rough else np.array([even_traits(count)] * signals)
    sizes = menu.sizes[int(SHORT_SHARE * len(menu.sizes)) * (reading.few_steps == "short") :]
    centres = situation.price + observed.places - prospects.common_values
    types = candidates(traits, reading.shape, centres, situation.spread, won, sizes)
    scored = sums, menu.bids[:, -1], menu.chances
    laws = fit_laws(BidChoices(types, *scored, reading.shape.softness * unit), *scored, menu.first)

    # So few types would miss the law's demand by luck, so they are weighted to keep it.
    chosen = laws.representatives(LANES * max(round(TYPES * effort / signals / LANES), 1))
    prices = centres[:, None] + situation.width * _CALIBRATED_AT
    fit = KindFit(
        prospects,
        laws,
        np.take_along_axis(types.loadings, chosen[:, None], 2),
        types.reach[chosen],
        made[:, None] * laws.calibrated(chosen, observed.idle[0].basis, prices),
        cost,
        situation.most_steps,
    )
    for _ in range(_CLIMBS if prospects.rivals else 0):
        near = zip(prospects.rivals, fit.answers(), strict=True)
        slopes = np.array([rebate_slopes(rivals, prospects.knots, bids) for rivals, bids in near])
        fit = fit._replace(bonus=damped_slopes(fit.bonus, slopes))
    if reading.few_steps == "habit":
        return fit
    return fit._replace(step_cost=_step_cost(fit, menu, unit * STEP_COSTS))


def _step_cost(fit: KindFit, menu: Menu, costs: Floats) -> float:
    """The cost at which best responses have as many *live* steps, which may win, as the bids."""
    knots, terms, *_ = fit.prospects
    least = LIVE_STEP * span_sizes(knots)[:, None, None]
    is_live = (terms[:, :, AWARD : AWARD + 1] > least).astype(np.float64)
    wanted = STEPS_ALLOWED * menu.totals(bid_terms(is_live, menu.bids)[..., 0]).sum()
    steps: list[float] = []
    for cost in costs:
        live = bid_terms(is_live, fit._replace(step_cost=cost).answers())[..., 0]
        steps.append(float(np.sum(live * fit.chances)))
        if steps[-1] <= wanted:
            break
    falling = np.minimum.accumulate(steps)
    return float(np.exp(np.interp(-wanted, -falling, np.log(costs[: len(steps)]))))


def _thinned(chances: Floats, most: int) -> tuple[Ints, Floats]:
    """The places that count, with their chances. Of very many, evenly spaced ones are kept."""
    total, counted = chances.sum(), np.flatnonzero(chances > TRACE**0.5 * chances.max())
    if len(counted) <= most:
        return counted, chances[counted]
    picks = np.searchsorted(np.cumsum(chances), (np.arange(most) + 0.5) * total / most)
    kept, times = np.unique(picks, return_counts=True)
    return kept, times * total / most
