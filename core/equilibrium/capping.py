"""Bids under a cap at the average price: what it saves them, and the best bid given that.

Surplus is pay-as-bid's plus the rebate, which is no sum over prices, because a bid moves the
average. Near one bid it nearly is such a sum, and the search for a best bid can take that.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.equilibrium.game import Block, Game
from core.equilibrium.response import NO_BONUS, best_bids, bid_terms, distinct_bids
from core.equilibrium.terms import AWARD, PAYMENT
from core.machine.pulse import let_the_window_draw
from core.numerics.arrays import Floats, Ints
from core.numerics.jit import kernel
from core.rivals.drawn import Changes, DrawnRivals, Staircases
from core.rivals.urn import Urn


class SampledBids(NamedTuple):
    """Some bids on the same knots, with the chance that one of the stratum makes each."""

    stratum: int
    knots: Floats
    bids: Ints
    chances: Floats
    likelihoods: Floats = np.ones(1)
    """How many times likelier the bids are in each state than on average."""


class Crowd:
    """How a game's bidders bid, from which rivals are drawn."""

    def __init__(self, game: Game, levels: Ints, samples: Sequence[SampledBids]) -> None:
        self._game, self._levels = game, levels
        self._prices = game.scale.signed_price(levels) - game.origin
        strata, counts, places, sizes = [], [], [], []
        for sample in samples:
            added = np.diff(sample.knots[sample.bids], prepend=0)
            bid, place = np.nonzero(added)
            strata.append(np.full(len(added), sample.stratum))
            counts.append(np.bincount(bid, minlength=len(added)))
            places.append(place.astype(np.float64))
            sizes.append(added[bid, place])
        for claim in game.claims:
            strata.append(np.full(len(claim.shares), claim.stratum))
            counts.append(np.ones(len(claim.shares), dtype=np.int64))
            places.append(np.full(len(claim.shares), -1.0))
            sizes.append(claim.shares)
        first = np.append(0, np.cumsum(np.concatenate(counts)))
        self._urn = Urn(np.concatenate(strata), first, *map(np.concatenate, (places, sizes)))
        self._chances = np.hstack([np.outer(each.likelihoods, each.chances) for each in samples])

    def rivals(
        self, count: int, random: np.random.Generator, *, as_feared: bool = True
    ) -> list[DrawnRivals]:
        """Draw each block's rivals, from each state as often as the block believes in it."""
        game, found = self._game, {}
        claims = game.claim_chances(as_feared=as_feared)[:-1]
        for stratum in game.strata:
            beliefs = {b.beliefs.tobytes(): b.beliefs for b in game.blocks if b.stratum == stratum}
            # By signal and state. Rounding the running sums keeps each signal's total.
            counts = np.diff(np.rint(count * np.cumsum(list(beliefs.values()), 1)), prepend=0)
            counts, rooms = counts.astype(np.int64), []
            for chances, most in zip(self._chances, counts.max(axis=0).tolist(), strict=True):
                let_the_window_draw()
                own = np.append(chances, claims)
                picks = self._urn.even_picks(game.view(stratum), own, max(most, 1), random)
                rooms.append(self._urn.room(picks, len(self._levels), game.top))
            for signal, own_counts in zip(beliefs, counts, strict=True):
                room = np.hstack(list(map(_spaced_draws, rooms, own_counts)))
                found[stratum, signal] = DrawnRivals(np.ascontiguousarray(room), self._prices)
        return [found[block.stratum, block.beliefs.tobytes()] for block in game.blocks]


def _spaced_draws(draws: Floats, count: int) -> Floats:
    """So many evenly spaced columns. They are in the order of fields, so the first will not do."""
    return draws[:, (np.arange(count) * draws.shape[1]) // max(count, 1)]


def rebates(rivals: DrawnRivals, knots: Floats, bids: Ints) -> Floats:
    """Each bid's expected rebate. The bids may have any axes before that of price."""
    flat, which = distinct_bids(bids.reshape(-1, bids.shape[-1]))
    found = rivals.rebates(_staircases(rivals, knots, flat), Changes.none(len(flat)))
    return found[which].reshape(bids.shape[:-1])


def rebate_slopes(rivals: DrawnRivals, knots: Floats, bids: Ints) -> Floats:
    """By price, knot and bid: what that demand at that price adds to the rebate, near that bid."""
    let_the_window_draw()
    bids, which = distinct_bids(bids)
    parts: list[Floats] = []
    staircases = _staircases(rivals, knots, bids)
    for average, sold, _ in rivals.priced(staircases, Changes.none(len(bids))):
        done = sum(each.shape[2] for each in parts)
        demand = knots[bids[done : done + len(sold)]]
        parts.append(np.zeros((len(rivals.prices), len(knots), len(sold))))
        _slopes(rivals.room, rivals.prices, knots, demand, average, sold, parts[-1])
    return np.concatenate(parts, axis=2).take(which, axis=2)


def damped_slopes(slopes: Floats, new: Floats) -> Floats:
    """The mean of the old and new slopes. Taken whole, new ones make the best bid overshoot."""
    return (slopes + new) / 2 if len(slopes) else new


def surpluses(rivals: DrawnRivals, terms: Floats, block: Block, bids: Ints) -> Floats:
    """Expected surplus with the rebate. `bids` and the result are by candidate and type."""
    return uncapped_surpluses(terms, block, bids) + rebates(rivals, block.knots, bids)


def uncapped_surpluses(terms: Floats, block: Block, bids: Ints) -> Floats:
    sums = bid_terms(terms, bids.reshape(-1, bids.shape[2])).reshape(*bids.shape[:2], -1)
    value = np.einsum("ktc,ct->kt", sums[..., AWARD : AWARD + len(block.loadings)], block.loadings)
    found: Floats = value - sums[..., PAYMENT] - block.step_cost * sums[..., -1]
    return found


def climbed_bids(
    rivals: DrawnRivals, terms: Floats, block: Block, most_steps: int | None, bids: Ints, times: int
) -> Ints:
    """By turn and type, the best bid under the rebate's slopes near the last turn's bid."""
    found, own = [bids], (block.loadings, block.reach, most_steps, block.step_cost)
    slopes = NO_BONUS
    for _ in range(times):
        slopes = damped_slopes(slopes, rebate_slopes(rivals, block.knots, found[-1]))
        found.append(best_bids(terms, *own, slopes)[0])
    return np.array(found[1:])


def polished_bids(
    rivals: DrawnRivals, terms: Floats, block: Block, most_steps: int | None, bids: Ints
) -> Ints:
    """By type, the best of the candidate `bids`, or a better one that takes part of another.

    A large bidder's best bid often lies between those that the slopes give.
    """
    types = np.arange(bids.shape[1])
    best = bids[surpluses(rivals, terms, block, bids).argmax(axis=0), types]
    halves = [(best + bids + up) // 2 for up in (0, 1)]
    tried = np.concatenate([best[None], *halves, np.minimum(best, bids), np.maximum(best, bids)])
    found = surpluses(rivals, terms, block, tried)
    if most_steps is not None:
        found[np.count_nonzero(np.diff(tried, prepend=0), axis=2) > most_steps] = -np.inf
    chosen: Ints = tried[found.argmax(axis=0), types]
    return chosen


def _staircases(rivals: DrawnRivals, knots: Floats, bids: Ints) -> Staircases:
    bid, place = np.nonzero(np.diff(bids, prepend=0))
    first = np.searchsorted(bid, np.arange(len(bids) + 1))
    return Staircases(first, rivals.prices[place], knots[bids[bid, place]])


@kernel
def _slopes(
    room: Floats,
    prices: Floats,
    knots: Floats,
    demand: Floats,
    average: Floats,
    sold: Floats,
    slopes: Floats,
) -> None:
    """Demand k in the gap below a price saves k × the part of the gap above A. It also raises A by
    gap × min(k, room) / sold, and all of the bid's units above A pay that.
    """
    (bids, draws), last = average.shape, len(prices) - 1
    passed, partly = np.zeros((2, last + 1, bids))
    impact, dilution = np.zeros((2, draws, bids))
    for bid in range(bids):
        for draw in range(draws):
            mean, gap, span = average[bid, draw], 0, last
            if mean >= prices[0]:
                continue
            while span > 1:
                gap += (span // 2) * (prices[gap + span // 2] > mean)
                span -= span // 2
            passed[gap, bid] += 1 / draws
            partly[gap, bid] += (prices[gap] - mean) / draws
            impact[draw, bid] = demand[bid, gap] / (sold[bid, draw] * draws)
            # Where supply is left over, more demand at the floor lowers A.
            dilution[draw, bid] = impact[draw, bid] * (prices[last] - mean)
    mass, below = np.empty((len(knots), bids)), np.zeros(bids)
    for price in range(last, -1, -1):
        width = prices[price] - prices[price + 1] if price < last else 1.0
        weights = impact if price < last else dilution
        mass[:] = 0.0
        for draw in range(draws):
            left, knot = room[price + 1, draw], len(knots) - 1
            if left <= 0:
                continue
            while knots[knot - 1] >= left:
                knot -= 1
            along = min((left - knots[knot - 1]) / (knots[knot] - knots[knot - 1]), 1.0)
            for bid in range(bids):
                mass[knot, bid] += along * weights[draw, bid]
            for bid in range(bids if along < 1 else 0):
                mass[knot - 1, bid] += (1 - along) * weights[draw, bid]
        for knot in range(len(knots) - 2, 0, -1):
            for bid in range(bids):
                mass[knot, bid] += mass[knot + 1, bid]
        for knot in range(1, len(knots)):
            for bid in range(bids):
                each = partly[price, bid] + width * (below[bid] - mass[knot, bid])
                stretch = knots[knot] - knots[knot - 1]
                slopes[price, knot, bid] = slopes[price, knot - 1, bid] + stretch * each
        for bid in range(bids):
            below[bid] += passed[price, bid]
