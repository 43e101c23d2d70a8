"""From the benchmarks by replicate to their comparison with the actual format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.numerics.arrays import Floats, Ints
from core.results.auction import Comparison
from core.results.benchmarks import TRUTHFUL_GAIN, UPPER_BOUNDS
from core.results.estimate import Draws, Estimate, Limits, outer_range
from core.results.units import MONEY
from core.results.verdict import verdict
from core.uncertainty.sampling import Sampling, estimate_and_ends, percentiles
from core.values.cells import Cells

# Of many pools, one may fail the test of likeness by chance. That does not silence a total.
_MOST_UNLIKE = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class ComparisonInputs:
    """All that a comparison is made from. Draws are rows in the sense of `Sampling`."""

    draws: Draws
    draws_with_higher_cap: Draws
    labels: Ints
    ex_ante_gains: Floats
    """The truthful gain as a share, by end of the band and by drawn set of bidders."""
    won_by_status: Mapping[str, float]
    """The quantity won, by the status of its estimated value."""
    revenue: float
    sold: float
    money_in_point: float
    """What one basis point is worth at the actual price; NaN without a yield."""
    is_ranked: bool
    sold_in_unlike_pools: float
    incidence: Draws = field(default_factory=dict)
    """The figures of who gains and who loses, each by replicate and bidder."""

    @property
    def is_from_like_pools(self) -> bool:
        return self.sold_in_unlike_pools <= _MOST_UNLIKE * self.sold


def money_unit(auction: Auction, cells: Cells) -> float:
    """The money that a price of 1 brings on a quantity of 1, in the cells' unit of quantity."""
    return float(auction.lot) / cells.parts / auction.scale.price_unit


def compare(outcome: ComparisonInputs, sampling: Sampling) -> Comparison:
    names = list(outcome.draws)
    least = np.where([name in UPPER_BOUNDS for name in names], 0.0, -np.inf)
    table, moved = (
        np.maximum(estimate_and_ends(sampling, np.array([own[n] for n in names]).T), least).T
        for own in (outcome.draws, outcome.draws_with_higher_cap)
    )
    found = named_figures(names, table, moved)
    won, spread = sum(outcome.won_by_status.values()), percentiles(outcome.ex_ante_gains.T)
    gains = outer_range(found, TRUTHFUL_GAIN.stem_in(MONEY))
    judged = verdict(*gains) if outcome.is_from_like_pools else "inconclusive"
    return Comparison(
        **found._asdict(),
        verdict=judged if outcome.is_ranked else "not-ranked",
        won_by_status={status: part / won for status, part in outcome.won_by_status.items()},
        replicates=len(outcome.labels),
        ex_ante_spread=(float(spread[0, 0]), float(spread[1, 1])),
        confidence=sampling.confidence,
        is_from_like_pools=outcome.is_from_like_pools,
    )


class Figures(NamedTuple):
    figures: Mapping[str, Estimate]
    limits: Limits
    rests_on_cap: tuple[str, ...]
    interval_rests_on_cap: tuple[str, ...]


def named_figures(names: Sequence[str], table: Floats, with_higher_cap: Floats) -> Figures:
    """Name a table's rows, laid out as `estimate_and_ends` gives them, and see what a cap moves."""
    moves = ~np.isclose(table, with_higher_cap, rtol=1e-9, atol=1e-12, equal_nan=True)
    rows = dict(zip(names, table.tolist(), strict=True))
    return Figures(
        {name: Estimate(*row[:3]) for name, row in rows.items()},
        {name: (row[3], row[4]) for name, row in rows.items() if row[3:]},
        tuple(compress(names, moves[:, 0])),
        tuple(compress(names, np.logical_or.reduce(moves[:, 1:], axis=1))),
    )
