"""The papers' counterfactuals. Each is a few quantities: one for each unit and end of the band."""

from dataclasses import dataclass

from core.results import units
from core.results.estimate import ENDS
from core.results.quantity import Quantity
from core.results.units import BASIS_POINTS, MONEY, SHARE, Unit

AT_MOST = "max"
"""The name of the only end that an upper bound has."""
_SUFFIXES = {MONEY: "_money", BASIS_POINTS: "_bp"}


@dataclass(frozen=True, kw_only=True)
class Benchmark:
    """One counterfactual, from which its columns' names and quantities follow."""

    stem: str
    label: str
    long_label: str = ""
    label_as_yield: str = ""
    help: str = ""
    units: tuple[Unit, ...] = (SHARE, MONEY, BASIS_POINTS)
    """The units that it is given in, the main one first."""
    ends: tuple[str, ...] = ENDS
    is_signed: bool = False

    def stem_in(self, unit: Unit) -> str:
        return self.stem + _SUFFIXES.get(unit, "")

    def name(self, end: str, unit: Unit | None = None) -> str:
        return f"{self.stem_in(unit or self.units[0])}_{end}"

    def quantity(self, end: str, unit: Unit | None = None) -> Quantity:
        unit = unit or self.units[0]
        return Quantity(
            self.name(end, unit),
            self.label,
            unit,
            self.help,
            qualifier="at most" if end == AT_MOST else end,
            label_as_yield=self.label_as_yield,
            range_name=None if end == AT_MOST else "",
            is_signed=self.is_signed,
        )

    def quantities(self, unit: Unit | None = None) -> list[Quantity]:
        """List the columns for each end of the band, in one unit or by default in all."""
        wanted = [unit] if unit else self.units
        return [self.quantity(end, each) for each in wanted for end in self.ends]


TRUTHFUL_PRICE = Benchmark(
    stem="truthful_price",
    label="Truthful price",
    help="The stop-out if everyone bid their values.",
    label_as_yield="Truthful yield",
    units=(units.FINE_PRICE,),
)
VICKREY_PRICE = Benchmark(
    stem="vickrey_price",
    label="Vickrey price",
    label_as_yield="Vickrey yield",
    help="The average paid.",
    units=(units.FINE_PRICE,),
)
TRUTHFUL_GAIN = Benchmark(
    stem="truthful_gain",
    label="Truthful gain",
    long_label="Gain from truthful bids, uniform price",
    help="What the auctioneer would gain if these bidders bid their values at a uniform price.",
    is_signed=True,
)
VICKREY_GAIN = Benchmark(
    stem="vickrey_gain",
    label="Vickrey gain",
    long_label="Gain from a Vickrey auction",
    help="Each winner pays the others' highest rejected values.",
    is_signed=True,
)
EX_ANTE_GAIN = Benchmark(
    stem="ex_ante_gain",
    label="Ex-ante gain",
    long_label="Gain from truthful bids, ex ante",
    help="The mean over sets of bidders that are drawn anew from each auction's own.",
    is_signed=True,
)
BIDDER_SURPLUS = Benchmark(
    stem="bidder_surplus",
    label="Bidders' surplus",
    long_label="Surplus left to bidders",
    help="What bidders could expect to keep, given their bids and values.",
)
CONTINUOUS_SURPLUS = Benchmark(
    stem="continuous_surplus",
    label="Surplus, if continuous",
    long_label="The same, were bids continuous",
    help="With the shading added to the bid, as a model of continuous bids would have it.",
)
SURPLUS_PER_UNIT = Benchmark(
    stem="bidder_surplus_per_unit", label="Surplus a unit", units=(units.PRICE_GAP,)
)
EFFICIENCY_LOSS = Benchmark(
    stem="efficiency_loss",
    label="Efficiency loss",
    long_label="Efficiency loss, at most",
    help="What a better allocation could add, as a share of the best surplus.",
    ends=(AT_MOST,),
)
ANY_FORMAT_GAIN = Benchmark(
    stem="any_format_gain",
    label="Any format",
    long_label="Gain from any format, at most",
    help="The surplus left to bidders plus the efficiency loss.",
    ends=(AT_MOST,),
)
ADVANTAGE = Benchmark(
    stem="advantage", label="Advantage of pay-as-bid", units=(SHARE, BASIS_POINTS), is_signed=True
)
"""How much better the pay-as-bid period did than the uniform-price one."""

_RANGES = TRUTHFUL_GAIN, VICKREY_GAIN, EX_ANTE_GAIN, BIDDER_SURPLUS, CONTINUOUS_SURPLUS
_LIMITS = EFFICIENCY_LOSS, ANY_FORMAT_GAIN
COUNTERFACTUALS = (*_RANGES, *_LIMITS)
UPPER_BOUNDS = frozenset(q.name for each in _LIMITS for q in each.quantities())
"""The names of the figures that are upper bounds, and so never negative."""
IN_TOTALS = tuple(q for each in (*_RANGES, SURPLUS_PER_UNIT, *_LIMITS) for q in each.quantities())
"""The quantities that add up over auctions."""
IN_MONEY = {
    each.name(end, BASIS_POINTS): each.name(end, MONEY)
    for each in COUNTERFACTUALS
    for end in each.ends
}
"""For the name of each figure in basis points, the name of the same figure in money."""
IN_AUCTIONS = (*TRUTHFUL_PRICE.quantities(), *VICKREY_PRICE.quantities(), *IN_TOTALS)
