"""What a study found, in the file's units and the user's way round."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core._arrays import Floats, Ints
from core.auction import Auction, BidBook, Clearing
from core.counterfactual._verdict import Verdict
from core.study._settings import Settings


class Figure(NamedTuple):
    """A point estimate with its bootstrap percentiles, which are NaN without a bootstrap."""

    value: float
    p05: float
    p95: float


def outer_range(figures: Mapping[str, Figure], stem: str) -> tuple[float, float]:
    """From the low end's 5th percentile to the high end's 95th, taking in both estimates.

    A biased bootstrap can leave an estimate outside its own percentiles. A verdict must not
    then contradict the estimate.
    """
    low, high = figures[f"{stem}_low"], figures[f"{stem}_high"]
    return float(np.fmin(low.value, low.p05)), float(np.fmax(high.value, high.p95))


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
    status: NDArray[np.str_]
    low_p05: Floats
    low_p95: Floats
    high_p05: Floats
    high_p95: Floats
    delta: int
    value_cap: float
    pool_size: int
    exact_lattice: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class StopOutChances:
    """The chance of each stop-out price, from the floor to the best bid."""

    levels: Floats
    prices: Floats
    overall: Floats
    given_bid: Floats
    """A row a bidder: with its own bid held and its rivals drawn."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """The actual format against truthful bidding."""

    figures: Mapping[str, Figure]
    """Named as the columns of the result tables."""
    verdict: Verdict
    won_by_status: Mapping[str, float]
    """The share of the quantity won whose band has each status."""
    rests_on_cap: tuple[str, ...]
    """The figures whose estimate moves when the value cap does."""
    interval_rests_on_cap: tuple[str, ...]
    """The figures whose percentiles do."""
    replicates: int

    def estimates(self, stem: str) -> tuple[float, float]:
        """The figures `stem_low` and `stem_high`."""
        return self.figures[f"{stem}_low"].value, self.figures[f"{stem}_high"].value

    def interval(self, stem: str) -> tuple[float, float]:
        """Their range with sampling error, on which the verdict is made."""
        return outer_range(self.figures, stem)


@dataclass(frozen=True, eq=False, kw_only=True)
class AuctionResult:
    """One auction. What could not be computed is `None`, and `notes` say why."""

    auction: Auction
    clearing: Clearing | None = None
    values: ValueBands | None = None
    stop_out: StopOutChances | None = None
    comparison: Comparison | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Summary:
    """The estimated auctions taken together."""

    revenue: float
    verdicts: Mapping[Verdict, int]
    comparison: Comparison


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    book: BidBook
    settings: Settings
    """With automatic choices filled in, where they are the same for every auction."""
    results: tuple[AuctionResult, ...]
    summary: Summary | None
    warnings: tuple[str, ...]

    def __getitem__(self, name: str) -> AuctionResult:
        for result in self.results:
            if result.auction.name == name:
                return result
        raise KeyError(name)
