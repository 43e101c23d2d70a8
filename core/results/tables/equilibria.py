"""Each format's equilibrium, at each end of the band."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.results import units
from core.results.equilibria import Equilibria
from core.results.quantity import AUCTION, AVERAGE_PRICE, FORMAT, IS_CAPPED, NOTE, REVENUE, Quantity
from core.results.study import StudyTable
from core.results.table import Row
from core.text.numbers import fixed


def equilibrium_records(found: Equilibria) -> Iterator[Row]:
    for outcome in found.outcomes:
        yield {
            "auction": found.auction,
            **vars(outcome),
            "observed_price": found.observed_price,
            "self_check": found.self_check(outcome.end),
        }


EQUILIBRIA = StudyTable(
    name="equilibria",
    title="The formats in equilibrium",
    columns=(
        AUCTION,
        FORMAT,
        Quantity(
            "end",
            "Band end",
            units.TEXT,
            "Whether values are at the low or the high end of their bands.",
        ),
        AVERAGE_PRICE,
        REVENUE,
        Quantity("gain", "Gain on observed", units.SHARE, is_signed=True),
        Quantity("gain_bp", "Gain on observed", units.BASIS_POINTS, is_signed=True),
        Quantity("efficiency_loss", "Efficiency loss", units.SHARE),
        Quantity("efficiency_loss_money", "Efficiency loss", units.MONEY),
        Quantity("bidder_surplus", "Bidders' surplus", units.MONEY),
        Quantity("regret", "Regret", replace(units.SHARE, spell=partial(fixed, decimals=2))),
        Quantity(
            "spread",
            "Spread across starts",
            units.MONEY,
            "In revenue, between the solver's starting points.",
        ),
        Quantity("starts", "Starts", units.COUNT, "The solver's starting points."),
        Quantity("starts_converged", "Starts converged", units.COUNT),
        Quantity("price_step", "Price step, ticks", units.COUNT, "Of the solver's grid."),
        IS_CAPPED,
        NOTE,
        Quantity("observed_price", "Observed price", units.FINE_PRICE),
        Quantity(
            "self_check",
            "Self-check",
            units.SHARE,
            "How far the model's price under the observed format is from the observed one.",
            is_signed=True,
        ),
    ),
    records=lambda study: (row for each in study.equilibria for row in equilibrium_records(each)),
)
