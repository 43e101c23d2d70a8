"""From the benchmarks by replicate to their comparison with the actual format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from core.arrays import Floats, Ints
from core.auction import Auction
from core.results.auction import Comparison
from core.results.benchmarks import TRUTHFUL_GAIN
from core.results.estimate import Draws, Estimate, outer_range
from core.results.units import MONEY
from core.results.verdict import verdict
from core.uncertainty.sampling import Sampling, estimate_and_ends, percentiles
from core.values.cells import Cells


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """All that a comparison is made from. Draws are rows in the sense of `Sampling`."""

    draws: Draws
    draws_with_higher_cap: Draws
    labels: Ints
    ex_ante_gains: Floats
    """By end of the band, and by drawn set of bidders."""
    won_by_status: Mapping[str, float]
    """Quantities, not shares."""
    revenue: float
    sold: float
    is_ranked: bool
    incidence: Draws = field(default_factory=dict)
    """By replicate and bidder."""


def money_unit(auction: Auction, cells: Cells) -> float:
    """The money in a price times a quantity that is counted as the cells' are."""
    return float(auction.lot) / cells.parts / auction.scale.quoting.price_unit


def compare(outcome: Outcome, sampling: Sampling) -> Comparison:
    names = list(outcome.draws)
    table, moved = (
        estimate_and_ends(sampling, np.array([draws[name] for name in names]).T).T
        for draws in (outcome.draws, outcome.draws_with_higher_cap)
    )
    figures, estimates, intervals = named_figures(names, table, moved)
    won, spread = sum(outcome.won_by_status.values()), percentiles(outcome.ex_ante_gains.T)
    gains = outer_range(figures, TRUTHFUL_GAIN.stem_in(MONEY))
    return Comparison(
        figures=figures,
        verdict=verdict(*gains) if outcome.is_ranked else "not-ranked",
        won_by_status={status: part / won for status, part in outcome.won_by_status.items()},
        rests_on_cap=estimates,
        interval_rests_on_cap=intervals,
        replicates=len(outcome.labels),
        ex_ante_spread=(float(spread[0, 0]), float(spread[1, 1])),
    )


def named_figures(
    names: Sequence[str], table: Floats, with_higher_cap: Floats
) -> tuple[dict[str, Estimate], tuple[str, ...], tuple[str, ...]]:
    """From a row a figure. Also those whose estimate, and whose interval, rests on the cap."""
    moves = ~np.isclose(table, with_higher_cap, rtol=1e-9, atol=1e-12, equal_nan=True)
    return (
        {name: Estimate(*row) for name, row in zip(names, table.tolist(), strict=True)},
        tuple(compress(names, moves[:, 0])),
        tuple(compress(names, moves[:, 1] | moves[:, 2])),
    )
