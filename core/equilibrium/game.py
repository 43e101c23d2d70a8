"""An auction as a game: who may come, with what signals and values, and for how much supply.

Numbers in brackets are equations in docs/methods/forecast-model.md.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.auction import PriceScale
from core.auction.quotes import MOST_TICKS
from core.errors import NotEstimated
from core.numerics.arrays import Floats, Ints
from core.rivals.beliefs import View
from core.rivals.pool import ALWAYS, Pool, PoolEntry, make_pool

_MOST_STRETCHES = 24
# Where bidders differ much in size, each size has its own knots, and fewer of them.
_STRETCHES_BY_SIZE = 12
_SMALLEST_STRETCH = 1e-4
_NEGLIGIBLE_SHAPE = 1e-10
_TYPES_IN_BLOCK = 128
_MOST_TYPES_IN_STRATUM = 512


class Curve(NamedTuple):
    """One type of bidder, as a falling value curve. Beyond its last stretch it wants nothing."""

    stratum: int
    chance: float
    """The type's chance in its stratum. What the types leave over is that of staying away."""
    ends: Floats
    """Where each stretch of the curve ends, in shares of supply."""
    values: Floats
    """The value on each stretch, as a signed price."""
    label: int = 0


class Claim(NamedTuple):
    """An uncertain part of the supply that is not for sale."""

    stratum: int
    shares: Floats
    chances: Floats
    feared: Floats | None = None
    """The chances that bidders give the shares, if they differ from the true ones."""

    def chances_seen(self, *, as_feared: bool) -> Floats:
        return self.feared if as_feared and self.feared is not None else self.chances


class States(NamedTuple):
    """The levels at which the market may stand. Given the state, bidders are independent."""

    chances: Floats = np.ones(1)
    common_values: Floats = np.zeros(1)
    """What each state adds to every bidder's values, unseen by them: c in (2)."""


class Block(NamedTuple):
    """Types of one stratum that have the same signal and bid on the same knots."""

    stratum: int
    knots: Floats
    basis: Floats
    """The basis curves of value, by curve and stretch. The first curve is 1."""
    loadings: Floats
    """Each type's weight on each basis curve, by curve and type."""
    reach: Ints
    """By type, the last knot that it may bid for."""
    chances: Floats
    """By type, the chance that one of the stratum has both the signal and the type."""
    labels: Sequence[int] = ()
    step_cost: float = 0.0
    """What a bidder gives up for each step, in price times shares of supply."""
    beliefs: Floats = np.ones(1)
    """The chance of each state, given the signal (1)."""

    @property
    def values(self) -> Floats:
        """The private values by stretch and type, counted from the game's `origin`."""
        return self.basis.T @ self.loadings


@dataclass(frozen=True, eq=False, kw_only=True)
class Game:
    """The bidders who may come, their values, and the supply. The format is given apart."""

    curves: Sequence[Curve] = ()
    given_blocks: Sequence[Block] = ()
    """Types that already lie on knots, which may stand in place of `curves`."""
    everyone: View
    scale: PriceScale
    floor: float
    """The lowest level that may be bid."""
    origin: float
    """A signed price near the stop-out, from which the solver counts prices."""
    lot: Fraction
    """The size of a lot, as a share of supply."""
    most_steps: int | None = None
    claims: Sequence[Claim] = ()
    top: float = 1.0
    is_whole: bool = True
    """Whether the claims, too, are whole lots."""
    states: States = field(default_factory=States)
    """With one state, bidders know the level and their values are private."""

    def __post_init__(self) -> None:
        """Refuse sizes that the kernels would turn into places outside their arrays."""
        counts = (count for present, _ in self.everyone for _, count in present)
        holds = {
            "supply": 0 < self.top < math.inf and self.lot > 0,
            "lowest price": abs(self.floor) <= MOST_TICKS,
            "number of bidders": min(counts, default=0) >= 0,
            "limit on steps": self.most_steps is None or self.most_steps > 0,
            "claim on the supply": all(_are_amounts(each.shares) for each in self.claims),
            "demand": all(_are_amounts(each.ends) for each in self.curves)
            and all(map(_is_on_its_knots, self.given_blocks)),
            "signal": all(len(b.beliefs) == len(self.states.chances) for b in self.given_blocks),
        }
        if unfit := next((name for name, is_fit in holds.items() if not is_fit), None):
            raise NotEstimated(f"No auction can be solved with that {unfit}.")

    @property
    def has_supply_fear(self) -> bool:
        """Whether bidders expect other supplies than those that come."""
        return any(claim.feared is not None for claim in self.claims)

    @property
    def floor_price(self) -> float:
        """The lowest signed price that may be bid, counted from the origin."""
        return float(self.scale.signed_price(self.floor)) - self.origin

    def likelihoods(self, block: Block) -> Floats:
        """By state, how many times likelier the block's signal is there than on average."""
        return block.beliefs / self.states.chances

    def expected_values(self, block: Block) -> Floats:
        """By stretch and type: the private value, plus the common value as it is expected."""
        return block.values + float(block.beliefs @ self.states.common_values)

    def in_state(self, state: int) -> "Game":
        """The game with one state that this becomes if all bidders are told the state."""
        if len(self.states.chances) == 1:
            return self
        blocks = []
        for block in self.blocks:
            loadings = block.loadings.copy()
            loadings[0] += self.states.common_values[state]
            chances = block.chances * self.likelihoods(block)[state]
            blocks.append(block._replace(loadings=loadings, chances=chances, beliefs=np.ones(1)))
        return replace(self, given_blocks=blocks, states=States())

    @cached_property
    def strata(self) -> list[int]:
        """The strata from which bidders come, as against claims on the supply."""
        return sorted({block.stratum for block in self.blocks})

    def attendance(self, stratum: int) -> float:
        return sum(chance * dict(present).get(stratum, 0) for present, chance in self.everyone)

    def view(self, stratum: int, *, with_own: bool = False) -> View:
        """A bidder's view of its rivals. It is likelier to be in a field with many like it."""
        return tuple(
            (
                tuple((u, left) for u, n in come if (left := n - (u == stratum and not with_own))),
                chance * count / self.attendance(stratum),
            )
            for come, chance in self.everyone
            if (count := dict(come).get(stratum, 0))
        )

    @cached_property
    def blocks(self) -> list[Block]:
        lowest = float(self.scale.signed_price(self.floor))
        curves = list(filter(None, (self._wanted(curve, lowest) for curve in self.curves)))
        blocks = list(self.given_blocks)
        for stratum in sorted({each.stratum for each in curves if self.attendance(each.stratum)}):
            own = _thinned([curve for curve in curves if curve.stratum == stratum])
            for stretch, alike in self._by_size(own):
                count = math.ceil(len(alike) / _TYPES_IN_BLOCK)
                knots = stretch * np.arange(max(round(alike[-1].ends[-1] / stretch), 1) + 1)
                blocks += [self._block(alike[first::count], knots) for first in range(count)]
        return blocks

    def pool(self, steps: Sequence[tuple[int, Ints, Floats, Floats]]) -> Pool:
        """Make a pool from strata, each with the levels, starts and ends of its steps.

        The engine only moves a step's chance from its start to its end, so a step can stand as a
        bid of its own. Chances are given in the order of the steps, and then `claim_chances`.
        """
        claims = [
            (c.stratum, np.full(len(c.shares), ALWAYS), 0 * c.shares, c.shares) for c in self.claims
        ]
        # A stratum from which nobody comes still needs its place.
        last = max(stratum for present, _ in self.everyone for stratum, _ in present)
        spare = last, np.array([ALWAYS]), np.zeros(1), np.zeros(1)
        lot = self.lot if self.is_whole else None
        entries = []
        for stratum, level, start, end in (*steps, *claims, spare):
            strata, bids = np.full(len(level), stratum), np.arange(len(level))
            entries.append(PoolEntry(strata, 0 * level, bids, level, start, end, lot))
        return make_pool((), entries, self.top)

    def claim_chances(self, *, as_feared: bool = False) -> Floats:
        own = (claim.chances_seen(as_feared=as_feared) for claim in self.claims)
        return np.concatenate([*own, [0.0]])

    def level_of(self, prices: Floats) -> Floats:
        """The levels of signed prices that are counted from the origin."""
        return self.scale.level_of(prices + self.origin, self.floor)

    def _wanted(self, curve: Curve, lowest: float) -> Curve | None:
        """The part of a curve that lies within the supply and is worth the `lowest` price."""
        count = min(np.sum(curve.values >= lowest), np.searchsorted(curve.ends, self.top) + 1)
        ends = np.minimum(curve.ends[:count], self.top)
        return curve._replace(ends=ends, values=curve.values[:count]) if count else None

    def _by_size(self, curves: Sequence[Curve]) -> Iterator[tuple[float, Sequence[Curve]]]:
        """Yield a length of stretch in whole lots with the curves it suits, largest first."""
        lot, sizes = float(self.lot), np.array([curve.ends[-1] for curve in curves])
        end, count = len(curves), _MOST_STRETCHES
        if sizes[-1] > count * lot * (1 + 1e-9) and sizes[len(sizes) // 10] < sizes[-1] / 4:
            count = _STRETCHES_BY_SIZE
        while end:
            lots = math.ceil(max(sizes[end - 1] / count, _SMALLEST_STRETCH) / lot - 1e-9)
            is_finest = lots == 1 or sizes[end - 1] / count <= _SMALLEST_STRETCH
            start = 0 if is_finest else min(int(np.searchsorted(sizes, 4 * lots * lot)), end - 1)
            yield lots * lot, curves[start:end]
            end = start

    def _block(self, curves: Sequence[Curve], knots: Floats) -> Block:
        values, reach = np.zeros((len(knots) - 1, len(curves))), []
        for own, curve in zip(values.T, curves, strict=True):
            edges = np.append(0, curve.ends)
            area = np.append(0, np.cumsum((curve.values - self.origin) * np.diff(edges)))
            reach.append(round(edges[-1] / knots[1]))
            if not reach[-1]:
                continue
            inside = np.minimum(knots[: reach[-1] + 1], edges[-1])
            means = np.diff(np.interp(inside, edges, area)) / np.diff(inside)
            own[: reach[-1]] = means = np.minimum.accumulate(means)
            # Values out of reach never count. Carried on in a line, they need no more basis curves.
            fall = means[-2] - means[-1] if len(means) > 1 else 0.0
            own[reach[-1] :] = means[-1] - fall * np.arange(1, len(own) - reach[-1] + 1)
        chances = np.array([curve.chance for curve in curves])
        labels = [curve.label for curve in curves]
        return Block(curves[0].stratum, knots, *_factored(values), np.array(reach), chances, labels)


def _are_amounts(shares: Floats) -> bool:
    return bool(np.all((shares >= 0) & (shares < math.inf)))


def _is_on_its_knots(block: Block) -> bool:
    # As lists, since these are short and every change of a game checks them again.
    knots, reach = block.knots.tolist(), block.reach.tolist()
    return (
        len(knots) == block.basis.shape[1] + 1 > 1
        and all(0 <= one < other < math.inf for one, other in pairwise(knots))
        and 0 <= min(reach, default=0) <= max(reach, default=0) < len(knots)
        and len(block.loadings) <= len(block.basis)
        and block.loadings.shape[1] == len(block.chances) == len(reach) > 0
    )


def _factored(values: Floats) -> tuple[Floats, Floats]:
    """As few basis curves as give these values, and the types' loadings on them."""
    level = values.mean(axis=0)
    shapes, sizes, weights = np.linalg.svd(values - level, full_matrices=False)
    kept = sizes > _NEGLIGIBLE_SHAPE * np.linalg.norm(values)
    basis = np.vstack([np.ones(len(values)), shapes.T[kept]])
    loadings = np.vstack([level, sizes[kept, None] * weights[kept]])
    return np.ascontiguousarray(basis), np.ascontiguousarray(loadings)


def _thinned(curves: Sequence[Curve]) -> list[Curve]:
    """The curves in order of size. Of very many, evenly spaced ones stand for the rest."""
    curves = sorted(curves, key=lambda curve: (curve.ends[-1], curve.values.mean()))
    if len(curves) <= _MOST_TYPES_IN_STRATUM:
        return curves
    running = np.cumsum([curve.chance for curve in curves])
    each = running[-1] / _MOST_TYPES_IN_STRATUM
    picks = np.searchsorted(running, (np.arange(_MOST_TYPES_IN_STRATUM) + 0.5) * each)
    return [curves[pick]._replace(chance=each) for pick in picks]
