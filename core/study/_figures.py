"""An auction's counterfactuals as named figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from core._arrays import Floats, Ints
from core.auction import Auction
from core.counterfactual._efficiency import efficiency_loss
from core.counterfactual._ex_ante import ExAnte
from core.counterfactual._stakes import stakes
from core.counterfactual._surplus import Prospects
from core.counterfactual._truthful import truthful_prices
from core.counterfactual._verdict import verdict
from core.rivals._pool import seeded
from core.study._plan import Member
from core.study._results import Comparison, Figure, outer_range
from core.study._sampling import Sampling, estimate_and_ends
from core.study._settings import Settings
from core.values._band import Band
from core.values._cells import Cells

ENDS = ("low", "high")
_UNITS = ("", "_money", "_bp")
_RANGES = ("truthful_gain", "vickrey_gain", "ex_ante_gain", "bidder_surplus", "continuous_surplus")
TOTAL_FIGURES = (
    *(f"{stem}{unit}_{end}" for stem in _RANGES for unit in _UNITS for end in ENDS),
    *(f"bidder_surplus_per_unit_{end}" for end in ENDS),
    *(f"{stem}{unit}_max" for stem in ("efficiency_loss", "any_format_gain") for unit in _UNITS),
)
FIGURES = (
    *(f"{name}_price_{end}" for name in ("truthful", "vickrey") for end in ENDS),
    *TOTAL_FIGURES,
)
_EX_ANTE_STREAM = 2**32

Draws = dict[str, Floats]
"""Each figure by replicate. Where the point estimate is among them, it comes first."""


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
    stakes: Draws = field(default_factory=dict)
    """By replicate and bidder."""


def money_unit(auction: Auction, cells: Cells) -> float:
    """The money in a price times a quantity that is counted as the cells' are."""
    return float(auction.lot) / cells.parts / auction.scale.quoting.price_unit


class Figures:
    """A gain is the auctioneer's: more revenue in a sale, less cost in a procurement."""

    def __init__(self, member: Member, prospects: Prospects, won: Floats, settings: Settings):
        self._auction = auction = member.beliefs.auction
        self._clearing, self._prospects, self._won = member.clearing, prospects, won
        self._actual = member.clearing.average_price * auction.scale.quoting.sign
        self._ex_ante = None
        if draws := settings.ex_ante_draws:
            generator = seeded([auction.name], settings.seed, _EX_ANTE_STREAM)
            self._ex_ante = ExAnte(
                auction, prospects.cells, member.beliefs.groups, draws, generator
            )

    def draw(self, band: Band, continuous: Band | None) -> tuple[Draws, Draws]:
        """The figures, and the stakes of each bidder."""
        auction, cells, won = self._auction, self._prospects.cells, self._won
        sign, floor = auction.scale.quoting.sign, auction.scale.signed_price(auction.floor_level)
        draws = dict.fromkeys(FIGURES, np.full(len(band.low), np.nan))
        by_bidder: Draws = {}
        for end, own_end in zip(ENDS, ENDS[::sign], strict=True):
            values = getattr(band, end)
            uniform, vickrey = truthful_prices(cells, values, float(floor))
            for name, price in (("truthful", uniform), ("vickrey", vickrey)):
                draws[f"{name}_price_{own_end}"] = price * sign
                draws |= self._in_units(f"{name}_gain", end, _gap(price, self._actual))
            by_bidder |= self._stakes(own_end, values, uniform)
            if self._ex_ante:
                gaps, shares = self._drawn_gains(self._ex_ante, values)
                draws |= self._in_units("ex_ante_gain", end, gaps.mean(axis=1))
                draws[f"ex_ante_gain_{end}"] = shares.mean(axis=1)
            surplus = draws[f"bidder_surplus_per_unit_{end}"] = self._surplus(values)
            draws |= self._in_units("bidder_surplus", end, surplus, won.sum())
            if continuous:
                other = self._surplus(getattr(continuous, end))
                draws |= self._in_units("continuous_surplus", end, other, won.sum())

        loss, share = efficiency_loss(cells, band, won)
        draws |= self._in_units("efficiency_loss", "max", loss, won.sum())
        draws["efficiency_loss_max"] = share
        draws |= self._in_units("any_format_gain", "max", np.maximum(surplus, 0) + loss)
        return draws, dict(sorted(by_bidder.items(), reverse=True))

    def ex_ante_gains(self, band: Band) -> Floats:
        if self._ex_ante is None:
            return np.full((2, 1), np.nan)
        return self._drawn_gains(self._ex_ante, np.concatenate([band.low, band.high]))[1]

    def _drawn_gains(self, ex_ante: ExAnte, values: Floats) -> tuple[Floats, Floats]:
        actual = ex_ante.actual_price
        gaps = _gap(ex_ante.truthful_prices(values), actual)
        return gaps, gaps / np.where(actual == 0, np.nan, np.abs(actual))

    def _surplus(self, values: Floats) -> Floats:
        per_unit: Floats = self._prospects.surplus(values).sum(axis=1) / self._won.sum()
        return per_unit

    def _stakes(self, end: str, values: Floats, price: Floats) -> Draws:
        auction, cells = self._auction, self._prospects.cells
        paid = np.full(len(cells.bid), self._actual) if auction.format == "uniform" else cells.bid
        award, change = stakes(cells, values, price, self._won, paid, len(auction.bidders))
        unpriced = auction.noncompetitive_lots * cells.parts
        change += unpriced * (self._actual - price[:, None])
        return {
            f"truthful_quantity_at_{end}": auction.quantity(award + unpriced) / cells.parts,
            f"surplus_change_at_{end}": change * money_unit(auction, cells),
        }

    def _in_units(self, stem: str, end: str, gap: Floats, units: float | None = None) -> Draws:
        """From a signed price a unit, on so many of the cells' units, or else on all sold."""
        scale, quoting, actual = self._auction.scale, self._auction.scale.quoting, self._actual
        to_money = self._clearing.sold / quoting.price_unit
        if units is not None:
            gap = gap * units * money_unit(self._auction, self._prospects.cells) / to_money
        # A rate bid for funds rises with what the auctioneer gets; a yield falls.
        to_points = 100 * quoting.sign * (1 if quoting.quote == "rate" else -1)
        rates = scale.rate(np.append(actual + gap, actual) * quoting.sign)
        return {
            f"{stem}_{end}": gap / (abs(actual) or np.nan),
            f"{stem}_money_{end}": gap * to_money,
            f"{stem}_bp_{end}": (rates[:-1] - rates[-1]) * to_points,
        }


def compare(outcome: Outcome, sampling: Sampling) -> Comparison:
    names = list(outcome.draws)
    table, moved = (
        estimate_and_ends(sampling, np.array([draws[name] for name in names]).T).T
        for draws in (outcome.draws, outcome.draws_with_higher_cap)
    )
    figures, estimates, intervals = named_figures(names, table, moved)
    won, (low, high) = sum(outcome.won_by_status.values()), outcome.ex_ante_gains
    gains = outer_range(figures, "truthful_gain_money")
    return Comparison(
        figures=figures,
        verdict=verdict(*gains) if outcome.is_ranked else "not-ranked",
        won_by_status={status: part / won for status, part in outcome.won_by_status.items()},
        rests_on_cap=estimates,
        interval_rests_on_cap=intervals,
        replicates=len(outcome.labels),
        ex_ante_spread=(float(np.percentile(low, 5)), float(np.percentile(high, 95))),
    )


def named_figures(
    names: Sequence[str], table: Floats, with_higher_cap: Floats
) -> tuple[dict[str, Figure], tuple[str, ...], tuple[str, ...]]:
    """From a row a figure. Also those whose estimate, and whose interval, rests on the cap."""
    moves = ~np.isclose(table, with_higher_cap, rtol=1e-9, atol=1e-12, equal_nan=True)
    return (
        {name: Figure(*row) for name, row in zip(names, table.tolist(), strict=True)},
        tuple(compress(names, moves[:, 0])),
        tuple(compress(names, moves[:, 1] | moves[:, 2])),
    )


def _gap(price: Floats, actual: Floats | float) -> Floats:
    return np.where(np.abs(price - actual) <= 1e-13 * np.abs(actual), 0.0, price - actual)
