"""What several auctions sold together, and on what terms."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.desk.market import Takings
from core.desk.record import Record
from core.desk.scorecard import ScorePeriod
from core.numerics.arrays import Bools, Floats

_MEANS = ("average_yield", "spread", "closing_spread", "tail")
# A premium is a habit if it is paid in this share of so many auctions. Eight tosses of a coin give
# seven heads less than once in twenty times.
_MOSTLY, _FEWEST = 0.8, 8


class Issued(NamedTuple):
    period: str
    tenor: str
    figures: dict[str, float]


class Overpricing(NamedTuple):
    """Sums up how the auctions that have a reference cleared against it."""

    auctions: int
    better: int
    """So many auctions did better for the auctioneer than the reference."""
    spread: float
    premium: float

    @property
    def is_habit(self) -> bool:
        return self.auctions >= _FEWEST and self.better >= _MOSTLY * self.auctions


def issued(record: Record, places: Sequence[int]) -> dict[str, float]:
    """Sums up the decided auctions at these places, under the names of the table's columns.

    Each figure is over the auctions that have it. Yields and spreads are weighted by the amount
    sold.
    """
    own = [each for each in places if np.isfinite(record.figures["sold"][each])]
    figures = {name: column[own] for name, column in record.figures.items()}
    figures["average_yield"][~in_mean_yield(record, own)] = np.nan
    contested = np.array([record.auctions[each].competitive_supply for each in own])
    return {
        "auctions": len(own),
        "amount": _total(figures["sold"]),
        "cover": _mean(figures["cover"], contested),
        **{name: _mean(figures[name], figures["sold"]) for name in _MEANS},
        **{name: _total(figures[name]) for name in Takings._fields},
    }


def in_mean_yield(record: Record, places: Sequence[int]) -> Bools:
    """Marks the auctions whose yields are averaged. Real yields count only if all are real."""
    is_nominal = np.array([not record.auctions[each].terms.index_ratio for each in places], bool)
    return is_nominal if is_nominal.any() else ~is_nominal


def issuance(record: Record, periods: Sequence[ScorePeriod]) -> Iterator[Issued]:
    """Yields what was issued in each period and tenor, with the shortest tenor first."""
    for period in periods:
        for tenor in record.tenor_names:
            places = [each for each in period.auctions if record.tenors[each] == tenor]
            if (figures := issued(record, places))["auctions"]:
                yield Issued(period.name, tenor, figures)


def overpricing(record: Record) -> Overpricing:
    spreads = record.figures["spread"]
    whole = issued(record, np.flatnonzero(np.isfinite(spreads)).tolist())
    better = int(np.sum(spreads * record.gauge.better > 0))
    return Overpricing(int(whole["auctions"]), better, whole["spread"], whole["premium"])


def _total(values: Floats) -> float:
    return float(np.nansum(values)) if np.isfinite(values).any() else np.nan


def _mean(values: Floats, weights: Floats) -> float:
    return _total(values * weights) / (float(weights @ np.isfinite(values)) or np.nan)
