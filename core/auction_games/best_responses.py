"""A bidder's best bid against its estimated rivals, at both ends of its value band."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.auction import Format
from core.auction.formats import format_named
from core.equilibrium.capping import climbed_bids, surpluses
from core.equilibrium.game import Block
from core.equilibrium.response import best_bids, bid_terms
from core.equilibrium.terms import possible_steps, step_terms
from core.errors import InputError
from core.numerics.arrays import Floats, Ints
from core.results.auction import AuctionResult
from core.results.estimate import End
from core.rivals.beliefs import Beliefs, Rivals
from core.rivals.drawn import DrawnRivals
from core.rivals.layout import ALL_TIED, Requests
from core.rivals.outcomes import Placement, Rebate, theta_parts
from core.rivals.pool_draws import PoolDraws, Seeds
from core.rivals.resample import Resample
from core.rivals.table import DemandTable

_MOST_LOTS, _MOST_STEPS, _MOST_LEVELS = 40, 80, 200
_EVEN_KNOTS = 16
_UNLIKELY = 1e-4
_CLIMBS = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class BestResponse:
    """A best bid, for values at one end of the band. Surplus and worth are expected money."""

    end: End
    quantities: Floats
    """The cumulative quantity at each step."""
    prices: Floats
    surplus: float
    left_on_table: float
    """How much more surplus this bid brings than the actual one."""
    worth_of_next_step: float
    """What one step more than the actual bid has would add to the best surplus."""
    worth_of_last_step: float
    """What one step fewer would take from the best surplus (Kastl 2009, section 5.2.6)."""
    rests_on_cap: bool


def responses_at_ends(
    beliefs: Beliefs, result: AuctionResult, bidder: str, most: int | None
) -> tuple[BestResponse, BestResponse]:
    """A bidder's best responses at the low and high end of its band, in at `most` so many steps."""
    admitted = beliefs.auction
    owner = admitted.bidders.index(bidder) if bidder in admitted.bidders else -1
    steps = np.flatnonzero(admitted.owner == owner)
    if not 0 < len(steps) <= _MOST_STEPS:
        what = f"more than {_MOST_STEPS} steps" if len(steps) else "no competitive bid that counts"
        raise InputError(
            f"This bidder has {what} in auction {admitted.name}, so no best response is found."
        )
    ends, own_levels = admitted.cumulative_lots[steps], admitted.level[steps]
    knots = _knots(ends, int(np.gcd.reduce(admitted.lots)))
    levels = np.union1d(_levels(beliefs, result, owner), own_levels)[::-1]
    origin = float(admitted.scale.signed_price(own_levels).mean())
    terms_under = _weigher(beliefs, owner, levels, knots, origin)
    demand = np.append(0, ends)[np.searchsorted(-own_levels, -levels, side="right")]
    actual = np.searchsorted(knots, demand)[None]
    rivals = None
    if format_named(admitted.format).caps_at_average:
        draws = PoolDraws(beliefs.pool, beliefs.pool.chances(), Seeds(), lambda: None)
        rivals = draws.on(beliefs.rivals, int(beliefs.view_of[owner]), levels, origin)

    bands, quoting = result.values, admitted.scale.quoting
    assert bands is not None
    own, quantities = bands.owner == owner, admitted.quantity(knots)
    edges = np.append(0, bands.end[own])
    to_money = float(admitted.quantity(beliefs.base)) / admitted.scale.price_unit

    def at(end: End) -> BestResponse:
        worth = np.cumsum((getattr(bands, end)[own] * quoting.sign - origin) * np.diff(edges))
        values = np.diff(np.interp(quantities, edges, np.append(0, worth))) / np.diff(quantities)
        basis = np.vstack([np.ones(len(values)), values])
        terms = terms_under(basis)
        loadings, reach = np.array([[0.0], [1.0]]), np.array([len(values)])
        limits = most and max(most, len(steps)), len(steps) - 1, len(steps), len(steps) + 1
        found = [best_bids(terms, loadings, reach, limit) for limit in limits]
        payment, _, actual_worth = bid_terms(terms, actual)[0, :3] * to_money
        made = float(actual_worth - payment)
        if rivals:
            block = Block(0, knots / beliefs.base, basis, loadings, reach, np.ones(1))
            found = _best_under_cap(rivals, terms, block, limits, actual)
            made = float(surpluses(rivals, terms, block, actual[None])[0, 0]) * to_money
        best, fewer, same, more = (float(surplus[0]) * to_money for _, surplus in found)
        bid = found[0][0][0]
        chosen = np.flatnonzero(np.diff(bid, prepend=0))
        return BestResponse(
            end=end,
            quantities=quantities[bid[chosen]],
            prices=admitted.scale.price(levels[chosen]),
            surplus=best,
            left_on_table=_gain_over(best, made),
            worth_of_next_step=_gain_over(more, same),
            worth_of_last_step=_gain_over(same, fewer),
            rests_on_cap="capped" in bands.status[own] and (end == "high") == (quoting.sign > 0),
        )

    return at("low"), at("high")


def _best_under_cap(
    rivals: DrawnRivals, terms: Floats, block: Block, limits: Sequence[int | None], actual: Ints
) -> list[tuple[Ints, Floats]]:
    """For each limit on steps, the best of all bids that a search meets, and its surplus."""
    starts = actual, 0 * actual
    met = [
        climbed_bids(rivals, terms, block, most, own, _CLIMBS) for most in limits for own in starts
    ]
    bids = np.unique(np.concatenate([np.array(starts), *met]), axis=0)
    surplus = surpluses(rivals, terms, block, bids)
    steps = np.count_nonzero(np.diff(bids, prepend=0), axis=2)
    within = (
        surplus if most is None else np.where(steps <= most, surplus, -np.inf) for most in limits
    )
    return [(bids[place], surplus[place]) for place in map(np.argmax, within)]


def _gain_over(surplus: float, other: float) -> float:
    """The difference in surplus, or zero if only the rule for equally good bids makes it."""
    return surplus - other if surplus - other > 1e-7 * abs(surplus) else 0.0


def _knots(ends: Ints, lot: int) -> Ints:
    """Where steps may end: at each lot of a small bid, or at its own ends and evenly between."""
    lots = int(ends[-1]) // lot
    even = np.linspace(0, lots, lots + 1 if lots <= _MOST_LOTS else _EVEN_KNOTS + 1)
    return np.union1d(np.rint(even).astype(np.int64) * lot, ends)


def _levels(beliefs: Beliefs, result: AuctionResult, owner: int) -> Ints:
    """The levels to try: every tick, or those at and just above rivals' bids near the stop-out."""
    pooled, lowest = beliefs.pool.levels, math.ceil(beliefs.floor)
    if pooled[-1] - lowest < _MOST_LEVELS:
        return np.arange(lowest, pooled[-1] + 2)
    assert result.stop_out is not None
    reached = result.stop_out.given_bid[owner].cumsum()
    first, last = np.searchsorted(reached, [_UNLIKELY, 1 - _UNLIKELY])
    likely = result.stop_out.levels[first : last + 2] - beliefs.auction.scale.origin
    likely = np.ceil(likely[:: math.ceil(2 * len(likely) / _MOST_LEVELS)]).astype(np.int64)
    return np.concatenate([[lowest, pooled[-1] + 1], likely, likely + 1])


def _weigher(
    beliefs: Beliefs, owner: int, levels: Ints, knots: Ints, origin: float
) -> Callable[[Floats], Floats]:
    """A function that gives the terms of the bidder's possible steps under any basis."""
    requests, format = Requests(beliefs.pool), beliefs.auction.format
    assert format is not None
    parts = theta_parts(beliefs, requests)
    outlook = StepOutlook(
        beliefs.rivals,
        int(beliefs.view_of[owner]),
        requests,
        format=format,
        levels=levels,
        knots=knots / beliefs.base,
        origin=origin,
        parts=parts,
        cuts=parts,
    )
    return partial(outlook.terms, Resample(requests.layout(), beliefs.pool.chances()).table)


class StepOutlook:
    """Reads the terms of all steps on some `knots` from a table of rivals, as `possible_steps`."""

    def __init__(
        self,
        rivals: Rivals,
        view: int,
        requests: Requests,
        *,
        format: Format,
        levels: Ints,
        knots: Floats,
        origin: float,
        parts: int,
        cuts: int,
    ) -> None:
        self._choices = possible_steps(
            format,
            levels,
            [knots],
            scale=rivals.scale,
            floor=rivals.floor,
            origin=origin,
            parts=parts,
            cuts=cuts,
        )
        tied = np.arange(0, ALL_TIED + 1, ALL_TIED // parts)
        self._rows = requests.add(rivals.views, view, levels, tied[:, None]).reshape(1, -1)
        steps = Placement(np.full(len(levels), view), levels, np.append(levels[1:], rivals.floor))
        self._rebate = Rebate(format_named(format), rivals, steps, requests)
        self._steps = np.tile(np.arange(len(levels)), len(knots))
        self._ends = np.repeat(knots, len(levels))

    def terms(self, table: DemandTable, basis: Floats) -> Floats:
        """The steps' terms by span, term and price. `basis` is by curve and stretch."""
        choices, count = self._choices, self._choices.levels
        beyond = table.awards_beyond(self._rows, choices.points(0)[None])[0, 0]
        won = (beyond[:, :-1] - beyond[:, 1:]).T
        odds = choices.new_odds(1)
        odds[0, : len(won), :, :count] = won.reshape(len(won), -1, count)
        if len(gaps := choices.gaps[:count]):
            saved = self._rebate.per_unit(table, self._steps, self._ends).reshape(-1, count)
            np.divide(saved, gaps, out=odds[0, len(won) :, -1, :count], where=gaps != 0)
        return step_terms(choices, odds, basis)
