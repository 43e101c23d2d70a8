"""Each auction's truthful gain as the papers test it: ex post, and over drawn sets of bidders."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from core.counterfactual.from_bands import redrawn
from core.diagnostics._means import central_range
from core.numerics.arrays import Floats
from core.progress import Monitor
from core.results.auction import AuctionResult
from core.results.benchmarks import EX_ANTE_GAIN, TRUTHFUL_GAIN, TRUTHFUL_PRICE
from core.results.estimate import ENDS
from core.results.tables.paper_tests import TIMINGS
from core.results.units import MONEY
from core.results.verdict import Verdict, verdict
from core.settings.base import BaseSettings


@dataclass(frozen=True, eq=False, kw_only=True)
class Gains:
    """Holds an auction's truthful gain, ex post or ex ante, with a row for each end of the band."""

    mean: Floats
    spread: Floats
    """The ends of the central range over drawn sets of bidders; ex post, both are the gain."""
    spread_money: Floats
    prices: Floats
    """The mean truthful price at each end, and then the mean price paid."""
    rests_on_cap: Sequence[bool]

    def side(self, end: int) -> Verdict:
        return verdict(*self.spread[end])


PrivateGains = Mapping[str, Mapping[str, Gains]]
"""The gains under private values, by timing and then by the auction's name."""


def private_gains(
    results: Sequence[AuctionResult], settings: BaseSettings, monitor: Monitor
) -> PrivateGains:
    found: dict[str, dict[str, Gains]] = {timing: {} for timing in TIMINGS}
    draws = redrawn(results, settings) if settings.ex_ante_draws else repeat(None)
    for result, drawn in zip(results, draws, strict=False):
        monitor.check()
        comparison, clearing = result.comparison, result.clearing
        quoting = result.auction.scale.quoting
        assert comparison is not None
        assert clearing is not None
        gains, money, prices = (
            np.array(comparison.estimates(stem))
            for stem in (TRUTHFUL_GAIN.stem, TRUTHFUL_GAIN.stem_in(MONEY), TRUTHFUL_PRICE.stem)
        )
        if not (comparison.is_from_like_pools and np.isfinite(gains).all()):
            continue
        found["ex-post"][result.auction.name] = Gains(
            mean=gains,
            spread=np.column_stack([gains, gains]),
            spread_money=np.column_stack([money, money]),
            prices=np.append(prices[:: quoting.sign], clearing.average_price),
            rests_on_cap=[TRUTHFUL_GAIN.name(end) in comparison.rests_on_cap for end in ENDS],
        )
        if drawn is not None and np.isfinite(drawn.gains).all():
            to_money = clearing.sold / result.auction.scale.price_unit
            found["ex-ante"][result.auction.name] = Gains(
                mean=drawn.gains.mean(axis=1),
                spread=central_range(drawn.gains, settings.confidence).T,
                spread_money=central_range(drawn.gaps, settings.confidence).T * to_money,
                prices=np.append(drawn.truthful.mean(axis=1), drawn.actual.mean()) * quoting.sign,
                rests_on_cap=[EX_ANTE_GAIN.name(end) in comparison.rests_on_cap for end in ENDS],
            )
    return found
