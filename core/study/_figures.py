"""Counterfactual prices become named figures, for one auction and for a whole study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from core._arrays import Floats
from core.auction import Auction, Clearing
from core.counterfactual._efficiency import efficiency_loss
from core.counterfactual._truthful import truthful_prices
from core.counterfactual._verdict import verdict
from core.study._results import Comparison, Figure, outer_range
from core.values._band import Band
from core.values._cells import Cells

_BENCHMARKS = ("truthful", "vickrey")
_ENDS = ("low", "high")
TOTAL_FIGURES = (
    *(
        f"{benchmark}_gain{unit}_{end}"
        for benchmark in _BENCHMARKS
        for unit in ("", "_money", "_bp")
        for end in _ENDS
    ),
    "efficiency_loss_max",
    "efficiency_loss_money_max",
)
FIGURES = (*(f"{name}_price_{end}" for name in _BENCHMARKS for end in _ENDS), *TOTAL_FIGURES)

Draws = dict[str, Floats]
"""Each figure by replicate. Where the point estimate is among them, it comes first."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """All that a comparison is made from."""

    draws: Draws
    draws_with_higher_cap: Draws
    won_by_status: Mapping[str, float]
    """Quantities, not shares."""
    revenue: float
    sold: float


def draw_figures(
    auction: Auction, clearing: Clearing, cells: Cells, won: Floats, band: Band
) -> Draws:
    """A gain is the auctioneer's: more revenue in a sale, less cost in a procurement."""
    scale, quoting = auction.scale, auction.scale.quoting
    to_money = clearing.sold / quoting.price_unit
    floor = float(scale.signed_price(auction.floor_level))
    actual = clearing.average_price * quoting.sign
    # A rate bid for funds rises with what the auctioneer gets; a yield falls.
    to_points = 100 * quoting.sign * (1 if quoting.quote == "rate" else -1)

    draws = {}
    for end, price_end, values in zip(
        _ENDS, _ENDS[:: quoting.sign], (band.low, band.high), strict=True
    ):
        for name, signed in zip(_BENCHMARKS, truthful_prices(cells, values, floor), strict=True):
            price = signed * quoting.sign
            gain = np.where(np.isclose(signed, actual, rtol=1e-13, atol=0), 0.0, signed - actual)
            draws[f"{name}_price_{price_end}"] = price
            draws[f"{name}_gain_{end}"] = gain / (abs(actual) or np.nan)
            draws[f"{name}_gain_money_{end}"] = gain * to_money
            points = (scale.rate(price) - scale.rate(clearing.average_price)) * to_points
            draws[f"{name}_gain_bp_{end}"] = points
    loss, draws["efficiency_loss_max"] = efficiency_loss(cells, band, won)
    draws["efficiency_loss_money_max"] = loss * to_money
    return draws


def add_up(outcomes: Sequence[Outcome]) -> Outcome:
    """Sum money replicate by replicate; average shares by revenue, basis points by quantity."""
    revenue = np.array([outcome.revenue for outcome in outcomes])
    sold = np.array([outcome.sold for outcome in outcomes])

    def total(parts: Sequence[Draws]) -> Draws:
        draws = {}
        for name in TOTAL_FIGURES:
            if "_money_" in name:
                weights = np.ones(len(parts))
            else:
                weights = sold if "_bp_" in name else np.abs(revenue)
                weights = weights / (weights.sum() or np.nan)
            stacked = np.array([part[name] for part in parts])
            draws[name] = np.sum((stacked * weights[:, None])[weights != 0], axis=0)
        return draws

    return Outcome(
        draws=total([outcome.draws for outcome in outcomes]),
        draws_with_higher_cap=total([outcome.draws_with_higher_cap for outcome in outcomes]),
        won_by_status={
            status: sum(outcome.won_by_status[status] for outcome in outcomes)
            for status in outcomes[0].won_by_status
        },
        revenue=float(revenue.sum()),
        sold=float(sold.sum()),
    )


def compare(outcome: Outcome) -> Comparison:
    names = [name for name in FIGURES if name in outcome.draws]
    table, moved = (
        estimate_and_percentiles(np.array([draws[name] for name in names]).T).T
        for draws in (outcome.draws, outcome.draws_with_higher_cap)
    )
    figures = {name: Figure(*row) for name, row in zip(names, table.tolist(), strict=True)}
    moves = ~np.isclose(table, moved, rtol=1e-9, atol=1e-12, equal_nan=True)
    won = sum(outcome.won_by_status.values())
    return Comparison(
        figures=figures,
        verdict=verdict(*outer_range(figures, "truthful_gain_money")),
        won_by_status={status: part / won for status, part in outcome.won_by_status.items()},
        rests_on_cap=tuple(compress(names, moves[:, 0])),
        interval_rests_on_cap=tuple(compress(names, moves[:, 1] | moves[:, 2])),
        replicates=len(outcome.draws[names[0]]) - 1,
    )


def estimate_and_percentiles(draws: Floats) -> Floats:
    """Three rows: the first row of `draws`, and the 5th and 95th percentiles of the rest."""
    if len(draws) == 1:
        return np.concatenate([draws, np.full((2, draws.shape[1]), np.nan)])
    return np.concatenate([draws[:1], np.percentile(draws[1:], [5, 95], axis=0)])
