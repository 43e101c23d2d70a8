"""A market's representative auctions: each stands for those with like supply and attendance."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.auction import Format, clear
from core.auction.formats import format_named
from core.forecast._places import Surprises, surprises_of
from core.forecast.constants import (
    FEWEST_AUCTIONS,
    FEWEST_BIDS,
    FORESEEN_COVER,
    FORESEEN_F,
    MOST_SITUATIONS,
    RECENT_AUCTIONS,
    WHOLE_LOTS,
)
from core.forecast.markets import Market
from core.forecast.strata import form_strata, potential_bidders
from core.numerics.arrays import Floats, Ints
from core.rivals.levels import without_levels
from core.rivals.market_bids import MarketBids, bids_of

# The solver's knots: each lot of small bids, and otherwise so many stretches.
_MOST_LOTS, _STRETCHES, _STRETCHES_IF_SMALL = 26, 12, 8
# A bidder who asks for less than this share of the supply hardly moves the price.
_SMALL = 0.06
_MOST_SIZES, _SIZE_RATIO, _FEWEST_OF_SIZE = 3, 3.0, 20


class Kind(NamedTuple):
    """The bids of one stratum that are of like size."""

    stratum: int
    bids: Ints
    knots: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Situation:
    """Auctions of one market that share a game. Prices are in ticks, and quantities in supplies."""

    format: Format
    bids: MarketBids
    """The auctions' bids, with each auction's price level taken out."""
    stratum_names: tuple[str, ...]
    stratum: Ints
    """Each bid's stratum."""
    surprises: Surprises
    most_steps: int | None

    @cached_property
    def potential(self) -> dict[int, int]:
        """How many bidders of each stratum may come."""
        names, found = np.array(self.bids.names), {}
        for stratum in np.unique(self.stratum).tolist():
            own = self.stratum == stratum
            attendance = np.bincount(self.bids.auction[own], minlength=len(self.bids.auctions))
            found[stratum] = potential_bidders(attendance, names[own].tolist())
        return found

    @cached_property
    def lot(self) -> Fraction:
        """The largest share that divides every supply, and nearly every step."""
        supplies = [(a.supply_lots or 1, a) for a in self.bids.auctions]
        count = math.lcm(*(n // math.gcd(n, a.competitive_supply_lots) for n, a in supplies))
        steps = Counter(n // math.gcd(n, lots) for n, a in supplies for lots in a.lots.tolist())
        for lots, _ in sorted(steps.items(), key=lambda pair: (-pair[1], pair[0])):
            whole = sum(times for own, times in steps.items() if count % own == 0)
            if whole >= WHOLE_LOTS * steps.total():
                break
            count = math.lcm(count, lots)
        return Fraction(1, count)

    @cached_property
    def is_in_lots(self) -> bool:
        """Whether bids are so few lots that each can be followed."""
        return bool(np.minimum(self.bids.size, 1).max() < (_MOST_LOTS + 0.5) * self.lot)

    @cached_property
    def kinds(self) -> list[Kind]:
        found, size = [], np.minimum(self.bids.size, 1)
        for stratum in self.potential:
            bids = np.flatnonzero(self.stratum == stratum)
            for own in [bids] if self.is_in_lots else _by_size(bids, size):
                largest, lot = size[own].max(), float(self.lot)
                # A whole number of stretches makes up the supply, so that ties with it are even.
                count = _STRETCHES if largest > _SMALL else _STRETCHES_IF_SMALL
                stretch = 1 / max(math.floor(count / largest + 1e-9), 1)
                stretch = lot if self.is_in_lots or stretch < lot else stretch
                knots = stretch * np.arange(math.ceil(largest / stretch - 1e-9) + 1)
                found.append(Kind(stratum, own, knots))
        return found

    @cached_property
    def has_reserve(self) -> bool:
        """Whether most of the auctions have a reserve."""
        return bool(np.mean([a.reserve_level is not None for a in self.bids.auctions]) > 0.5)

    @cached_property
    def floor(self) -> int:
        """The usual reserve, or without one the usual lowest bid."""
        floors = self.bids.counted([each.floor_level for each in self.bids.auctions])
        return math.ceil(min(np.median(floors), self.stop_outs.min()))

    @cached_property
    def cleared(self) -> Floats:
        """By auction: the stop-out, the average price as a level, and the share sold."""
        bids, found = self.bids, []
        paid = format_named(self.format).prices_paid
        floors = bids.counted([each.floor_level for each in bids.auctions])
        ends = np.cumsum([len(each.level) for each in bids.auctions])
        for place, auction in enumerate(bids.auctions):
            steps, clearing = slice(ends[place] - len(auction.level), ends[place]), clear(auction)
            level, won = bids.level[steps].astype(np.float64), bids.share[steps] * clearing.filled
            stop_out = floors[place] if clearing.undersubscribed else level[won > 0].min()
            found.append((stop_out, won @ paid(level, won, stop_out) / won.sum(), won.sum()))
        return np.array(found)

    @property
    def stop_outs(self) -> Floats:
        return self.cleared[:, 0]

    @cached_property
    def price(self) -> float:
        """The average price of all that competitive bids won, as a level."""
        return float(np.average(self.cleared[:, 1], weights=self.cleared[:, 2]))

    @cached_property
    def noncompetitive_share(self) -> float:
        """The share of all that was sold that went to non-competitive bids."""
        auctions = self.bids.auctions
        asked = sum(float(each.quantity(each.noncompetitive_lots.sum())) for each in auctions)
        return asked / sum(clear(each).sold for each in auctions) if asked else 0.0

    def demand(self, levels: Floats) -> Floats:
        """The aggregate demand by auction, at or above each of the descending levels."""
        bids, of_step = self.bids, self.bids.auction[self.bids.bid]
        added = np.zeros((len(bids.auctions), len(levels) + 1))
        np.add.at(added, (of_step, np.searchsorted(-levels, -bids.level)), bids.share)
        return added.cumsum(axis=1)[:, :-1]

    def nearness(self, levels: Floats | Ints, move: float = 0.0) -> Floats:
        """Weights for descending levels, by how near the stop-outs they lie, once those `move`."""
        far = 0.5 * ((levels - self.stop_outs.mean() - move) / self.width) ** 2
        # Counted from the nearest level, so that some weight is left however far off they all lie.
        near: Floats = np.exp(-np.minimum(far - far.min(), 450)) * -np.gradient(levels)
        return near / float(near.sum())

    @cached_property
    def demand_error(self) -> float:
        """In supplies, the standard error of the mean demand curve where stop-outs fall."""
        levels = self.stop_outs.mean() + self.width * np.linspace(3, -3, 25)
        variances = self.demand(levels).var(axis=0, ddof=1) / len(self.bids.auctions)
        return math.sqrt(self.nearness(levels) @ variances) / float(self.bids.supply.mean())

    def level_at(self, supplies: float) -> float:
        """The level where mean demand is so many supplies, or nearly all that there is."""
        bids, order = self.bids, np.argsort(-self.bids.level, kind="stable")
        demand = np.cumsum(bids.share[order])
        wanted = min(supplies * bids.supply.sum(), 0.9 * demand[-1])
        return float(bids.level[order][np.searchsorted(demand, wanted)])

    @cached_property
    def width(self) -> float:
        """In ticks, half the range of the bids that compete for the supply."""
        middle = (self.level_at(0.5) - self.level_at(1.5)) / 2
        return max(middle, float(self.stop_outs.std()), 1.0)

    @cached_property
    def spread(self) -> float:
        """In ticks, the deviation of all bids' prices, as their deciles give it."""
        cover = self.bids.share.sum() / self.bids.supply.sum()
        return max((self.level_at(cover / 10) - self.level_at(cover)) / 2.56, self.width)


def form_situations(market: Market, most_steps: int | None) -> list[Situation]:
    bids = bids_of(market.auctions)
    names, stratum = form_strata(bids)
    situation = by_foreseen_cover(bids)
    # The shuffles are always the same, so that no seed moves the point.
    bids = without_levels(bids, stratum, situation, np.random.default_rng(0))
    surprises = surprises_of(bids, stratum)
    return [
        Situation(
            format=market.format,
            bids=bids.of_auctions(places),
            stratum_names=names,
            stratum=stratum[np.isin(bids.auction, places)],
            surprises=surprises.of(places, np.isin(bids.auction, places)),
            most_steps=most_steps,
        )
        for places in (np.flatnonzero(situation == own) for own in np.unique(situation))
    ]


def attendance_rate(situations: Sequence[Situation]) -> float:
    """The chance that one who may come does bid, in the mean auction."""
    rates = [len(each.bids.auction) / sum(each.potential.values()) for each in situations]
    return min(sum(rates) / sum(len(each.bids.auctions) for each in situations), 1.0)


def by_foreseen_cover(bids: MarketBids) -> Ints:
    """Each auction's situation, by the cover that its supply and recent attendance foretell."""
    count, attendance = len(bids.auctions), np.bincount(bids.auction)
    cover = np.log(np.bincount(bids.auction, bids.size))
    offered = np.array([each.supply for each in bids.auctions], dtype=np.float64)
    supply = np.log(offered / offered[0])
    ago = np.arange(1, count)[:, None] - np.arange(count)
    is_recent = (ago > 0) & (ago <= RECENT_AUCTIONS)
    lately = np.log(is_recent @ attendance / is_recent.sum(axis=1))
    # Nothing came before the first, so it is taken to be usual.
    lately = np.append(lately.mean(), lately)
    foreseen, cover = np.zeros(count), cover - cover.mean()
    for known in np.round([supply, lately], 9):
        if np.ptp(known) > 0:
            known, left = known - known.mean(), cover - foreseen
            told = known * (known @ left) / (known @ known)
            if (count - 2) * np.sum(told**2) > FORESEEN_F * np.sum((left - told) ** 2):
                foreseen += told
    most = min(MOST_SITUATIONS, count // FEWEST_AUCTIONS, len(bids.auction) // FEWEST_BIDS)
    for parts in range(min(most, 1 + int(foreseen.std() / FORESEEN_COVER)), 1, -1):
        # Auctions that are foreseen to be the same stay together, by their middle rank.
        _, value, ties = np.unique(foreseen.round(9), return_inverse=True, return_counts=True)
        part = ((np.cumsum(ties) - ties / 2) * parts / count).astype(np.int64)[value]
        _, situation, sizes = np.unique(part, return_inverse=True, return_counts=True)
        if sizes.min() >= FEWEST_AUCTIONS - 2:
            return situation
    return np.zeros(count, dtype=np.int64)


def _by_size(bids: Ints, size: Floats) -> list[Ints]:
    """Split bids into a few classes of like size, from the largest down."""
    left = bids[np.argsort(-size[bids], kind="stable")]
    found: list[Ints] = []
    while len(found) < _MOST_SIZES - 1 and size[left[0]] > _SMALL:
        count = max(int(np.sum(size[left] > size[left[0]] / _SIZE_RATIO)), _FEWEST_OF_SIZE)
        if len(left) - count < max(_FEWEST_OF_SIZE, len(bids) / 8):
            break
        found.append(np.sort(left[:count]))
        left = left[count:]
    return [*found, np.sort(left)]
