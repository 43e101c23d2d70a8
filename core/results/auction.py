"""What a study found in one auction, in the file's units and the user's way round."""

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
    """One entry a cell. In a procurement the values are costs."""

    owner: Ints
    """A place in the auction's `bidders`."""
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
    """`None` if the method does not use it, as is `quantity_step`."""
    quantity_step: float | None
    value_cap: float
    pool_size: int
    effective_auctions: float
    exact_lattice: bool
    pool: str | None = None
    """The first of the auctions whose bids are in its pool."""
    pool_is_alike: bool | None = None
    """Both are `None` in results from before pools were tested."""
    confidence: float = USUAL
    percentiles: Mapping[str, Floats] = field(default_factory=dict)
    """Those of a confidence level other than 90%, named as columns, such as `low_p025`."""

    __repr__ = short_repr

    @property
    def status(self) -> NDArray[np.str_]:
        """By cell: "ok", "crossed", "filled" or "capped"."""
        return np.array(STATUSES)[self._status]

    @property
    def outer_low(self) -> Floats:
        """The low end with sampling error, at the chosen level."""
        return self.percentiles.get(percentile_name("low", tails(self.confidence)[0]), self.low_p05)

    @property
    def outer_high(self) -> Floats:
        """The same for the high end."""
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
    """One entry an admitted step, with what its bidder could expect from it."""

    owner: Ints
    number: Ints
    """Its place in its bid, from 1."""
    start: Floats
    end: Floats
    bid: Floats
    win_chance: Floats
    """The expected share of it that is won."""
    expected_price: Floats
    """The expected stop-out, given that this is the last step of its bid that is reached."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Points:
    """A point method's estimates, one for each of the `Steps`; NaN where not identified."""

    quantity: Floats
    raw_value: Floats
    value: Floats
    value_p05: Floats
    value_p95: Floats
    status: NDArray[np.str_]
    continuous_value: Floats
    """For `kastl`, the same shading added to the bid."""
    percentiles: Mapping[str, Floats] = field(default_factory=dict)
    """Those of a confidence level other than 90%, named as columns."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class BidderOutcomes:
    """Bidders, or groups of them, with what they got and what truthful bidding would change."""

    names: tuple[str, ...]
    groups: tuple[str, ...]
    """Empty names if bidders have no groups."""
    columns: Mapping[str, Floats]
    """Named as in the result tables."""
    rests_on_cap: Mapping[str, Bools]
    """For each column of surplus, whose estimate moves when the value cap does."""
    confidence: float = USUAL
    """Another level than 90% has columns of its own."""

    __repr__ = short_repr


def taken(bidders: BidderOutcomes, places: Ints) -> BidderOutcomes:
    return replace(
        bidders,
        names=tuple(bidders.names[place] for place in places),
        groups=tuple(bidders.groups[place] for place in places),
        columns={name: own[places] for name, own in bidders.columns.items()},
        rests_on_cap={name: own[places] for name, own in bidders.rests_on_cap.items()},
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class StopOutChances:
    """The chance of each stop-out price, from the floor to the best bid."""

    levels: Floats
    prices: Floats
    overall: Floats
    given_bid: NDArray[np.float32]
    """A row a bidder: with its own bid held and its rivals drawn."""
    residual_supplies: tuple[Floats, ...]
    """For each bidder, by draw and level: what some drawn sets of rivals leave for it."""

    __repr__ = short_repr


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """The actual format against truthful bidding."""

    figures: Mapping[str, Estimate]
    """Named as the columns of the result tables."""
    verdict: Verdict
    won_by_status: Mapping[str, float]
    """The share of the quantity won whose band has each status."""
    rests_on_cap: tuple[str, ...]
    """The figures whose estimate moves when the value cap does."""
    interval_rests_on_cap: tuple[str, ...]
    """The figures whose percentiles do."""
    replicates: int
    ex_ante_spread: tuple[float, float]
    """Across drawn sets of bidders: the gain's 5th percentile at low, and its 95th at high."""
    confidence: float = USUAL
    """The level of `interval`, and of the verdict."""
    limits: Limits = field(default_factory=dict)
    is_from_like_pools: bool = True
    """If not, its figures may be far off, and no verdict is given."""

    __repr__ = short_repr

    def estimates(self, stem: str) -> tuple[float, float]:
        """The figures `stem_low` and `stem_high`."""
        return self.figures[f"{stem}_low"].value, self.figures[f"{stem}_high"].value

    def interval(self, stem: str) -> tuple[float, float]:
        """Their range with sampling error, on which the verdict is made."""
        return outer_range(self, stem)


@dataclass(frozen=True, eq=False, kw_only=True)
class AuctionResult:
    """One auction. What could not be computed is `None`, and `notes` say why."""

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
