"""What a study found in one auction. Prices are as the user sees them, never negated."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.auction import Auction, Clearing
from core.numerics.arrays import Bools, Codes, Floats, Ints
from core.numerics.confidence import USUAL, percentile_name, tails
from core.results.estimate import Estimate, Limits, outer_range
from core.results.verdict import Verdict
from core.text.reprs import short_repr
from core.values.band import STATUSES


class _MayBeDerived:
    """A field that may be given as a function, which then makes its array whenever it is read."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: object) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, _: type | None = None) -> Any:
        if instance is None:
            raise AttributeError(self._name)
        held = vars(instance)[self._name]
        return held() if callable(held) else held


@dataclass(frozen=True, eq=False, kw_only=True)
class ValueBands:
    """The range in which each bidder's marginal value lies; in a procurement, its cost.

    Arrays have an entry for each cell, which is an equal part of a step. Values and bids are
    prices, and quantities are in the file's units.

    owner, start, end: the bidder's place in the auction's `bidders`, and the cell's stretch of bid.
    bid, won: the price bid for the cell, and the quantity of it that was won.
    raw_low, raw_high: the estimates before values are made to fall with quantity.
    low, high: the band. `low_p05` to `high_p95` are percentiles of its ends' sampling error.
    confidence, percentiles: the chosen level and, unless it is 90%, its ends, such as `low_p025`.
    delta, quantity_step: the moves in ticks and in quantity that the `method` tests, or `None`.
    value_cap: the value that is assumed where the bids set no limit.
    pool_size, effective_auctions: the bids that rivals are drawn from, and in effect the auctions.
    pool, pool_is_alike: the pool's first auction, and whether its auctions pass the test of
        likeness. Both are `None` in results saved before pools were tested.
    exact_lattice: whether quantities were counted in whole lots, with no coarser grid.
    """

    owner: Ints
    start: Floats
    end: Floats
    won: Floats
    bid: Floats
    raw_low: Floats
    raw_high: Floats
    low: Floats
    high: Floats
    _status: Codes
    low_p05: Floats
    low_p95: Floats
    high_p05: Floats
    high_p95: Floats
    method: str
    delta: int | None
    quantity_step: float | None
    value_cap: float
    pool_size: int
    effective_auctions: float
    exact_lattice: bool
    pool: str | None = None
    pool_is_alike: bool | None = None
    confidence: float = USUAL
    percentiles: Mapping[str, Floats] = field(default_factory=dict)

    __repr__ = short_repr

    @property
    def status(self) -> NDArray[np.str_]:
        """Each cell's status: "ok", "crossed", "filled" or "capped"."""
        return np.array(STATUSES)[self._status]

    @property
    def outer_low(self) -> Floats:
        """The band's low end, widened by sampling error at the chosen confidence."""
        return self.percentiles.get(percentile_name("low", tails(self.confidence)[0]), self.low_p05)

    @property
    def outer_high(self) -> Floats:
        """The band's high end, widened by sampling error at the chosen confidence."""
        name = percentile_name("high", tails(self.confidence)[1])
        return self.percentiles.get(name, self.high_p95)


# The steps say all that these do, which saves a fifth of the memory of a large study's results.
for _name in ("owner", "start", "end", "bid"):
    setattr(ValueBands, _name, _MayBeDerived(_name))


def has_known_statuses(bands: ValueBands) -> bool:
    """Whether every cell's status is one of `STATUSES`, which a damaged file need not ensure."""
    return bool(np.isin(bands._status, range(len(STATUSES))).all())


@dataclass(frozen=True, eq=False, kw_only=True)
class Steps:
    """The admitted steps of all bids, with what each could expect. Arrays are by step.

    owner, number: the bidder's place in the auction's `bidders`, and the step's in its bid, from 1.
    start, end, bid: the step's stretch of quantity, in the file's units, and its price.
    win_chance: the share of the step that its bidder could expect to win.
    expected_price: the expected stop-out, given that it reaches this step of the bid and no other.
    """

    owner: Ints
    number: Ints
    start: Floats
    end: Floats
    bid: Floats
    win_chance: Floats
    expected_price: Floats

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Points:
    """A point method's estimates of value, as prices, for each of the `Steps`; NaN if unknown.

    quantity: where in the bid the value is estimated, in the file's units.
    raw_value, value: the estimate before and after values are made to fall with quantity.
    value_p05, value_p95, percentiles: the ends of its 90% interval, and those at another level.
    continuous_value: for the method `kastl`, the same shading added to the bid.
    """

    quantity: Floats
    raw_value: Floats
    value: Floats
    value_p05: Floats
    value_p95: Floats
    status: NDArray[np.str_]
    continuous_value: Floats
    percentiles: Mapping[str, Floats] = field(default_factory=dict)

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class BidderOutcomes:
    """Bidders, or groups of them, with what they got and what truthful bidding would change.

    names, groups: each one's name and group; a group is empty if bidders have none.
    columns: arrays with an entry for each name, called as in the table `bidders`.
    rests_on_cap: for each column of surplus, which entries move when the value cap does.
    confidence: the level of the intervals. Any but 90% has columns of its own.
    """

    names: tuple[str, ...]
    groups: tuple[str, ...]
    columns: Mapping[str, Floats]
    rests_on_cap: Mapping[str, Bools]
    confidence: float = USUAL

    __repr__ = short_repr


def taken(bidders: BidderOutcomes, places: Ints) -> BidderOutcomes:
    """Keep only the bidders at these places, in this order."""
    return replace(
        bidders,
        names=tuple(bidders.names[place] for place in places),
        groups=tuple(bidders.groups[place] for place in places),
        columns={name: own[places] for name, own in bidders.columns.items()},
        rests_on_cap={name: own[places] for name, own in bidders.rests_on_cap.items()},
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class StopOutChances:
    """The chance of each stop-out price, from the floor to the best bid.

    levels, prices: the possible stop-outs, in ticks and as prices.
    overall: the chance of each if every bid is drawn from the pool.
    given_bid: the chance by bidder and level, with the bidder's own bid held and its rivals drawn.
    residual_supplies: for each bidder, by draw and level, the quantity that drawn rivals leave it.
    """

    levels: Floats
    prices: Floats
    overall: Floats
    given_bid: NDArray[np.float32]
    residual_supplies: tuple[Floats, ...]

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """The actual format against truthful bidding, in one auction or in several together.

    figures: named as the table `auctions` names them. Each is a fraction, unless its name says
        money (in the file's units), basis points, a price, or per unit.
    won_by_status: the share of the quantity won whose value band has each status.
    rests_on_cap, interval_rests_on_cap: the figures whose estimate, or interval, the cap moves.
    replicates: the number of resamples behind the intervals; 0 if sampling error is left out.
    ex_ante_spread: over drawn bidders, the gain's 5th percentile at low values and 95th at high.
    confidence, limits: the level of `interval` and the verdict, and unless it is 90% its ends.
    is_from_like_pools: if false, the figures may be far off, and no verdict is given.
    """

    figures: Mapping[str, Estimate]
    verdict: Verdict
    won_by_status: Mapping[str, float]
    rests_on_cap: tuple[str, ...]
    interval_rests_on_cap: tuple[str, ...]
    replicates: int
    ex_ante_spread: tuple[float, float]
    confidence: float = USUAL
    limits: Limits = field(default_factory=dict)
    is_from_like_pools: bool = True

    __repr__ = short_repr

    def estimates(self, stem: str) -> tuple[float, float]:
        """Return a figure, such as "truthful_gain", at the low and the high end of the band."""
        return self.figures[f"{stem}_low"].value, self.figures[f"{stem}_high"].value

    def interval(self, stem: str) -> tuple[float, float]:
        """Return those `estimates` widened by sampling error, as the verdict takes them."""
        return outer_range(self, stem)


@dataclass(frozen=True, eq=False, kw_only=True)
class AuctionResult:
    """All that was found in one auction. What could not be is `None`, and `notes` say why."""

    auction: Auction
    clearing: Clearing | None = None
    values: ValueBands | None = None
    steps: Steps | None = None
    points: Points | None = None
    bidders: BidderOutcomes | None = None
    stop_out: StopOutChances | None = None
    comparison: Comparison | None = None
    notes: tuple[str, ...] = ()

    __repr__ = short_repr
