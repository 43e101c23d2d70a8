"""From an auction's value bands to its counterfactual figures."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from core.auction.clearing import noncompetitive_price, prices_paid
from core.counterfactual._ranking import RankedValues, ranked
from core.counterfactual._truthful import incidence, truthful_prices
from core.counterfactual.comparison import money_unit
from core.counterfactual.efficiency import realised_efficiency_loss
from core.counterfactual.ex_ante import ExAnte, price_gap
from core.counterfactual.surplus import Expectations
from core.numerics.arrays import Floats, Ints
from core.results.benchmarks import (
    ANY_FORMAT_GAIN,
    AT_MOST,
    BIDDER_SURPLUS,
    CONTINUOUS_SURPLUS,
    EFFICIENCY_LOSS,
    EX_ANTE_GAIN,
    IN_AUCTIONS,
    SURPLUS_PER_UNIT,
    TRUTHFUL_GAIN,
    TRUTHFUL_PRICE,
    VICKREY_GAIN,
    VICKREY_PRICE,
)
from core.results.estimate import ENDS, Draws
from core.results.incidence import EXPECTED_SURPLUS, RESAMPLED, SURPLUS_CHANGE, TRUTHFUL_AWARD
from core.results.units import BASIS_POINTS, MONEY, SHARE
from core.settings.base import BaseSettings
from core.values.band import Band
from core.values.cells import Cells
from core.values.estimator import Member


class _End(NamedTuple):
    """One end of a band, cleared."""

    ranking: RankedValues
    measures: Draws
    marginal_cells: Ints | None


class Measurer:
    """Measures the benchmarks in signed prices a unit. `figures` gives them in the user's units.

    A gain is the auctioneer's: more revenue in a sale, less cost in a procurement.
    """

    def __init__(
        self,
        member: Member,
        cells: Cells,
        won: Floats,
        settings: BaseSettings,
        check: Callable[[], None] = lambda: None,
    ):
        self._auction = auction = member.beliefs.auction
        self._clearing, self._cells, self._won = member.clearing, cells, won
        self._actual = member.clearing.average_price * auction.scale.quoting.sign
        self._noncompetitive = (
            noncompetitive_price(member.as_read, member.clearing) * auction.scale.quoting.sign
        )
        self._floor = float(auction.scale.signed_price(auction.floor_level))
        self._own_ends = dict(zip(ENDS, ENDS[:: auction.scale.quoting.sign], strict=True))
        self._ex_ante = None
        if draws := settings.ex_ante_draws:
            self._ex_ante = ExAnte(
                auction, cells, member.beliefs.groups, draws, settings.seed, check
            )

    def measure(
        self, bands: Sequence[Band], continuous: Sequence[Band], expectations: Expectations
    ) -> list[Draws]:
        """Measure each band. They are one estimate under rising caps, and share most work."""
        measured: list[Draws] = []
        ends: dict[str, _End] = {}
        for band, other in reversed(list(zip(bands, continuous or bands, strict=True))):
            ends = {
                end: self._cleared(getattr(band, end), expectations, ends.get(end)) for end in ENDS
            }
            own = {f"{n}_{end}": rows for end in ENDS for n, rows in ends[end].measures.items()}
            low, high = (each.ranking for each in ends.values())
            own["loss"], own["loss_share"] = realised_efficiency_loss(
                self._cells, low, high, self._won
            )
            if continuous:
                own |= {
                    f"continuous_{end}": self._surplus(getattr(other, end), expectations)
                    for end in ENDS
                }
            measured.insert(0, own)
        return measured

    def incidence(self, band: Band, measures: Draws, expectations: Expectations) -> Draws:
        """The truthful award, change in surplus and expected surplus, by replicate and bidder."""
        auction, cells, found = self._auction, self._cells, {}
        sign = auction.scale.quoting.sign
        paid = prices_paid(auction, cells.bid * sign, self._won, self._clearing.stop_out) * sign
        unpriced = auction.noncompetitive_lots * cells.parts
        for end, own_end in self._own_ends.items():
            values, price = getattr(band, end), measures[f"truthful_{end}"]
            award, change = incidence(cells, values, price, self._won, paid, len(auction.bidders))
            change += unpriced * (self._noncompetitive - price[:, None])
            quantity = auction.quantity(award + unpriced) / cells.parts
            found[TRUTHFUL_AWARD[own_end].name] = quantity
            found[SURPLUS_CHANGE[own_end].name] = change * money_unit(auction, cells)
            surplus = expectations.surplus(values) * money_unit(auction, cells)
            found[EXPECTED_SURPLUS[end].name] = surplus
        return {each.name: found[each.name] for each in RESAMPLED}

    def figures(self, measures: Draws) -> Draws:
        auction, won = self._auction, self._won.sum()
        quoting = auction.scale.quoting
        to_money = self._clearing.sold / auction.scale.price_unit
        # Surplus arises on competitive awards alone, and is spread over all that is sold.
        spread = won * money_unit(auction, self._cells) / to_money
        missing = np.full(len(measures["loss"]), np.nan)
        draws = {each.name: missing for each in IN_AUCTIONS}
        gaps = {
            (EFFICIENCY_LOSS, AT_MOST): measures["loss"] * spread,
            (ANY_FORMAT_GAIN, AT_MOST): np.maximum(measures["surplus_high"], 0) + measures["loss"],
        }
        for end, own_end in self._own_ends.items():
            for price, gain, measure in (
                (TRUTHFUL_PRICE, TRUTHFUL_GAIN, measures[f"truthful_{end}"]),
                (VICKREY_PRICE, VICKREY_GAIN, measures[f"vickrey_{end}"]),
            ):
                draws[price.name(own_end)] = measure * quoting.sign
                gaps[gain, end] = price_gap(measure, self._actual)
            draws[SURPLUS_PER_UNIT.name(end)] = measures[f"surplus_{end}"]
            gaps[BIDDER_SURPLUS, end] = measures[f"surplus_{end}"] * spread
            if f"continuous_{end}" in measures:
                gaps[CONTINUOUS_SURPLUS, end] = measures[f"continuous_{end}"] * spread
            if self._ex_ante:
                gaps[EX_ANTE_GAIN, end] = measures[f"ex_ante_{end}"]

        table = np.array(list(gaps.values()))
        rates = auction.scale.rate(np.append(self._actual + table, self._actual) * quoting.sign)
        in_units = {
            SHARE: table / (abs(self._actual) or np.nan),
            MONEY: table * to_money,
            BASIS_POINTS: (rates[:-1] - rates[-1]).reshape(table.shape) * quoting.points_of_gain,
        }
        for unit, rows in in_units.items():
            draws |= {
                each.name(end, unit): row for (each, end), row in zip(gaps, rows, strict=True)
            }
        draws[EFFICIENCY_LOSS.name(AT_MOST)] = measures["loss_share"]
        if self._ex_ante:
            draws |= {EX_ANTE_GAIN.name(end): measures[f"ex_ante_share_{end}"] for end in ENDS}
        return draws

    @property
    def money_in_point(self) -> float:
        scale, price = self._auction.scale, self._clearing.average_price
        tick = scale.tick_size(self._auction.level.max())
        points = abs(100 * float(np.diff(scale.rate([price, price + tick]))[0]))
        return tick * self._clearing.sold / scale.price_unit / (points or np.nan)

    def ex_ante_gains(self, band: Band) -> Floats:
        """The truthful gain as a share, by end of the band and by drawn set of bidders."""
        if self._ex_ante is None:
            return np.full((2, 1), np.nan)
        return self._ex_ante.redrawn(np.concatenate([band.low, band.high])).gains

    def _cleared(self, values: Floats, expectations: Expectations, like: _End | None) -> _End:
        if like and np.array_equal(values, like.ranking.values):
            return like
        ranking, last = ranked(values, like.ranking if like else None), None
        truthful, vickrey = truthful_prices(self._cells, ranking, self._floor)
        measures = {
            "truthful": truthful,
            "vickrey": vickrey,
            "surplus": self._surplus(values, expectations),
        }
        if self._ex_ante:
            last = like.marginal_cells if like and like.ranking.order is ranking.order else None
            last = self._ex_ante.marginal_cells(ranking) if last is None else last
            measures["ex_ante"], measures["ex_ante_share"] = self._ex_ante.mean_gains(ranking, last)
        return _End(ranking, measures, last)

    def _surplus(self, values: Floats, expectations: Expectations) -> Floats:
        worth: Floats = np.einsum("rc,rc->r", values, expectations.award)
        worth -= expectations.payment.sum(axis=1)
        return worth / float(self._won.sum())
